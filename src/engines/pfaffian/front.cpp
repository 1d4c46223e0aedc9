#include "engines/pfaffian/front.hpp"

#include <cassert>

namespace spinbound {
namespace {

/// A multiplier is at most about 2 to this power...
constexpr int kMultiplierBits = 2;
/// ...and if it is above 1, it adds at most 2 to this power to an entry.
constexpr int kGrowthBits = 8;
/// An elimination gives up on larger entries and multipliers, so that no double overflows.
constexpr double kLargestEntry = 0x1p19;
/// A node that was cleared has so many entries once it has its link.
constexpr long kSparseEntries = 2;
/// A pivot is at least this many bits above the error of the matrix.
constexpr int kPivotMarginBits = 12;
/// A larger matrix asks often whether the run should stop.
constexpr long kWatchedSize = 32;

}  // namespace

Front::Front(Sheet sheet, Run& run)
    : sheet_(std::move(sheet)),
      run_(run),
      precision_(sheet_.precision),
      open_(std::ssize(sheet_.nodes)),
      size_(sheet_.matrix.size()),
      is_tried_(size_),
      levels_(size_),
      multipliers_(size_),
      reach_(sheet_.largest + 1) {
  const double error = std::max(
      sheet_.radius.log2, std::log2(reach_ * static_cast<double>(size_ + 1)) - precision_.bits());
  floor_ = static_cast<Level>((error + kPivotMarginBits) * kOneBit);
  // Each entry is scaled at most twice, and gets at most one link.
  for (int step = 0; step < 3; ++step) count_step();
}

void Front::stitch(long node, LinkWeight none, LinkWeight wall) {
  if (none.mantissa != 1 || none.shift != 0) sheet_.matrix.multiply_node(node, none);
  sheet_.matrix.add(node, node + 1, wall);
}

Front::Column Front::scan(long node) {
  sheet_.matrix.levels(node, levels_);
  Column found{node, 0, kNoLevel, -1, kNoLevel};
  for (long i = 0; i < size_; ++i) {
    const Level level = levels_[i];
    found.entries += level == kNoLevel ? 0 : 1;
    found.largest = std::max(found.largest, level);
    if (i < open_ || is_tried_[i] != 0 || level <= found.pivot) continue;
    found.partner = i;
    found.pivot = level;
  }
  return found;
}

bool Front::is_good(const Column& first, const Column& second) const {
  const Level excess = std::max(first.largest, second.largest) - first.pivot;
  const Level growth = first.largest + second.largest - first.pivot;
  return excess == 0 || (excess <= kMultiplierBits * kOneBit && growth <= kGrowthBits * kOneBit);
}

bool Front::can_go_on() {
  has_failed_ |= size_ > kWatchedSize && run_.should_stop();
  return !has_failed_;
}

void Front::move_to_end(long first, long second) {
  swap_nodes(std::max(first, second), size_ - 1);
  swap_nodes(std::min(first, second), size_ - 2);
}

void Front::take_sparse_pivots() {
  for (long node = size_ - 1; node >= open_ && can_go_on(); node = std::min(node, size_) - 1) {
    const Column own = scan(node);
    if (own.entries > kSparseEntries || own.pivot < floor_ || !is_good(own, scan(own.partner)))
      continue;
    move_to_end(node, own.partner);
    take_pivot();
  }
}

bool Front::find_pivot() {
  while (true) {
    long node = size_ - 1;
    while (node >= open_ && is_tried_[node] != 0) --node;
    if (node < open_) {
      if (size_ - open_ < 2 || !std::exchange(has_advanced_, false)) return false;
      std::ranges::fill(is_tried_, 0);
      continue;
    }
    Column first = scan(node);
    if (first.pivot < floor_) {
      is_tried_[node] = 1;
      continue;
    }
    Column second = scan(first.partner);
    while (second.pivot > first.pivot && !is_good(first, second))
      first = std::exchange(second, scan(second.partner));
    if (is_good(first, second)) {
      move_to_end(first.node, second.node);
      has_advanced_ |= std::count(is_tried_.begin(), is_tried_.begin() + size_, 1) > 0;
      return true;
    }
    is_tried_[first.largest > second.largest ? first.node : second.node] = 1;
  }
}

void Front::swap_nodes(long i, long j) {
  if (i == j) return;
  sheet_.matrix.swap_nodes(i, j);
  sheet_.factor.negate();
  std::swap(is_tried_[i], is_tried_[j]);
  multipliers_.swap_nodes(i, j);
}

void Front::take_pivot() {
  const long rows = size_ - 2;
  const LongFloat pivot = sheet_.matrix.entry(rows, rows + 1);
  sheet_.factor.multiply(pivot, precision_);
  log_pivots_.push_back(pivot.magnitude().log2 - 1);
  last_multipliers_.resize(2 * rows);
  const double largest = sheet_.matrix.eliminate_last(last_multipliers_);
  const double multiplier = multipliers_.eliminate_last(last_multipliers_);
  has_failed_ |= !(largest <= kLargestEntry && multiplier <= kLargestEntry);
  reach_ += largest * (1 + 2.01 * multiplier);
  count_step();
  size_ = rows;
  const auto x = std::span(last_multipliers_).first(rows);
  const auto y = std::span(last_multipliers_).last(rows);
  const auto others = [&](auto column) {
    return static_cast<double>(rows - std::ranges::count(column, 0));
  };
  work_ += elimination_work(1, static_cast<double>(rows), others(x) * others(y) / 2, precision_);
}

/// Two nodes are added. The first gets the open node's entries, and the second is linked to both,
/// by t and -t. To eliminate the two would give the old matrix back, and a factor of t. Instead the
/// first goes with the waiting node, whose place the second takes.
void Front::clear(long open_node, long waiting_node, Level pivot) {
  const long first = size_;
  const long second = size_ + 1;
  for (; size_ <= second; ++size_) {
    sheet_.matrix.add_node();
    multipliers_.add_node();
  }
  is_tried_.resize(size_);
  // This moves entries and is no permutation, so the factor keeps its sign.
  sheet_.matrix.swap_nodes(open_node, first);
  multipliers_.swap_nodes(open_node, first);
  // The power of two is above the last digit, as any pivot is.
  const int shift = static_cast<int>(std::max<Level>(-pivot / kOneBit, 0));
  assert(shift <= precision_.fraction_bits);
  sheet_.matrix.add(first, second, {1, shift});
  sheet_.matrix.add(open_node, second, {-1, shift});
  sheet_.factor.shift(shift);
  swap_nodes(waiting_node, second);
  take_pivot();
}

void Front::clear_open_nodes() {
  std::ranges::fill(is_tried_, 0);
  // Open nodes that are clear already, and the nodes that hold their entries.
  std::vector<bool> is_paired(size_);
  for (long node = 0; node < open_; ++node) {
    const Column own = scan(node);
    if (own.entries == 1 && own.partner >= 0) is_paired[node] = is_paired[own.partner] = true;
  }
  for (long node = open_; node < size_ && can_go_on(); ++node) {
    if (is_paired[node]) continue;
    Column own = scan(node);
    own.pivot = kNoLevel;
    for (long i = 0; i < open_; ++i) {
      if (is_paired[i] || levels_[i] <= own.pivot) continue;
      own.partner = i;
      own.pivot = levels_[i];
    }
    if (own.pivot < floor_ || !is_good(own, scan(own.partner))) continue;
    is_paired[own.partner] = true;
    clear(own.partner, node, own.pivot);
  }
}

/// The multipliers form a triangular L, with matrix + rounding = L (pivots + rest) L'. So the
/// errors reach the pivots and the rest through the rows of the inverse of L.
bool Front::bound_errors() {
  const long nodes = multipliers_.node_count();
  const long gone = nodes - size_;
  const Magnitude error = sheet_.radius + Magnitude::of(steps_ * static_cast<double>(nodes)) *
                                              Magnitude{-precision_.bits()};
  sheet_.radius = error;
  if (gone == 0) return true;
  const Matrix columns = multipliers_.lower();
  const ConstView lower = columns.view();
  Matrix to_pivots(gone, gone, 0);
  for (long i = 0; i < gone; ++i) to_pivots(i, i) = 1;
  solve_lower(lower.some_rows(0, gone), to_pivots);
  Matrix to_rest(size_, gone, 0);
  Matrix gram(std::min(size_, gone), std::min(size_, gone), 0);
  if (size_ > 0) {
    multiply(to_rest, lower.some_rows(gone, size_), to_pivots);
    multiply(gram, to_rest, to_rest,
             gone <= size_ ? Form::kFirstTransposed : Form::kSecondTransposed);
  }
  const double rest_squares = size_ > 0 ? dot(to_rest, to_rest) : 0;
  const auto ones = static_cast<double>(size_);
  const double residual =
      gamma(2 * nodes + 16) *
      std::sqrt((dot(lower, lower) + ones) * (dot(to_pivots, to_pivots) + rest_squares + ones));
  if (!(residual < 1e-3)) return false;
  constexpr double kInverseMargin = 1.01;

  const double smallest = std::ranges::min(log_pivots_);
  double squares = 0;
  for (long i = 0; i < gone; ++i) {
    double row = 0;
    for (long j = 0; j <= i; ++j) row += to_pivots(i, j) * to_pivots(i, j);
    squares += row * std::exp2(smallest - log_pivots_[i / 2]);
  }
  const Magnitude at_pivots =
      error * Magnitude::of(kInverseMargin * squares) * Magnitude{-smallest};
  if (!(at_pivots.value() < 0.5)) return false;
  const Magnitude second_order = Magnitude::of(1 / (1 - at_pivots.value()));
  sheet_.factor_error = sheet_.factor_error + at_pivots * second_order * Magnitude{-1} +
                        LongFloat::rounding(precision_) * Magnitude::of(static_cast<double>(gone));
  const double growth = 1 + (size_ > 0 ? norm(gram) : 0) + gamma(nodes) * rest_squares;
  sheet_.radius = error * second_order * Magnitude::of(kInverseMargin * growth);
  return true;
}

/// Any number of nodes may wait for a safer pivot. But if many more than are open have none above
/// the error, the matrix is singular at this precision, and they would swell every sheet above it.
bool Front::lacks_digits() {
  const long most = 2 * open_ + 32;
  if (size_ - open_ <= most) return false;
  std::ranges::fill(is_tried_, 0);
  long without_pivot = 0;
  for (long node = open_; node < size_; ++node) without_pivot += scan(node).pivot < floor_ ? 1 : 0;
  return without_pivot > most;
}

Sheet Front::eliminate() && {
  // Plain doubles gain nothing from zeros.
  if (!precision_.is_plain()) take_sparse_pivots();
  while (can_go_on() && find_pivot()) take_pivot();
  has_failed_ = has_failed_ || lacks_digits();
  if (!has_failed_ && !precision_.is_plain() && 0 < open_ && open_ < size_) clear_open_nodes();
  run_.count(work_);
  if (has_failed_ || !bound_errors()) return Sheet::failure();
  sheet_.matrix.shrink_to_fit();
  sheet_.nodes.resize(size_, kNoDart);
  const double largest = sheet_.matrix.largest();
  sheet_.largest = largest + 1;
  return largest <= kLargestEntry ? std::move(sheet_) : Sheet::failure();
}

}  // namespace spinbound
