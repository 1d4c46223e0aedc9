#include "solve/levels.hpp"

#include <array>

#include "solve/costs.hpp"

namespace spinbound {
namespace {

struct Level {
  int belief_rounds;
  PilotEffort pilot;
  /// How many further free spins a free spin should touch, and the most that may be free. At the
  /// first level the clusters stay small; later they may span the graph.
  double reach;
  double free_share;
  int width;
  float delay;
  bool sided;
};

/// The last two suit planar graphs and expanders in turn.
// clang-format off
constexpr std::array<Level, kLevels> kLadder{{
  // rounds  pilot                     reach  free  width  delay  sided
    {4,      {},                       1.55,  0.60, 12,    10,    false},
    {8,      {},                       2.3,   0.82, 15,    10,    false},
    {12,     {100, 0.5F, 0.3F},        2.4,   0.82, 18,    10,    true},
    {20,     {300, 0.3F, 0.2F},        2.4,   0.82, 21,    30,    true},
    {30,     {800, 0.6F, 0.15F, 3},    2.6,   0.85, 23,    10,    true},
    {30,     {2000, 0.25F, 0.3F},      2.4,   0.82, 23,    30,    true},
}};
// clang-format on

}  // namespace

CutsetEffort effort_at(std::size_t level, const Graph& graph) {
  const Level& own = kLadder[level];
  const double onward = std::max(static_cast<double>(graph.to.size()) / graph.size() - 1, 1.0);
  return {own.belief_rounds,
          own.pilot,
          std::min(own.free_share, own.reach / onward),
          {own.width, own.delay},
          own.sided};
}

double cost_of_level(std::size_t level, const Graph& graph, double work_below) {
  const PilotEffort& pilot = kLadder[std::min(level, kLevels - 1)].pilot;
  const double per_spin = kNodesToPlanASpin + static_cast<double>(pilot.nodes) * pilot.rounds;
  return 1e4 + per_spin * graph.size() + 6 * work_below / kWorkPerNode;
}

}  // namespace spinbound
