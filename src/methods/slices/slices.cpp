#include "methods/slices/slices.hpp"

#include "base/linear/matrix.hpp"
#include "base/numeric/functions.hpp"
#include "methods/slices/tuning.hpp"

namespace spinbound {

Slices::Slices(Graph graph, Slicing slicing, Run& run)
    : graph_(std::move(graph)),
      slicing_(std::move(slicing)),
      run_(run),
      low_bits_(slicing_.pinned.size() -
                std::min(slicing_.pinned.size(), run.tuning<SliceTuning>().bunch_bits)) {
  if (slicing_.pinned.empty()) return;
  double size = 0;
  for (const Spin v : graph_.spins()) size += graph_.strength(v);
  slack_ = gamma(2 * std::ssize(slicing_.pinned) + 4) * size;
}

int Slices::workers(double bytes) const {
  return static_cast<int>(std::clamp<double>(bytes / slicing_.bytes, 1, run_.threads()));
}

void Slices::pin(std::uint64_t slice, std::size_t first, State& values, std::vector<double>& change,
                 double& constant) const {
  values.assign(graph_.size(), 0);
  change.assign(graph_.size(), 0);
  constant = 0;
  for (std::size_t bit = first; bit < slicing_.pinned.size(); ++bit) {
    const Spin v = slicing_.pinned[bit];
    const double sign = values[v] = ((slice >> bit) & 1) != 0 ? 1 : -1;
    constant += sign * (graph_.field[v] + change[v]);
    for (const Arc arc : graph_.arcs(v)) change[graph_.to[arc]] += sign * graph_.coupling[arc];
  }
}

void Slices::rank(double rest) {
  // The spins of the low bits are bounded term by term.
  Sum base;
  base.add(rest, 2 * slack_);
  for (std::size_t bit = 0; bit < low_bits_; ++bit) {
    const Spin v = slicing_.pinned[bit];
    base.add(graph_.strength(v) * (1 + gamma(graph_.degree(v) + 1)) + 1);
  }
  State values;
  std::vector<double> change;
  for (std::uint64_t high_bits = 0; high_bits < slicing_.count() >> low_bits_; ++high_bits) {
    double constant = 0;
    pin(high_bits << low_bits_, low_bits_, values, change, constant);
    Sum upper = base;
    upper.add(constant);
    double promise = constant;
    for (const Spin v : graph_.spins()) {
      if (values[v] != 0) continue;
      upper.add(std::abs(change[v]));
      promise += std::abs(graph_.field[v] + change[v]);
    }
    std::uint64_t first = high_bits << low_bits_;
    for (std::size_t bit = 0; bit < low_bits_; ++bit) {
      const Spin v = slicing_.pinned[bit];
      first |= graph_.field[v] + change[v] > 0 ? std::uint64_t{1} << bit : 0;
    }
    bunches_.push_back({first, promise, upper.bounds().hi});
  }
  run_.count(static_cast<double>(bunches_.size()) * graph_.extent());
  std::ranges::stable_sort(bunches_, std::greater(), &Bunch::promise);
  double later = -kInfinity;
  for (std::size_t i = bunches_.size(); i-- > 0;) {
    later = bunches_[i].upper_from_here =
        log_sum_exp(Interval::exactly(later), Interval::exactly(bunches_[i].upper)).hi;
  }
}

double Slices::bound_from(std::uint64_t place) const {
  return place < slicing_.count() ? bunches_[place >> low_bits_].upper_from_here : -kInfinity;
}

Slices::Workspace Slices::make_workspace() const {
  return {.solver = slicing_.make_solver(slicing_.rest, run_),
          .fields = {slicing_.rest.field.begin(), slicing_.rest.field.end()}};
}

void Slices::load(std::uint64_t place, Workspace& space) const {
  const std::uint64_t low = place & ((std::uint64_t{1} << low_bits_) - 1);
  pin(bunches_[place >> low_bits_].first ^ low, 0, space.pinned, space.fields, space.constant);
  // The rest keeps the order of the spins, so this can be done in place.
  for (const Spin v : graph_.spins()) {
    if (space.pinned[v] == 0) space.fields[slicing_.index[v]] = graph_.field[v] + space.fields[v];
  }
  space.fields.resize(slicing_.rest.size());
}

void Slices::write(const Workspace& space, std::span<std::int8_t> state) const {
  for (const Spin v : graph_.spins()) {
    state[v] = space.pinned[v] != 0 ? space.pinned[v] : space.state[slicing_.index[v]];
  }
}

}  // namespace spinbound
