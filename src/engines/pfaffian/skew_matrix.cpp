#include "engines/pfaffian/skew_matrix.hpp"

#include <cassert>

namespace spinbound {
namespace {

template <class Entry>
double largest_of(std::span<const Entry> entries, Precision precision) {
  double largest = 0;
  for (const Entry& entry : entries)
    largest = std::max(largest, std::abs(value_of(entry, precision)));
  return largest;
}

}  // namespace

SkewMatrix::SkewMatrix(long size, Precision precision) : size_(size), precision_(precision) {
  if (precision.is_plain()) {
    entries_.emplace<std::vector<double>>(entry_count(size));
  } else {
    entries_.emplace<std::vector<Whole>>(entry_count(size));
  }
}

SkewMatrix::SkewMatrix(std::span<const Source> nodes, Precision precision)
    : SkewMatrix(std::ssize(nodes), precision) {
  const auto copy = [&]<class Entry>(std::vector<Entry>& entries) {
    for (long j = 1; j < size_; ++j) {
      const auto& source = std::get<std::vector<Entry>>(nodes[j].matrix->entries_);
      for (long i = 0; i < j; ++i) {
        if (nodes[i].matrix != nodes[j].matrix) continue;
        Entry& entry = entries[index(i, j)] = source[unordered_index(nodes[i].node, nodes[j].node)];
        if (nodes[i].node > nodes[j].node) negate(entry);
      }
    }
  };
  std::visit(copy, entries_);
}

double SkewMatrix::entry_bytes(Precision precision) {
  if (precision.is_plain()) return sizeof(double);
  // An entry is multiplied by a weight in place, and Boost takes four times the room when it grows.
  const int longest = precision.fraction_bits + 64;
  return sizeof(Whole) + (longest <= kInlineBits ? 0 : 16 + 4.0 * longest / 8);
}

LongFloat SkewMatrix::entry(long i, long j) const {
  assert(0 <= i && i < j && j < size_);
  return std::visit([&](const auto& entries) { return exactly(entries[index(i, j)], precision_); },
                    entries_);
}

double SkewMatrix::largest() const {
  return std::visit([&](const auto& entries) { return largest_of(std::span(entries), precision_); },
                    entries_);
}

void SkewMatrix::levels(long node, std::span<Level> found) const {
  const auto read = [&](const auto& entries) {
    for (long i = 0; i < size_; ++i)
      found[i] = i == node ? kNoLevel : level_of(entries[unordered_index(i, node)], precision_);
  };
  std::visit(read, entries_);
}

void SkewMatrix::add(long i, long j, LinkWeight weight) {
  assert(0 <= i && i < j && j < size_);
  std::visit([&](auto& entries) { add_weight(entries[index(i, j)], weight, precision_); },
             entries_);
}

void SkewMatrix::multiply_node(long node, LinkWeight weight) {
  const auto scale = [&](auto& entries) {
    for (long i = 0; i < size_; ++i) {
      if (i != node) multiply_by_weight(entries[unordered_index(i, node)], weight);
    }
  };
  std::visit(scale, entries_);
}

void SkewMatrix::add_node() {
  ++size_;
  std::visit([&](auto& entries) { entries.resize(entry_count(size_)); }, entries_);
}

void SkewMatrix::swap_nodes(long i, long j) {
  assert(0 <= i && i < j && j < size_);
  const auto exchange = [&](auto& entries) {
    for (long other = 0; other < size_; ++other) {
      if (other == i || other == j) continue;
      auto& first = entries[unordered_index(other, i)];
      auto& second = entries[unordered_index(other, j)];
      std::swap(first, second);
      if (i < other && other < j) {
        negate(first);
        negate(second);
      }
    }
    negate(entries[index(i, j)]);
  };
  std::visit(exchange, entries_);
}

double SkewMatrix::eliminate_last(std::span<double> multipliers) {
  size_ -= 2;
  assert(size_ >= 0 && std::ssize(multipliers) == 2 * size_);
  const auto eliminate = [&]<class Entry>(std::vector<Entry>& entries) {
    // The last entries are u, v and a.
    const auto last = std::span<const Entry>(entries).subspan(entry_count(size_));
    const std::span<const Entry> columns = last.first(2 * size_);
    const std::vector<Entry> exact = quotients(columns, last.back(), precision_);
    const std::span<const Entry> both = exact;
    add_rank_two(entries.data(),
                 {columns.first(size_), columns.last(size_), both.first(size_), both.last(size_)},
                 precision_);
    std::ranges::transform(exact, multipliers.begin(),
                           [&](const Entry& entry) { return value_of(entry, precision_); });
    const double largest = largest_of(last, precision_);
    entries.resize(entry_count(size_));
    return largest;
  };
  return std::visit(eliminate, entries_);
}

void SkewMatrix::shrink_to_fit() {
  std::visit([](auto& entries) { entries.shrink_to_fit(); }, entries_);
}

}  // namespace spinbound
