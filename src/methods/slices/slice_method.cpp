#include "methods/slices/slice_method.hpp"

#include "engines/eliminate/annealed_order.hpp"
#include "engines/eliminate/tuning.hpp"
#include "methods/slices/narrow.hpp"

namespace spinbound {
namespace {

/// A larger graph is not sliced for elimination...
constexpr std::uint32_t kMostNarrowSpins = 3000;
/// ...nor is one of a greater mean degree.
constexpr double kMostNarrowDegree = 16;
/// Against finding slices in a larger graph.
constexpr double kLargeSlicingOdds = 100;
/// Of the length of an anneal, from one try to the next.
constexpr double kAnnealGrowth = 4;
/// A long solve is forecast in this many steps.
constexpr double kSolvingSteps = 12;

/// The component on `spins`, which are in order, with sorted rows. `index` is scratch.
Graph graph_of(const Graph& graph, std::span<const Spin> spins, Buffer<Spin>& index) {
  for (Spin i = 0; i < spins.size(); ++i) index[spins[i]] = i;
  Graph own;
  for (const Spin v : spins) {
    own.field.push_back(graph.field[v]);
    for (const Arc arc : graph.arcs(v)) {
      own.to.push_back(index[graph.to[arc]]);
      own.coupling.push_back(graph.coupling[arc]);
    }
    own.first.push_back(static_cast<Arc>(own.to.size()));
  }
  return own;
}

/// A few spins can cover all edges only if one of them has its share of those.
bool has_hub(const Graph& graph) {
  std::size_t most = 0;
  for (const Spin v : graph.spins()) most = std::max<std::size_t>(most, graph.degree(v));
  return 2 * Slicing::kMaxHeld * most >= graph.to.size();
}

}  // namespace

std::optional<Forecast> SliceMethod::forecast() const {
  if (!is_planned_) {
    const Graph& graph = targets_.graph();
    const double odds = graph.size() <= kMostNarrowSpins ? 1 : kLargeSlicingOdds;
    return Forecast{"choosing slices", graph.extent() * tuning_.planning_per_arc, kInfinity,
                    kInfinity, odds};
  }
  if (jobs_.empty()) return std::nullopt;
  const Job& next = jobs_.back();
  double to_goal = is_complete_ ? 0 : kInfinity;
  for (const Job& job : jobs_) to_goal += job.work;
  if (anneal_is_next()) {
    return Forecast{"annealing an order", anneal_work(next), kInfinity, to_goal,
                    tuning_.anneal_odds};
  }
  const double left = next.work - static_cast<double>(done_) * slice_work();
  const double batch = static_cast<double>(tuning_.batch_pieces * piece_size()) * slice_work();
  const double work = std::min(left, std::max(batch, next.work / kSolvingSteps));
  if (to_goal == kInfinity)
    return Forecast{"solving slices", work, kInfinity, kInfinity, 3 * left / work};
  to_goal = std::max(to_goal - (next.work - left), work);
  return Forecast{"solving slices", work, work == to_goal ? 0 : kInfinity, to_goal};
}

void SliceMethod::advance(double budget) {
  if (!std::exchange(is_planned_, true)) return plan();
  if (anneal_is_next()) return anneal();
  const double end =
      run_.work() + std::min(budget, std::max(jobs_.back().work / 4, tuning_.short_step));
  do {
    if (!solve_batch()) continue;
    jobs_.pop_back();
    spaces_.reset();
    slices_.reset();
    done_ = 0;
  } while (!jobs_.empty() && !anneal_is_next() && run_.work() < end && !run_.stopped() &&
           !targets_.is_done());
  const Buffer<Spin> moved = commit();
  if (moved.empty()) return;
  for (Job& job : jobs_) {
    for (Spin& v : job.spins) v = moved[v];
  }
}

void SliceMethod::plan() {
  const Graph& graph = targets_.graph();
  run_.count(graph.extent() * tuning_.planning_per_arc);
  const State none(graph.size(), 0);
  Clusters clusters(graph, none, run_.threads());
  Cluster cluster;
  Buffer<Spin> index(graph.size());
  for (const Spin root : targets_.wanted(clusters)) {
    if (run_.should_stop()) return jobs_.clear();
    clusters.load(root, cluster);
    if (cluster.graph.size() > kMostNarrowSpins && !has_hub(cluster.graph)) {
      is_complete_ = false;
      continue;
    }
    Job& job = jobs_.emplace_back(Job{cluster.spins});
    std::ranges::sort(job.spins);
    job.graph = graph_of(graph, job.spins, index);
    consider(job, slice_by_trace(job.graph, bytes(), run_));
    consider(job, slice_by_cover(job.graph, bytes(), run_));
    // Where most pairs are edges, no order is much narrower than the whole.
    const double size = job.graph.size();
    if (size > kMostNarrowSpins || job.graph.extent() > size * kMostNarrowDegree) {
      job.sweeps = kInfinity;
    }
  }
  sort_jobs();
}

void SliceMethod::consider(Job& job, std::optional<Slicing> slicing) const {
  if (!slicing || slicing->held.size() > most_held_) return;
  const double work = static_cast<double>(slicing->count()) * (slicing->work.*kind_) +
                      work_afterward(slicing->work);
  if (work >= job.work) return;
  job.work = work;
  job.slicing = std::move(slicing);
}

double SliceMethod::anneal_work(const Job& job) const {
  const double moves = job.sweeps * kAnneals * static_cast<double>(job.graph.to.size());
  return job.graph.extent() * run_.tuning<TableTuning>().planning_per_arc + moves * kOrderMoveWork;
}

bool SliceMethod::anneal_is_next() const {
  return !slices_ && tuning_.anneal_odds * anneal_work(jobs_.back()) < jobs_.back().work;
}

void SliceMethod::anneal() {
  Job& job = jobs_.back();
  std::optional<Slicing> slicing = slice_by_elimination(job.graph, job.sweeps, bytes(), run_);
  job.sweeps = std::max(tuning_.first_anneal, job.sweeps * kAnnealGrowth);
  if (!slicing || job.sweeps > tuning_.longest_anneal || job.graph.size() > kMaxAnnealedSpins) {
    job.sweeps = kInfinity;
  }
  consider(job, std::move(slicing));
  sort_jobs();
}

void SliceMethod::sort_jobs() {
  const auto is_hopeless = [](const Job& job) { return !job.slicing && job.sweeps == kInfinity; };
  is_complete_ &= std::erase_if(jobs_, is_hopeless) == 0;
  std::ranges::stable_sort(jobs_, std::greater(), &Job::work);
}

std::uint64_t SliceMethod::piece_size() const {
  const double count = static_cast<double>(jobs_.back().slicing.value().count());
  return static_cast<std::uint64_t>(
      std::max(1.0, std::min(tuning_.piece_work / slice_work(), count / 8)));
}

bool SliceMethod::solve_batch() {
  if (!slices_) {
    const Job& job = jobs_.back();
    slices_ = std::make_shared<Slices>(job.graph, job.slicing.value(), run_);
    spaces_ = std::make_unique<PerWorker<Slices::Workspace>>(run_.threads());
    const std::optional<double> rest = begin(spaces_->get(0, slices_->make_workspace()));
    if (!rest) return false;
    slices_->rank(*rest);
  }
  const std::uint64_t size = piece_size();
  const std::uint64_t left = slices_->slicing().count() - done_;
  const std::size_t pieces =
      std::min<std::uint64_t>(tuning_.batch_pieces, (left + size - 1) / size);
  start_batch(pieces);
  State is_solved(pieces, 0);
  run_tasks(slices_->workers(bytes()), pieces, [&](std::size_t piece, int worker) {
    Slices::Workspace& space = spaces_->get(worker);
    if (!space.solver) space = slices_->make_workspace();
    for (std::uint64_t i = piece * size; i < std::min(left, (piece + 1) * size); ++i) {
      if (run_.should_stop() || !solve(piece, done_ + i, space)) return;
    }
    is_solved[piece] = 1;
  });
  const std::size_t solved = std::ranges::find(is_solved, 0) - is_solved.begin();
  const std::uint64_t more = std::min(left, solved * size);
  count(static_cast<double>(more) * slice_work());
  done_ += more;
  return end_batch(solved, done_);
}

}  // namespace spinbound
