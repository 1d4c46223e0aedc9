#include "engines/anneal/path.hpp"

#include <numeric>

namespace spinbound {
namespace {

/// Droplets get this much of the work of the passes...
constexpr double kDropletShare = 0.5;
/// ...and the moves of Swendsen and Wang this much.
constexpr double kClusterShare = 1;
/// In steps. Nothing changes a droplet's odds any sooner.
constexpr std::uint64_t kLeastPeriod = 4;
/// Of the work of a pass, if it has base terms.
constexpr double kBaseWork = 0.6;
/// Each segment counts as longer by this share of the mean, since a pilot sees no rare event.
constexpr double kLeastLength = 0.1;

std::uint64_t period_of(double move_work, double allowed) {
  return static_cast<std::uint64_t>(std::ceil(move_work / allowed));
}

}  // namespace

Mix Path::mix_at(double place) const {
  if (start == Heat::kHot) return {place, 0};
  if (start == Heat::kWarm) return {place, 1 - place};
  return {std::lerp(kColdBeta, 1, std::pow(place, 4)), -std::log(std::max(place, 1e-300))};
}

std::uint64_t Path::droplet_period() const {
  if (droplets.empty()) return 0;
  return std::max(period_of(droplets.work(), kDropletShare * landscape.pass_work), kLeastPeriod);
}

std::uint64_t Path::cluster_period() const {
  const double work = moves_clusters ? kClusterMoveWork * landscape.graph.extent() : 0;
  return period_of(work, kClusterShare * landscape.pass_work);
}

double Path::step_work() const {
  return landscape.pass_work * (1 + (moves_clusters ? kClusterShare : 0)) +
         (droplets.empty() ? 0 : droplets.work() / static_cast<double>(droplet_period())) +
         (base.empty() ? 0 : kBaseWork * landscape.pass_work);
}

Schedule::Schedule(const Path& path) {
  const Graph& graph = path.landscape.graph;
  double squares = 0;
  for (const double field : graph.field) squares += field * field;
  for (const double coupling : graph.coupling) squares += coupling * coupling;
  // Once terms are above 1, it is their logarithm that should grow evenly.
  const double bend = std::asinh(std::sqrt(squares / graph.size()) + 1e-3);
  for (std::size_t i = 0; i <= kSegments; ++i) {
    const double share = static_cast<double>(i) / kSegments;
    // A spin is held by a tie to each of its neighbours.
    ends_[i] = path.start != Heat::kCold ? std::sinh(bend * share) / std::sinh(bend)
                                         : std::pow(share, 2 * graph.size() / graph.extent());
  }
}

double Schedule::place_at(double share) const {
  if (share >= 1) return 1;
  const auto segment = static_cast<std::size_t>(share * kSegments);
  const double within = share * kSegments - static_cast<double>(segment);
  // A cold start stands for the model of the first step, so that must be very close to it.
  return std::lerp(ends_[segment], ends_[segment + 1], segment == 0 ? within * within : within);
}

void Schedule::adapt(const Variances& variances) {
  Variances lengths;
  std::ranges::transform(variances, lengths.begin(), [](double v) { return std::sqrt(v); });
  const double mean = std::reduce(lengths.begin(), lengths.end()) / kSegments;
  if (!(mean > 0 && mean < kInfinity)) return;
  for (double& length : lengths) length = (length / mean + kLeastLength) / (1 + kLeastLength);

  const auto before = ends_;
  std::size_t segment = 0;
  double passed = 0;  // The length of the segments before that one.
  for (std::size_t i = 1; i < kSegments; ++i) {
    const auto wanted = static_cast<double>(i);
    while (passed + lengths[segment] < wanted) passed += lengths[segment++];
    ends_[i] =
        std::lerp(before[segment], before[segment + 1], (wanted - passed) / lengths[segment]);
  }
}

}  // namespace spinbound
