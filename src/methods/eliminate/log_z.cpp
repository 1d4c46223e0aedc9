// A component's ln Z goes into the constant, and the component leaves the graph.
#include "methods/eliminate/elimination.hpp"
#include "methods/eliminate/method.hpp"

namespace spinbound {
namespace {

class LogZElimination : public Elimination {
 public:
  LogZElimination(LogZTargets& targets, Run& run)
      : Elimination(targets, false, TableWork::forward(Domain::kLinear, false, run), run),
        targets_(targets) {}

 private:
  std::optional<Sum> solve(const Cluster& cluster, const Plan& plan,
                           Eliminator& eliminator) override {
    return cluster_log_z(cluster, plan, eliminator);
  }

  Buffer<Spin> commit(const State& solved, const Sum& total) override {
    return targets_.remove(solved, total);
  }

  LogZTargets& targets_;
};

}  // namespace

std::unique_ptr<Solver> eliminate_log_z(LogZTargets& targets, Scheduler& /*scheduler*/) {
  return std::make_unique<LogZElimination>(targets, targets.run());
}

}  // namespace spinbound
