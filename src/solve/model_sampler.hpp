// Exact samples of a whole model: chooses an engine for each part, and puts the parts together.
//
// How long a sample takes depends on what it turns out to be, so giving one up for another engine
// would bias the rest. Engines are therefore chosen beforehand, by pilots on numbers of their own,
// and in a way that depends on neither the seed nor the number of samples.
#pragma once

#include <functional>
#include <memory>

#include "model/problem.hpp"
#include "runtime/graph_sampler.hpp"
#include "solve/report.hpp"

namespace spinbound {

class ModelSampler {
 public:
  using Row = std::span<const std::int8_t>;

  /// The model must outlive the sampler. With `approximate`, the method is one of published.hpp.
  ModelSampler(const ModelData& model, Method method, bool approximate, EngineList& engines,
               Run& run);

  /// Hands samples `first`, `first + 1`, ... to `take`, in order and on the calling thread, up to
  /// the first that cannot be finished. Returns how many, and ending() then says why.
  std::uint64_t draw(std::uint64_t seed, std::uint64_t first, std::uint64_t count,
                     const std::function<void(Row)>& take);

  [[nodiscard]] Ending ending() const { return ending_; }
  /// Bounds the total-variation distance of approximate samples.
  [[nodiscard]] double distance() const { return distance_; }

 private:
  struct Part {
    Buffer<Spin> spins;  // In the model.
    std::unique_ptr<GraphSampler> sampler;
  };

  struct LeafOdds {
    Spin spin;
    Spin parent;
    std::array<double, 2> plus;  // Given a parent of -1, and of +1.
  };

  void set_up_exact(Method method);
  void set_up_approximate(Method method);
  void choose_engines();
  void take_narrow_components(double max_work);
  void take_rest(std::string_view engine, std::unique_ptr<GraphSampler> sampler);
  Ending draw_one(Draw draw, std::span<std::int8_t> row, State& scratch, int worker);

  const ModelData& model_;
  EngineList& engines_;
  Run& run_;
  Problem problem_;  // Its graph is what no part has taken by elimination.
  std::vector<LeafOdds> leaves_;
  std::vector<Part> parts_;
  double bytes_left_;
  double distance_ = 0;  // From the true distribution, through rounding in the model and in tables.
  double exact_work_ = 0;
  Ending ending_ = Ending::kReached;
};

}  // namespace spinbound
