// Exact samples of a whole model: chooses an engine for each part, and puts the parts together.
//
// How long a sample takes depends on what it turns out to be, so giving one up for another engine
// would bias the rest. Engines are therefore chosen beforehand, by pilots on numbers of their own,
// and in a way that depends on neither the seed nor the number of samples.
#pragma once

#include <array>
#include <memory>

#include "model/problem.hpp"
#include "runtime/graph_sampler.hpp"
#include "runtime/parallel.hpp"
#include "solve/report.hpp"

namespace spinbound {

class ModelSampler : public GraphSampler {
 public:
  /// `pinned` has an entry for each spin of the model. The method is the run's.
  ModelSampler(Problem problem, State pinned, EngineList& engines, Run& run);

  /// How far rounding can move a sample, in total variation. Beyond it, samples are refused.
  static double max_distance(Spin spins) { return 2 * kMaxTableDistance + spins * 0x1p-39; }

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override;

 private:
  static constexpr double kMaxTableDistance = 1e-6;

  struct Part {
    Buffer<Spin> spins;  // In the model.
    std::unique_ptr<GraphSampler> sampler;
  };

  struct LeafOdds {
    Spin spin;
    Spin parent;
    std::array<double, 2> plus;  // Given a parent of -1, and of +1.
  };

  void choose_engines();
  void take_narrow_components(double max_work);
  void take_rest(std::string_view engine, std::unique_ptr<GraphSampler> sampler);

  State pinned_;
  EngineList& engines_;
  Run& run_;
  Problem problem_;  // Its graph is what no part has taken by elimination.
  std::vector<LeafOdds> leaves_;
  std::vector<Part> parts_;
  PerWorker<State> scratch_;
  double bytes_left_;
  double distance_ = 0;  // From the true distribution, through rounding in the model and in tables.
  double exact_work_ = 0;
  Ending ending_ = Ending::kReached;
};

}  // namespace spinbound
