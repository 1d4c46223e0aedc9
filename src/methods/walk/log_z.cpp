// The telescoping product with every spin pinned, surest first. Each step is a pass over its terms.
#include <numeric>

#include "engines/walk/beliefs.hpp"
#include "engines/walk/pin_order.hpp"
#include "engines/walk/terms.hpp"
#include "methods/milestone.hpp"
#include "methods/room.hpp"
#include "methods/walk/method.hpp"

namespace spinbound {
namespace {

class WalkPasses : public Solver {
 public:
  explicit WalkPasses(LogZTargets& targets)
      : targets_(targets), run_(targets.run()), node_work_(work_per_node(targets.graph(), run_)) {}

  [[nodiscard]] Forecasts forecast() const override {
    if (!terms_)
      return {{"ranking the spins", first_nodes() * node_work_, kInfinity, kInfinity, 1}};
    if (terms_->ending() != Ending::kOverBudget) return {};
    const TermSum::Pass pass = terms_->next_pass(kInfinity);
    const double to_goal = terms_->nodes_to_reach(targets_.share_of(targets_.goal()));
    return {{"walking", pass.nodes * node_work_, pass.width, to_goal * node_work_}};
  }

  void advance(std::string_view /*step*/, double budget) override {
    const auto report = [&] { targets_.tighten(pinned_weight_ + terms_.value().total()); };
    if (terms_) {
      terms_->take_pass(budget / node_work_, report);
    } else if (pin_all()) {
      terms_.value().grow_to(first_nodes(), budget / node_work_, report);
    }
    if (terms_) terms_->set_goal(milestone());
  }

  [[nodiscard]] Ending ending() const override {
    return terms_ ? std::max(terms_->ending(), Ending::kRounding) : Ending::kLoose;
  }

 private:
  [[nodiscard]] double first_nodes() const { return 2500 + 20.0 * targets_.graph().size(); }

  /// The width to aim at for now, for the terms.
  [[nodiscard]] double milestone() const {
    return share_beside(log_z_milestone(targets_), pinned_weight_);
  }

  /// Returns false if the run was stopped.
  bool pin_all() {
    const Graph& graph = targets_.graph();
    const Buffer<float> beliefs = guess_fields(graph, 8, run_);
    if (run_.should_stop()) return false;
    order_ = order_by_belief(beliefs, run_.threads());
    State pins(graph.size());
    std::ranges::transform(order_, pins.begin(), pin_value);
    pinned_weight_ = log_weight(graph, pins, run_.threads()).bounds();
    walk_ = make_walk_graph(graph, run_, {beliefs});
    if (run_.should_stop()) return false;
    Buffer<Spin> spins(graph.size());
    std::iota(spins.begin(), spins.end(), 0);
    terms_.emplace(*walk_, order_, std::move(spins), milestone(), run_);
    return true;
  }

  LogZTargets& targets_;
  Run& run_;
  double node_work_;  // A forecast, for one tree node.

  // pin_all() sets these together.
  PinOrder order_;
  Interval pinned_weight_;  // The log weight of the state of the pins.
  std::optional<WalkGraph> walk_;
  std::optional<TermSum> terms_;  // Refers to walk_ and order_.
};

}  // namespace

/// The first cutset costs no more and has far fewer terms, so `auto` has no use for this.
std::unique_ptr<Solver> walk_log_z(LogZTargets& targets, Scheduler& /*scheduler*/) {
  return targets.run().is_automatic()
             ? nullptr
             : if_room_for(kWalkArcBytes, targets, std::make_unique<WalkPasses>(targets));
}

}  // namespace spinbound
