#include "engines/eliminate/plan.hpp"

#include <algorithm>
#include <array>

#include "engines/eliminate/kernels.hpp"

namespace spinbound {
namespace {

/// A wider table is in no cache, and takes twice as long for each entry.
constexpr int kCachedWidth = 20;

/// Inserts into a short list that is sorted downward, unless it is there already.
void insert_once(std::vector<Step>& list, std::size_t start, Step step) {
  std::size_t place = list.size();
  while (place > start && list[place - 1] < step) --place;
  if (place > start && list[place - 1] == step) return;
  list.push_back(step);
  for (std::size_t i = list.size() - 1; i > place; --i) list[i] = list[i - 1];
  list[place] = step;
}

}  // namespace

std::uint64_t Plan::mask_of(Step step, std::span<const Step> part) const {
  const std::span<const Step> whole = scope(step);
  std::uint64_t mask = 0;
  for (std::size_t bit = 0, found = 0; bit < whole.size() && found < part.size(); ++bit) {
    const std::uint64_t match = whole[bit] == part[found] ? 1 : 0;
    mask |= match << bit;
    found += match;
  }
  return mask;
}

bool Plan::link_to_parent(Step step) {
  Step& eldest = first_child[scope(step).back()];
  const Step twin = eldest;
  const bool carry = twin != kNoStep && std::ranges::equal(scope(twin), scope(step));
  if (carry) eldest = std::exchange(next_sibling[twin], std::exchange(first_child[step], twin));
  next_sibling[step] = std::exchange(eldest, step);
  return carry;
}

bool Plan::build(const Graph& graph, int max_width) {
  step_of.resize(size());
  for (Step step = 0; step < size(); ++step) step_of[order[step]] = step;
  first_child.assign(size(), kNoStep);
  next_sibling.resize(size());
  scope_start.assign(1, 0);
  scopes.clear();
  width = 0;
  entries = 0;
  work = 0;

  for (Step step = 0; step < size(); ++step) {
    const std::size_t start = scopes.size();
    const auto too_wide = [&] { return std::ssize(scopes) - std::ptrdiff_t(start) > max_width; };
    int factors = 2;
    for (Step child = first_child[step]; child != kNoStep; child = next_sibling[child], ++factors) {
      // The last spin of a child's scope is this step's own.
      for (auto i = scope_start[child]; i + 1 < scope_start[child + 1]; ++i) {
        insert_once(scopes, start, scopes[i]);
      }
      if (too_wide()) return false;
    }
    for (const Spin u : graph.neighbours(order[step])) {
      if (step_of[u] > step) insert_once(scopes, start, step_of[u]);
      if (too_wide()) return false;
    }
    scope_start.push_back(static_cast<std::uint32_t>(scopes.size()));
    const auto bits = static_cast<int>(scopes.size() - start);
    if (bits > 0) factors += link_to_parent(step) ? 1 : 0;
    const auto table = static_cast<double>(std::uint64_t{1} << bits);
    width = std::max(width, bits);
    entries += table;
    work += table * factors * (bits > kCachedWidth ? 2 : 1) + kStepWork;
  }
  return true;
}

double Plan::bytes(bool keep_conditionals) const {
  // Tables are reused only at their own size (see TablePool), so each size has its own peak.
  std::array<int, kMaxWidth + 1> live{};
  std::array<int, kMaxWidth + 1> peak{};
  for (Step step = 0; step < size(); ++step) {
    const std::size_t bits = scope(step).size();
    peak[bits] = std::max(peak[bits], ++live[bits]);
    for (Step child = first_child[step]; child != kNoStep; child = next_sibling[child]) {
      --live[scope(child).size()];
    }
    if (bits == 0) --live[0];
  }
  double total = 0;
  for (int bits = 0; bits <= width; ++bits) {
    total += peak[bits] * static_cast<double>((std::uint64_t{1} << bits) + kTablePadding);
  }
  // The backward pass also needs a joint table, twice the widest message, and half that again.
  if (keep_conditionals) total += entries + 3 * std::ldexp(1.0, width);
  return total * sizeof(double);
}

}  // namespace spinbound
