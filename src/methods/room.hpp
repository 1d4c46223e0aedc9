// A method that keeps something for each arc stands aside on a graph that is too dense for that.
#pragma once

#include <memory>

#include "engines/footprint.hpp"
#include "methods/solver.hpp"
#include "targets/targets.hpp"

namespace spinbound {

class WithoutRoom : public Solver {
 public:
  [[nodiscard]] Forecasts forecast() const override { return {}; }
  void advance(std::string_view /*step*/, double /*budget*/) override {}
  [[nodiscard]] Ending ending() const override { return Ending::kOutOfMemory; }
};

/// `solver`, if the memory limit allows so many bytes for each arc.
inline std::unique_ptr<Solver> if_room_for(double arc_bytes, const Targets& targets,
                                           std::unique_ptr<Solver> solver) {
  if (has_room_for_arcs(targets.graph(), arc_bytes, targets.run())) return solver;
  return std::make_unique<WithoutRoom>();
}

}  // namespace spinbound
