// The best state is the best of any slice. A bunch whose bound is below the best so far is skipped.
#include "methods/slices/method.hpp"
#include "methods/slices/slice_method.hpp"
#include "model/rough.hpp"

namespace spinbound {
namespace {

class OptimumSlices : public SliceMethod {
 public:
  OptimumSlices(OptimumTargets& targets, Run& run)
      : SliceMethod(targets, &SliceWork::maximum, Slicing::kMaxHeld, run), targets_(targets) {}

 private:
  /// Of some slices.
  struct Best {
    State state;                 // Of the component; empty if none was good enough.
    double weight = -kInfinity;  // At most its log weight.
    double upper = -kInfinity;   // At least that of any of their states.
  };

  void keep_if_better(State state, Best& best) const {
    const double weight = log_weight(slices_->graph(), state, 1).bounds().lo;
    if (weight > best.weight) best = {std::move(state), weight, best.upper};
  }

  std::optional<double> begin(Slices::Workspace& space) override {
    best_ = {};
    if (!targets_.best().empty()) {
      State own;
      for (const Spin v : spins()) own.push_back(targets_.best()[v]);
      keep_if_better(std::move(own), best_);
    }
    if (slices_->slicing().held.empty()) return rough_log_z(slices_->graph(), 1).hi;
    return space.solver->maximise(space.fields, kInfinity, space.state);
  }

  void start_batch(std::size_t pieces) override {
    pieces_.assign(pieces, {.weight = best_.weight});
  }

  bool solve(std::size_t piece, std::uint64_t place, Slices::Workspace& space) override {
    Best& best = pieces_[piece];
    if (slices_->bunch_bound(place) <= best.weight) return true;
    slices_->load(place, space);
    space.state.clear();
    const std::optional<double> upper =
        space.solver->maximise(space.fields, best.weight - space.constant, space.state);
    if (!upper) return false;
    const Interval whole = Interval::exactly(*upper) + Interval::exactly(space.constant);
    best.upper = std::max(best.upper, whole.widened(slices_->slack()).hi);
    if (space.state.size() < slices_->slicing().rest.size()) return true;
    State state(slices_->graph().size());
    slices_->write(space, state);
    keep_if_better(std::move(state), best);
    return true;
  }

  bool end_batch(std::size_t pieces, std::uint64_t done) override {
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      best_.upper = std::max(best_.upper, pieces_[piece].upper);
      if (!pieces_[piece].state.empty()) keep_if_better(pieces_[piece].state, best_);
    }
    if (best_.state.empty()) return false;
    const double undone = slices_->bound_from(done);
    const double upper = std::max({best_.upper, best_.weight, undone});
    if (is_whole()) {
      targets_.offer(best_.state);
      targets_.bound(upper);
    }
    if (undone > best_.weight) return false;
    fixed_.resize(targets_.graph().size(), 0);
    for (Spin v = 0; v < spins().size(); ++v) fixed_[spins()[v]] = best_.state[v];
    gap_ = up(gap_ + up(upper - best_.weight));
    return true;
  }

  Buffer<Spin> commit() override {
    if (fixed_.empty()) return {};
    return targets_.fix(std::exchange(fixed_, {}), std::exchange(gap_, 0));
  }

  OptimumTargets& targets_;
  std::vector<Best> pieces_;  // Of the present batch.
  Best best_;                 // Of the present component, before it.
  State fixed_;               // The components that this step has finished, if any...
  double gap_ = 0;            // ...and what rounding may have cost there.
};

}  // namespace

std::unique_ptr<Solver> slices_optimum(OptimumTargets& targets, Run& run) {
  return std::make_unique<OptimumSlices>(targets, run);
}

}  // namespace spinbound
