#include "methods/sweep/quotient.hpp"

#include "engines/eliminate/mean_cutset.hpp"
#include "engines/eliminate/planner.hpp"

namespace spinbound {

Quotient::Quotient(const Graph& graph, const Chances& chances, Evidence evidence, double rare)
    : graph_(graph), plus_(graph.size()) {
  const auto sign_from = [&](const Chance& chance) {
    const auto [no, yes] =
        evidence == Evidence::kBounds ? chance.most : std::array{1 - chance.guess, chance.guess};
    return (no < rare ? 1 : 0) - (yes < rare ? 1 : 0);
  };
  for (Spin v = 0; v <= plus_; ++v) ties_.push_back({v, 1});
  for (const Spin v : graph.spins()) {
    tie(v, plus_, sign_from(chances.of_spin(v)));
    for (const Arc arc : graph.arcs(v)) tie(v, graph.to[arc], sign_from(chances.of_edge(arc)));
  }
  for (const Spin v : graph.spins()) ties_[v] = find(v);
}

Quotient::Tie Quotient::find(Spin v) {
  std::int8_t sign = 1;
  while (ties_[v].leader != v) {
    const Tie above = ties_[ties_[v].leader];
    ties_[v] = {above.leader, static_cast<std::int8_t>(ties_[v].sign * above.sign)};
    sign *= ties_[v].sign;
    v = ties_[v].leader;
  }
  return {v, sign};
}

void Quotient::tie(Spin u, Spin v, int sign) {
  if (sign == 0) return;
  const Tie one = find(u);
  const Tie other = find(v);
  const auto [follower, leader] = std::minmax(one.leader, other.leader);
  sign *= one.sign * other.sign;
  if (follower != leader) ties_[follower] = {leader, static_cast<std::int8_t>(sign)};
}

State Quotient::fixed() const {
  State state(graph_.size());
  for (const Spin v : graph_.spins()) state[v] = ties_[v].leader == plus_ ? ties_[v].sign : 0;
  return state;
}

std::optional<Quotient::Best> Quotient::solve(int width, Run& run) const {
  std::vector<Spin> index(plus_ + 1, kNoSpin);
  std::vector<double> fields;
  for (const Spin v : graph_.spins()) {
    if (ties_[v].leader != v) continue;
    index[v] = fields.size();
    fields.push_back(0);
  }
  std::vector<Edge> edges;
  double slack = 0;
  for (const Spin v : graph_.spins()) {
    const Spin own = index[ties_[v].leader];
    if (own == kNoSpin) continue;
    const auto add_field = [&](double field) {
      slack += std::abs(add_and_get_error(fields[own], field));
    };
    add_field(ties_[v].sign * graph_.field[v]);
    for (const Arc arc : graph_.arcs(v)) {
      const Tie other = ties_[graph_.to[arc]];
      const double coupling = ties_[v].sign * other.sign * graph_.coupling[arc];
      if (other.leader == plus_) add_field(coupling);
      if (index[other.leader] < own) edges.push_back({own, index[other.leader], coupling});
    }
  }
  const Graph quotient = build_graph(fields, edges, run.threads(), slack);

  State leaders;
  double gap = 0;
  if (quotient.size() > 0) {
    Planner planner(run);
    const Plan* plan = planner.find(quotient, {static_cast<double>(run.max_memory()), true, width});
    if (plan == nullptr) return std::nullopt;
    Eliminator eliminator(run, run.threads());
    const std::optional<Sum> best = best_state(quotient, *plan, eliminator, leaders);
    if (!best) return std::nullopt;
    gap = (best->bounds() - log_weight(quotient, leaders, 1).bounds()).widened(2 * slack).hi;
  }
  Best best{fixed(), gap};
  for (const Spin v : graph_.spins()) {
    if (best.state[v] == 0) best.state[v] = ties_[v].sign * leaders[index[ties_[v].leader]];
  }
  return best;
}

}  // namespace spinbound
