#include "solve/model_sampler.hpp"

#include "chain/coupling.hpp"
#include "eliminate/sampler.hpp"
#include "model/leaves.hpp"
#include "solve/costs.hpp"
#include "solve/narrow_part.hpp"
#include "walk/sampler.hpp"

namespace spinbound {
namespace {

constexpr double kUpdatesPerNode = 8;
/// Tables are made once for all samples, so they may cost as much as this many.
constexpr double kSamplesPerElimination = 16;

}  // namespace

ModelSampler::ModelSampler(Problem problem, State pinned, EngineList& engines, Run& run)
    : pinned_(std::move(pinned)),
      engines_(engines),
      run_(run),
      problem_(std::move(problem)),
      scratch_(run.threads()),
      bytes_left_(static_cast<double>(run.max_memory())) {
  run.set_stage("choosing an engine");
  const Method method = run.options().method;
  for (const Leaf& leaf : fold_leaves(problem_, run_.threads())) {
    leaves_.push_back(
        {leaf.spin, leaf.parent, {leaf.plus_given(-1).middle(), leaf.plus_given(1).middle()}});
  }
  distance_ = problem_.slack / 2;
  if (method == Method::walk) {
    take_rest("walk", WalkSampler::make(problem_.graph, run_));
  } else if (method == Method::glauber) {
    auto chain = std::make_unique<CouplingSampler>(problem_.graph, run_);
    chain->try_pilot(std::numeric_limits<std::uint64_t>::max());
    take_rest("glauber", std::move(chain));
  } else if (method == Method::eliminate) {
    take_narrow_components(kInfinity);
    if (problem_.graph.size() > 0) ending_ = Ending::kOutOfMemory;
  } else {
    choose_engines();
  }
  if (distance_ > kMaxTableDistance) ending_ = Ending::kExhausted;
  if (run.stopped()) ending_ = Ending::kStopped;
}

/// Gives every engine a growing budget for one sample, until one of them manages.
void ModelSampler::choose_engines() {
  const Graph& graph = problem_.graph;
  if (graph.size() <= kSmallModel) take_narrow_components(kCheapWork);
  for (double nodes_per_spin = 16; graph.size() > 0 && !run_.should_stop(); nodes_per_spin *= 8) {
    // Walks have a heavy tail, so they must be well within the budget, unless it is small.
    const double nodes = nodes_per_spin * graph.size();
    std::unique_ptr<WalkSampler> walk = WalkSampler::make(graph, run_);
    walk->set_node_budget(std::max(nodes / 16, 16.0 * graph.size()) + 4096);
    State state(graph.size());
    const Ending walked = walk->draw({.pilot = true}, state, 0);
    if (walked == Ending::kReached) {
      walk->set_node_budget(kInfinity);
      return take_rest("walk", std::move(walk));
    }
    walk.reset();

    auto chain = std::make_unique<CouplingSampler>(graph, run_);
    if (chain->try_pilot(
            static_cast<std::uint64_t>(std::min(nodes_per_spin * kUpdatesPerNode, 1e18)))) {
      return take_rest("glauber", std::move(chain));
    }
    const double affordable = nodes * kWorkPerNode * kSamplesPerElimination;
    if (exact_work_ <= affordable) take_narrow_components(affordable);
    if (walked != Ending::kOverBudget && chain->is_too_coarse() && exact_work_ == kInfinity &&
        graph.size() == state.size()) {
      ending_ = walked;
      return;
    }
  }
}

void ModelSampler::take_narrow_components(double max_work) {
  NarrowPart narrow = find_narrow_part(problem_.graph, max_work, bytes_left_, run_);
  exact_work_ = narrow.next_work;
  Conditionals conditionals;
  if (narrow.spins.empty()) return;
  if (!Eliminator(run_, run_.threads()).log_z(narrow.graph, narrow.plan, &conditionals)) return;

  engines_.add("eliminate");
  distance_ += conditionals.error;
  bytes_left_ -= narrow.plan.entries * sizeof(double);
  const Buffer<Spin> model_spin = problem_.model_spins();
  Part part;
  for (const Spin v : narrow.spins) part.spins.push_back(model_spin[v]);
  part.sampler = std::make_unique<BackwardSampler>(std::move(narrow.plan), std::move(conditionals),
                                                   parts_.size());
  parts_.push_back(std::move(part));
  problem_.remove(narrow.marked);
}

void ModelSampler::take_rest(std::string_view engine, std::unique_ptr<GraphSampler> sampler) {
  engines_.add(engine);
  parts_.push_back({problem_.model_spins(), std::move(sampler)});
}

Ending ModelSampler::draw(Draw draw, std::span<std::int8_t> state, int worker) {
  if (ending_ != Ending::kReached) return ending_;
  State& scratch = scratch_.get(worker);
  std::copy(pinned_.begin(), pinned_.end(), state.begin());
  for (const Part& part : parts_) {
    scratch.resize(part.spins.size());
    const Ending ending = part.sampler->draw(draw, scratch, worker);
    if (ending != Ending::kReached) return ending;
    for (std::size_t i = 0; i < scratch.size(); ++i) state[part.spins[i]] = scratch[i];
  }
  RandomStream random(draw, Purpose::kLeaves);
  for (const LeafOdds& leaf : leaves_) {
    state[leaf.spin] = random.uniform() < leaf.plus[state[leaf.parent] > 0 ? 1 : 0] ? 1 : -1;
  }
  return Ending::kReached;
}

}  // namespace spinbound
