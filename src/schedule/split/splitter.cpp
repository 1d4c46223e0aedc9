#include "schedule/split/splitter.hpp"

#include "model/separators.hpp"
#include "schedule/split/split.hpp"
#include "schedule/tuning.hpp"

namespace spinbound {
namespace {

// Forecasts of the searches, for each spin and arc.
constexpr double kCutVertexWork = 15;
constexpr double kStrayWork = 30;
constexpr double kSeparatorWork = 150;

/// A larger separator would cost more than it is likely to save.
constexpr std::size_t kMostSeparatorSpins = 4;

/// With an edge for each pair that is asked for, so that no part ends between its spins.
Graph with_pairs(const MarginalTargets& targets) {
  const Graph& graph = targets.graph();
  std::vector<Edge> edges;
  for (const std::uint32_t i : targets.open()) {
    const Question& pair = targets.questions()[i];
    if (pair.is_pair() && !graph.has_edge(pair.u, pair.v)) edges.push_back({pair.u, pair.v, 1});
  }
  if (edges.empty()) return {};
  for (const Spin u : graph.spins()) {
    for (const Spin v : graph.neighbours(u)) {
      if (u < v) edges.push_back({u, v, 1});
    }
  }
  double unused = 0;
  return build_graph(graph.field, edges, targets.run().threads(), unused);
}

/// About what the copies of the parts take, for all their cases.
double bytes_of(const Parts& parts, const Graph& graph) {
  const double per_spin = 16 * graph.extent() / graph.size();
  double bytes = 0;
  for (const Part& part : parts) {
    bytes += static_cast<double>(part.cases()) *
             (2000 + per_spin * static_cast<double>(part.spins.size()));
  }
  return bytes;
}

class Splitter : public Delegator {
 public:
  Splitter(AnyTargets targets, std::vector<Way> ways, std::size_t pins, MainScheduler& scheduler)
      : targets_(targets),
        run_(base_of(targets).run()),
        ways_(std::move(ways)),
        pins_(pins),
        scheduler_(scheduler) {}

  [[nodiscard]] Forecasts forecast() const override {
    if (split_) return split_->forecast();
    if (ways_.empty()) return {};
    const double work = ways_.front().work();
    return {{ways_.front().step, work, kInfinity, work == 0 ? 0 : kInfinity,
             run_.tuning<SchedulerTuning>().splitting_odds}};
  }

  void advance(std::string_view /*step*/, double budget) override {
    split_ ? split_->advance(budget) : try_next_way();
  }

  [[nodiscard]] Ending ending() const override {
    return split_ ? split_->ending() : Ending::kLoose;
  }
  [[nodiscard]] double bytes_held() const override { return split_ ? split_->bytes_held() : 0; }
  [[nodiscard]] bool makes_rivals_idle() const override {
    return split_ && split_->makes_rivals_idle();
  }
  [[nodiscard]] Outcome outcome() const override { return split_ ? split_->outcome() : Outcome(); }

 private:
  void try_next_way() {
    Parts parts = ways_.front().find();
    ways_.erase(ways_.begin());
    if (parts.empty() || run_.stopped()) return;
    const bool has_cases = parts.front().cases() > 1;
    if (has_cases &&
        2 * bytes_of(parts, base_of(targets_).graph()) > static_cast<double>(run_.max_memory()))
      return;
    ways_.clear();
    const std::size_t pins = pins_ - parts.back().boundary.size();
    split_ = std::visit(
        [&](auto* some) {
          return make_split(*some, {std::move(parts), pins, scheduler_});
        },
        targets_);
  }

  AnyTargets targets_;
  Run& run_;
  std::vector<Way> ways_;  // Those that are still untried.
  std::size_t pins_;       // The most spins that it and the splits within it may pin.
  MainScheduler& scheduler_;
  std::shared_ptr<Split> split_;  // Once a way has given parts. A sampler may share it.
};

}  // namespace

std::vector<Way> ways_to_cut(AnyTargets targets, std::size_t pins) {
  const Graph& graph = base_of(targets).graph();
  Run& run = base_of(targets).run();
  const SchedulerTuning& tuning = run.tuning<SchedulerTuning>();
  const auto at_cut_vertices = [&, targets] {
    run.count(graph.extent() * kCutVertexWork);
    const auto* const asked = std::get_if<MarginalTargets*>(&targets);
    const Graph joined = asked != nullptr ? with_pairs(**asked) : Graph();
    return split_at_cut_vertices(joined.size() > 0 ? joined : graph);
  };
  const auto at_hubs_or_strays = [&, pins] {
    const std::vector<Spin> hubs = find_hubs(graph, tuning.least_hub, pins);
    return split_at(graph, hubs.empty() ? find_stray_ends(graph, pins, run) : hubs);
  };
  const auto at_separator = [&, most = std::min(pins, kMostSeparatorSpins)] {
    return split_at(graph, find_separator(graph, tuning.least_side, most, run));
  };
  const auto per_arc = [&](double work) { return [&, work] { return graph.extent() * work; }; };
  std::vector<Way> ways{{"seeking cut vertices", per_arc(kCutVertexWork), at_cut_vertices}};
  if (pins == 0) return ways;
  ways.push_back({"seeking hubs, strays", per_arc(kStrayWork), at_hubs_or_strays});
  ways.push_back({"seeking a separator", per_arc(kSeparatorWork), at_separator});
  return ways;
}

std::unique_ptr<Solver> make_splitter(AnyTargets targets, std::vector<Way> ways, std::size_t pins,
                                      MainScheduler& scheduler) {
  return std::make_unique<Splitter>(targets, std::move(ways), pins, scheduler);
}

}  // namespace spinbound
