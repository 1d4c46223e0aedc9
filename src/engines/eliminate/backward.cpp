#include "engines/eliminate/backward.hpp"

#include <bit>

#include "base/numeric/functions.hpp"
#include "engines/eliminate/work.hpp"

namespace spinbound {
namespace {

/// Sums one spin out of a table of `size` entries. `out` may be `in`.
void drop_bit(const double* in, std::size_t size, int bit, double* out) {
  const std::size_t run = std::size_t{1} << bit;
  if (bit == 0) {
    for (std::size_t i = 0; i < size / 2; ++i) out[i] = in[2 * i] + in[2 * i + 1];
    return;
  }
  for (std::size_t start = 0; start < size / 2; start += run) {
    for (std::size_t i = 0; i < run; ++i) {
      out[start + i] = in[2 * start + i] + in[2 * start + run + i];
    }
  }
}

/// Sums out all but the spins in `keep`, one at a time, so that an entry is rounded once for each.
void project(const double* joint, int bits, std::uint64_t keep, double* scratch, double* out) {
  std::size_t size = std::size_t{1} << bits;
  std::uint64_t drop = (size - 1) & ~keep;
  if (drop == 0) std::copy_n(joint, size, out);
  for (const double* in = joint; drop != 0; in = scratch, size /= 2) {
    const int bit = static_cast<int>(std::bit_width(drop)) - 1;
    drop ^= std::uint64_t{1} << bit;
    drop_bit(in, size, bit, drop == 0 ? out : scratch);
  }
}

}  // namespace

std::optional<ExactMarginals> backward_marginals(const Graph& graph, const Plan& plan,
                                                 const Conditionals& conditionals,
                                                 const BackwardExtras& extras, Run& run) {
  TablePool pool;
  Buffer<double> joint(std::size_t{2} << plan.width);
  Buffer<double> scratch(std::size_t{1} << plan.width);
  std::vector<double*> scope_probability(plan.size());
  ExactMarginals marginals{std::vector<double>(plan.size()),
                           std::vector<double>(extras.edges ? graph.to.size() : 0),
                           std::vector<double>(extras.entropy_at.size()), conditionals.error};

  for (Step step = plan.size(); step-- > 0;) {
    const auto bits = static_cast<int>(plan.scope(step).size());
    const std::size_t size = std::size_t{1} << bits;
    if ((bits > 10 || step % 256 == 255) && run.should_stop()) return std::nullopt;
    const double* const conditional = &conditionals.values[conditionals.start[step]];
    const double certain = 1;
    const double* const given = bits == 0 ? &certain : scope_probability[step];
    for (std::size_t i = 0; i < size; ++i) {
      joint[i] = given[i] * (1 - conditional[i]);
      joint[size + i] = given[i] * conditional[i];
    }
    if (!extras.entropy_at.empty() && extras.entropy_at[plan.order[step]] != 0) {
      double& entropy = marginals.entropy[plan.order[step]];
      for (std::size_t i = 0; i < size; ++i) {
        if (given[i] * static_cast<double>(size) > 1e-3)
          entropy += given[i] * binary_entropy(conditional[i]);
      }
    }
    if (bits > 0) pool.give_back(scope_probability[step], bits);
    marginals.error += (2 * bits + 4) * kRoundoff;

    project(&joint[size], bits, 0, scratch.data(), &marginals.plus[plan.order[step]]);
    for (const Arc arc : extras.edges ? graph.arcs(plan.order[step]) : IndexRange{}) {
      const Step other = plan.step_of[graph.to[arc]];
      if (other < step) continue;
      if (bits > 16 && run.should_stop()) return std::nullopt;
      std::array<double, 4> table{};
      project(joint.data(), bits + 1, size | plan.mask_of(step, {&other, 1}), scratch.data(),
              table.data());
      marginals.equal[arc] = table[0] + table[3];
    }
    for (Step child = plan.first_child[step]; child != kNoStep; child = plan.next_sibling[child]) {
      if (bits > 16 && run.should_stop()) return std::nullopt;
      scope_probability[child] = pool.take(plan.scope(child).size());
      const std::uint64_t own_bit = plan.depends_on(child, step) ? size : 0;
      project(joint.data(), bits + 1, own_bit | plan.mask_of(step, plan.scope(child)),
              scratch.data(), scope_probability[child]);
    }
  }
  run.count(TableWork::backward(run).of(plan));
  return marginals;
}

}  // namespace spinbound
