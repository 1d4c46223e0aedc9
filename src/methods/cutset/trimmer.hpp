// Makes a cluster narrow enough to eliminate. Its spins go in the order of minimum degree, with the
// sure ones held back. Whenever that gets stuck, the surest spin that is left joins the pins.
// Or, at more cost and with fewer weak pins, the part to keep is grown from the weakest spins up.
#pragma once

#include "engines/eliminate/min_degree.hpp"
#include "engines/walk/weights.hpp"
#include "model/clusters.hpp"

namespace spinbound {

struct Trimming {
  float delay = 10;  ///< Sure spins wait their turn as if their degree were up to this much higher.
  int batches = 0;   ///< For grow_narrow_part(); 0 to do without it.
};

class Trimmer {
 public:
  /// `pinned` gains the values that `ranks` has for the spins that are taken out.
  Trimmer(const PinOrder& ranks, Trimming trimming, State& pinned, Run& run)
      : ranks_(ranks), trimming_(trimming), pinned_(pinned), run_(run), min_degree_(run) {}

  /// Leaves in `order` one for the rest within the width; or nothing, if any good one would do.
  void trim(Cluster& cluster, int width, std::vector<Spin>& order);

 private:
  void set_delays(const Cluster& cluster);
  void pin_when_stuck(const Cluster& cluster, std::vector<Spin>& order);
  void keep_narrow_part(const Cluster& cluster, int width, std::vector<Spin>& order);
  /// Folds the spins that have been pinned into the fields of the others.
  void drop_pins(Cluster& cluster, std::vector<Spin>& order) const;

  const PinOrder& ranks_;
  Trimming trimming_;
  State& pinned_;
  Run& run_;
  MinDegree min_degree_;
  std::vector<float> delay_;  // For each spin of the cluster.
};

}  // namespace spinbound
