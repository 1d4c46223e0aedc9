#include "solve/model_sampler.hpp"

#include "chain/coupling.hpp"
#include "eliminate/sampler.hpp"
#include "model/leaves.hpp"
#include "runtime/methods.hpp"
#include "runtime/parallel.hpp"
#include "solve/costs.hpp"
#include "solve/narrow_part.hpp"
#include "solve/published.hpp"
#include "walk/sampler.hpp"

namespace spinbound {
namespace {

/// Samples that rounding could move further than this, in total variation, are not called exact.
constexpr double kMaxDistance = 1e-6;
constexpr double kUpdatesPerNode = 8;
/// Tables are made once for all samples, so they may cost as much as this many.
constexpr double kSamplesPerElimination = 16;

}  // namespace

ModelSampler::ModelSampler(const ModelData& model, Method method, bool approximate,
                           EngineList& engines, Run& run)
    : model_(model),
      engines_(engines),
      run_(run),
      problem_(prepare(model, run.options().beta, run.threads())),
      bytes_left_(static_cast<double>(run.max_memory())) {
  run.set_stage("choosing an engine");
  if (approximate) {
    set_up_approximate(method);
  } else {
    set_up_exact(method);
  }
  if (run.stopped()) ending_ = Ending::kStopped;
}

void ModelSampler::set_up_approximate(Method method) {
  ApproximateSampler chosen = method == Method::weitz ? weitz_sampler(problem_, run_)
                                                      : glauber_sampler(model_, problem_, run_);
  distance_ = chosen.distance;
  if (!chosen.close_enough) ending_ = Ending::kOverBudget;
  take_rest(name_of(method), std::move(chosen.sampler));
}

void ModelSampler::set_up_exact(Method method) {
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
  if (distance_ > kMaxDistance) ending_ = Ending::kExhausted;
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
    if (walk->draw({.pilot = true}, state, 0) == Ending::kReached) {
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

std::uint64_t ModelSampler::draw(std::uint64_t seed, std::uint64_t first, std::uint64_t count,
                                 const std::function<void(Row)>& take) {
  // A batch keeps every thread busy to nearly its end, in memory that does not grow with `count`.
  const std::size_t size = model_.size();
  const std::size_t per_task = std::max<std::size_t>(1, 2048 / (size + 1));
  const std::size_t tasks =
      std::clamp<std::size_t>((64U << 20) / (size + 1), 2, 16) * run_.threads();
  const std::size_t batch = std::min<std::uint64_t>(count, per_task * tasks);
  State rows(batch * size);
  std::vector<Ending> endings(batch);
  PerWorker<State> scratch(run_.threads());

  run_.set_stage("sampling");
  std::uint64_t done = 0;
  while (done < count && ending_ == Ending::kReached) {
    const std::size_t now = std::min<std::uint64_t>(batch, count - done);
    for_pieces(run_.threads(), now, per_task, [&](Piece piece) {
      const bool stop = run_.should_stop();
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        endings[i] =
            stop ? Ending::kStopped
                 : draw_one({seed, first + done + i}, std::span(rows).subspan(i * size, size),
                            scratch.get(piece.worker), piece.worker);
      }
      run_.set_progress(kInfinity,
                        static_cast<double>(done + piece.end) / static_cast<double>(count));
    });
    for (std::size_t i = 0; i < now && (ending_ = endings[i]) == Ending::kReached; ++i, ++done) {
      take(std::span(rows).subspan(i * size, size));
    }
  }
  return done;
}

Ending ModelSampler::draw_one(Draw draw, std::span<std::int8_t> row, State& scratch, int worker) {
  std::copy(model_.pinned.begin(), model_.pinned.end(), row.begin());
  for (const Part& part : parts_) {
    scratch.resize(part.spins.size());
    const Ending ending = part.sampler->draw(draw, scratch, worker);
    if (ending != Ending::kReached) return ending;
    for (std::size_t i = 0; i < scratch.size(); ++i) row[part.spins[i]] = scratch[i];
  }
  RandomStream random(draw, Purpose::kLeaves);
  for (auto leaf = leaves_.rbegin(); leaf != leaves_.rend(); ++leaf) {
    row[leaf->spin] = random.uniform() < leaf->plus[row[leaf->parent] > 0 ? 1 : 0] ? 1 : -1;
  }
  return Ending::kReached;
}

}  // namespace spinbound
