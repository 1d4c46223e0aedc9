// Where a path begins: a model whose ln Z is known, and which can be sampled exactly.
#pragma once

#include <memory>

#include "engines/anneal/round.hpp"

namespace spinbound {

inline constexpr std::string_view kAnnealingStep = "annealing";

class Start {
 public:
  explicit Start(Path path) : path_(std::move(path)) {}
  virtual ~Start() = default;

  [[nodiscard]] const Path& path() const { return path_; }
  void set_moves_clusters(bool moves) { path_.moves_clusters = moves; }
  [[nodiscard]] double log_z() const { return log_z_; }
  /// About how much is likely to be missing from ln Z at the end, however long the path.
  [[nodiscard]] double doubt() const { return doubt_; }

  /// What its samples for one batch take while a round lasts.
  [[nodiscard]] virtual double batch_bytes() const { return 0; }
  /// For so many batches, after which they may repeat. Null if they could not be drawn. It must not
  /// outlive this object.
  virtual StartSamples draw(std::size_t batches, std::uint64_t seed, Run& run) = 0;

 protected:
  Path path_;
  double log_z_ = 0;
  double doubt_ = 0;
};

/// The start of a hot or a warm path: independent spins, in the base's fields if it has any. Each
/// is drawn with its true chance to within kUpdateError.
std::unique_ptr<Start> lone_spins(Path path);

/// A few batches that begin as fair coins.
struct ShortRun {
  std::uint64_t passes;
  bool is_gradual;  ///< Whether the terms grow to their size, or have it at once.
};

/// Of each spin, at the end of that run.
std::vector<double> means_after(ShortRun short_run, const Landscape& landscape, std::uint64_t seed,
                                Run& run);

/// Fair coins, with a flip of all spins among the moves.
std::unique_ptr<Start> hot_start(const Landscape& landscape);

/// Lone spins, with the means that a short run of the model itself gives. From fair coins, a
/// trained Boltzmann machine freezes into the wrong modes (Salakhutdinov and Murray 2008).
std::unique_ptr<Start> warm_start(const Landscape& landscape, std::uint64_t seed, Run& run);
/// A forecast of that.
double warm_start_work(const Landscape& landscape);

}  // namespace spinbound
