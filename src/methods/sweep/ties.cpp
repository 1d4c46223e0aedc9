#include "methods/sweep/ties.hpp"

namespace spinbound {
namespace {

/// Disjoint sets in which each spin is `sign` times its leader, the greatest spin of its set.
class SignedSets {
 public:
  struct Link {
    Spin leader;
    std::int8_t sign;
  };

  explicit SignedSets(Spin size) {
    for (Spin v = 0; v < size; ++v) links_.push_back({v, 1});
  }

  /// Follows the links to the end, and shortens them.
  Link find(Spin v) {
    std::int8_t sign = 1;
    while (links_[v].leader != v) {
      const Link above = links_[links_[v].leader];
      links_[v] = {above.leader, static_cast<std::int8_t>(links_[v].sign * above.sign)};
      sign *= links_[v].sign;
      v = links_[v].leader;
    }
    return {v, sign};
  }

  /// Makes the product of the two spins `sign`, unless that is 0 or they are tied already.
  void tie(Spin u, Spin v, int sign) {
    if (sign == 0) return;
    const Link one = find(u);
    const Link other = find(v);
    const auto [follower, leader] = std::minmax(one.leader, other.leader);
    sign *= one.sign * other.sign;
    if (follower != leader) links_[follower] = {leader, static_cast<std::int8_t>(sign)};
  }

 private:
  std::vector<Link> links_;  // For each spin.
};

}  // namespace

State Ties::state_at(const State& values) const {
  State state(of_spin.size());
  std::ranges::transform(of_spin, state.begin(), [&](Tie tie) {
    return static_cast<std::int8_t>(tie.sign * (tie.block == kNoSpin ? 1 : values[tie.block]));
  });
  return state;
}

Ties tie_where_rare(const Graph& graph, const Chances& chances, Evidence evidence, double rare) {
  const auto sign_from = [&](const Chance& chance) {
    const auto [no, yes] =
        evidence == Evidence::kBounds ? chance.most : std::array{1 - chance.guess, chance.guess};
    return (no < rare ? 1 : 0) - (yes < rare ? 1 : 0);
  };
  const Spin plus = graph.size();  // One further spin, which is always +1.
  SignedSets sets(plus + 1);
  for (const Spin v : graph.spins()) {
    sets.tie(v, plus, sign_from(chances.of_spin(v)));
    for (const Arc arc : graph.arcs(v)) sets.tie(v, graph.to[arc], sign_from(chances.of_edge(arc)));
  }
  Ties ties;
  std::vector<Spin> block_of(plus + 1, kNoSpin);  // By leader.
  for (const Spin v : graph.spins()) {
    const auto [leader, sign] = sets.find(v);
    if (leader != plus && block_of[leader] == kNoSpin) block_of[leader] = ties.blocks++;
    ties.of_spin.push_back({block_of[leader], sign});
  }
  return ties;
}

}  // namespace spinbound
