#include "methods/cutset/mixture.hpp"

#include <numeric>
#include <unordered_map>

#include "base/numeric/functions.hpp"
#include "engines/eliminate/answers.hpp"
#include "methods/cutset/cutset.hpp"

namespace spinbound {
namespace {

/// Collects, cluster by cluster, every marginal and the pairs that lie within one cluster.
class ClusterAnswers {
 public:
  ClusterAnswers(const Graph& graph, std::span<const Question> questions, Run& run)
      : questions_(questions),
        run_(run),
        plus_(graph.size(), kAnyProbability),
        pairs_at_(graph.size()),
        equal_(questions.size()) {
    for (std::size_t i = 0; i < questions.size(); ++i) {
      if (questions[i].is_pair()) pairs_at_[questions[i].u].push_back(i);
    }
  }

  std::optional<Sum> solve(const Cluster& cluster, const Plan& plan, Eliminator& eliminator) {
    std::unordered_map<Spin, Spin> local;
    for (const Spin v : cluster.graph.spins()) local[cluster.spins[v]] = v;
    std::vector<Question> own;
    std::vector<Interval*> results;
    for (const Spin v : cluster.graph.spins()) {
      own.push_back({v});
      results.push_back(&plus_[cluster.spins[v]]);
      for (const std::size_t i : pairs_at_[cluster.spins[v]]) {
        if (!local.contains(questions_[i].v)) continue;
        own.push_back({v, local[questions_[i].v]});
        results.push_back(&equal_[i].emplace(kAnyProbability));
      }
    }
    if (!answer_exactly(cluster.graph, plan, own, eliminator, run_)) return std::nullopt;
    for (std::size_t i = 0; i < own.size(); ++i) {
      *results[i] = intersect(own[i].answer.widened(cluster.slack), kAnyProbability);
    }
    return Sum();
  }

  void set_pin(Spin v, int value) { plus_[v] = Interval::exactly(value > 0 ? 1 : 0); }

  [[nodiscard]] Interval answer(std::size_t i) const {
    const auto [u, v] = std::pair(questions_[i].u, questions_[i].v);
    if (!questions_[i].is_pair()) return plus_[u];
    return equal_[i].value_or(chance_of_equal(plus_[u], plus_[v], plus_[v]));
  }

 private:
  std::span<const Question> questions_;
  Run& run_;
  std::vector<Interval> plus_;                      // For each spin.
  std::vector<std::vector<std::size_t>> pairs_at_;  // The pairs whose first spin it is.
  std::vector<std::optional<Interval>> equal_;      // For each pair that lies within one cluster.
};

}  // namespace

std::optional<Mixture> split_by_cutset(const Graph& graph, std::span<const Question> questions,
                                       std::span<const std::uint32_t> open,
                                       const MixtureLevel& level, double width, Run& run) {
  std::vector<Question> asked(open.size());
  std::ranges::transform(open, asked.begin(), [&](std::uint32_t i) { return questions[i]; });
  ClusterAnswers clusters(graph, asked, run);
  const auto solver = [&](auto&... arguments) { return clusters.solve(arguments...); };
  const auto pilot_nodes =
      static_cast<std::size_t>(std::min(level.pilot_nodes / graph.size(), kMixturePilotNodes));
  const CutsetLevel effort{.ranking = {.belief_rounds = 30,
                                       .pilot_nodes = pilot_nodes,
                                       .pilot_trust = 1,
                                       .pilot_pinned = 0.1F},
                           .reach = 1e9,
                           .free_share = 0.9,
                           .table_width = level.table_width,
                           .delay = 10,
                           .sided = true};
  Cutset cutset(graph, effort, width, run, solver);
  if (!cutset.is_made() || !cutset.is_eliminated()) return std::nullopt;

  run.set_stage("walking");
  TermSum& terms = cutset.terms();
  terms.refine(level.term_nodes / 100, 0);
  // If some pin is likely to be flipped anyway, sharper terms are of no use.
  if (terms.total().lo < 1) terms.refine(level.term_nodes / 2, level.term_nodes);

  std::vector<std::size_t> order(terms.spins().size());
  std::iota(order.begin(), order.end(), 0);
  const auto code = [&](std::size_t i) { return cutset.order()[terms.spins()[i]]; };
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return code(a) < code(b); });
  Mixture mixture{.questions = {open.begin(), open.end()}};
  Interval none_yet = Interval::exactly(1);
  Sum sampled;
  for (const std::size_t i : order) {
    const Interval stays = exp(-terms.term(i));
    const double chance = std::max(0.0, (none_yet * (Interval::exactly(1) - stays)).lo);
    mixture.flips.push_back({terms.spins()[i], pin_value(code(i)), chance});
    sampled.add(chance);
    clusters.set_pin(terms.spins()[i], pin_value(code(i)));
    none_yet = intersect(none_yet * stays, kAnyProbability);
  }
  mixture.solved = none_yet.lo;
  mixture.sampled = std::max(0.0, sampled.bounds().lo);
  for (std::size_t i = 0; i < asked.size(); ++i) mixture.answers.push_back(clusters.answer(i));
  return mixture;
}

}  // namespace spinbound
