// One pass forward and one back answer all the questions about a component.
#include "engines/eliminate/answers.hpp"
#include "methods/eliminate/elimination.hpp"
#include "methods/eliminate/method.hpp"

namespace spinbound {
namespace {

/// A pair that is no edge takes two further eliminations, which those with its first spin share.
TableWork work_for(const MarginalTargets& targets, const Run& run) {
  double eliminations = 1;
  Spin last = kNoSpin;
  for (const std::uint32_t i : targets.open()) {
    const Question& pair = targets.questions()[i];
    if (!pair.is_pair() || targets.graph().has_edge(pair.u, pair.v)) continue;
    eliminations += std::exchange(last, pair.u) != pair.u ? 2 : 0;
  }
  return TableWork::both_ways(Domain::kLinear, run).times(eliminations);
}

class MarginalElimination : public Elimination {
 public:
  MarginalElimination(MarginalTargets& targets, Run& run)
      : Elimination(targets, true, work_for(targets, run), run),
        targets_(targets),
        local_(targets.graph().size()) {}

 private:
  std::optional<Sum> solve(const Cluster& cluster, const Plan& plan,
                           Eliminator& eliminator) override {
    for (const Spin v : cluster.graph.spins()) local_[cluster.spins[v]] = v;
    const std::span<Question> questions = targets_.questions();
    std::vector<std::uint32_t> asked;
    std::vector<Question> own;
    for (const Spin u : cluster.spins) {
      for (const std::uint32_t i : targets_.open_at(u)) {
        asked.push_back(i);
        own.push_back({local_[u], questions[i].is_pair() ? local_[questions[i].v] : kNoSpin});
      }
    }
    const bool finished = own.empty() || answer_exactly(cluster.graph, plan, own, eliminator, run_);
    for (std::size_t i = 0; i < own.size(); ++i) questions[asked[i]].learn(own[i].answer);
    return finished ? std::optional(Sum()) : std::nullopt;
  }

  Buffer<Spin> commit(const State& solved, const Sum& /*total*/) override {
    targets_.update(solved);
    return {};
  }

  MarginalTargets& targets_;
  Buffer<Spin> local_;  // Each spin's index in its component, while that is being solved.
};

}  // namespace

std::unique_ptr<Solver> eliminate_marginals(MarginalTargets& targets, Scheduler& /*scheduler*/) {
  return std::make_unique<MarginalElimination>(targets, targets.run());
}

}  // namespace spinbound
