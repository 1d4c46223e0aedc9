#include "engines/pfaffian/sampler.hpp"

#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

/// A number inside narrower bounds is compared with their middle.
constexpr double kDecidingWidth = 0x1p-45;

/// Only the nodes of these edges are open in `patch`. It sums over the second half of them again
/// and again, until the last patch has only the first edge open.
std::vector<Patch> narrow(const WallSum& sum, Patch patch, std::span<const std::uint32_t> edges,
                          int threads = 1) {
  std::vector<Patch> patches{std::move(patch)};
  for (; edges.size() > 1; edges = edges.first(edges.size() / 2)) {
    const Seam second_half = sum.seam(edges.subspan(edges.size() / 2));
    patches.push_back(Patch(patches.back(), {}, second_half, sum.arithmetic(), threads));
  }
  return patches;
}

class WallDraw {
 public:
  WallDraw(const WallSum& sum, RandomStream random)
      : sum_(sum),
        surface_(sum.surface()),
        random_(random),
        is_wall_(surface_.graph().edge_count()) {}

  bool draw(std::span<const Patch> first_seam, std::span<std::int8_t> state) {
    const District& whole = surface_.districts()[surface_.whole()];
    decide(first_seam, whole.seam, 0);
    descend_from(whole, 0);
    if (!is_decided_) return false;
    const DartGraph& graph = surface_.graph();
    State flips(graph.size(), 1);
    for (const Dart dart : graph.tree_from(0))
      flips[graph.head(dart)] =
          static_cast<std::int8_t>(flips[graph.tail(dart)] * (is_wall_[edge_of(dart)] ? -1 : 1));
    const int coin = random_.uniform() < 0.5 ? 1 : -1;
    const int sign = surface_.has_ghost() ? flips.back() * surface_.reference().back() : coin;
    for (Spin v = 0; v < state.size(); ++v)
      state[v] = static_cast<std::int8_t>(sign * flips[v] * surface_.reference()[v]);
    return true;
  }

 private:
  bool happens(Interval chance) {
    const double uniform = random_.uniform();
    is_decided_ &= uniform < chance.lo || uniform >= chance.hi || chance.width() <= kDecidingWidth;
    return uniform < chance.middle();
  }

  /// With the walls that enter a district.
  [[nodiscard]] Seam border_of(std::uint32_t index) const {
    Seam border;
    for (const Dart dart : sum_.patch(index).open_darts())
      (is_wall_[edge_of(dart)] ? border.with_wall : border.without_wall).push_back(dart);
    return border;
  }

  /// The patches are those of narrow(). It decides the first half of the edges, and then the
  /// second.
  void decide(std::span<const Patch> patches, std::span<const std::uint32_t> edges,
              unsigned wall_class) {
    if (edges.empty()) return;
    if (edges.size() == 1) {
      const auto [none, wall] = sum_.weights_of(edges[0], patches[0], wall_class);
      is_wall_[edges[0]] = happens(share_of(wall, none));
      return;
    }
    const auto first = edges.first(edges.size() / 2);
    const auto second = edges.subspan(first.size());
    decide(patches.subspan(1), first, wall_class);
    is_decided_ &= edges.size() < 8 || !sum_.arithmetic().run.should_stop();
    if (!is_decided_) return;
    Seam decided = sum_.seam(first);
    for (Stitch& stitch : decided.stitches) {
      const double wall = is_wall_[edge_of(stitch.link.from)] ? 1 : 0;
      stitch.none = {1 - wall};
      stitch.wall = {wall};
    }
    decide(narrow(sum_, Patch(patches[0], {}, decided, sum_.arithmetic()), second), second,
           wall_class);
  }

  /// The class of the walls in the left half, where both halves together have `wall_class`.
  unsigned share_class(const District& district, unsigned wall_class) {
    if (!sum_.patch(district.left).is_twisted()) return 0;
    if (!sum_.patch(district.right).is_twisted()) return wall_class;
    const Patch left(sum_.patch(district.left), {}, border_of(district.left), sum_.arithmetic());
    const Patch right(sum_.patch(district.right), {}, border_of(district.right), sum_.arithmetic());
    std::array<ScaledInterval, kTwists> weights;
    for (unsigned own = 0; own < kTwists; ++own) {
      const ScaledInterval first = left.total(own);
      const ScaledInterval second = right.total(own ^ wall_class);
      weights[own] = {abs(first.mantissa * second.mantissa), first.exponent + second.exponent};
    }
    const auto both = [&](unsigned first) {
      const std::int64_t exponent = std::max(weights[first].exponent, weights[first + 1].exponent);
      return ScaledInterval{weights[first].at(exponent) + weights[first + 1].at(exponent),
                            exponent};
    };
    const unsigned pair = happens(share_of(both(2), both(0))) ? 2 : 0;
    return pair + (happens(share_of(weights[pair + 1], weights[pair])) ? 1 : 0);
  }

  void descend(std::uint32_t index, unsigned wall_class) {
    const District& district = surface_.districts()[index];
    if (!district.seam.empty()) {
      const auto [left, right] = sum_.halves(district);
      const Patch both(left, right, border_of(index), sum_.arithmetic());
      decide(narrow(sum_, both, district.seam), district.seam, wall_class);
    }
    descend_from(district, wall_class);
  }

  /// Its seam has been decided.
  void descend_from(const District& district, unsigned wall_class) {
    if (district.is_leaf() || !is_decided_) return;
    for (const std::uint32_t edge : district.seam)
      wall_class ^= is_wall_[edge] ? surface_.links()[edge].wall_class : 0;
    const unsigned on_left = share_class(district, wall_class);
    if (is_decided_) descend(district.left, on_left);
    if (is_decided_) descend(district.right, wall_class ^ on_left);
  }

  const WallSum& sum_;
  const Surface& surface_;
  RandomStream random_;
  std::vector<bool> is_wall_;  // For each edge that has been decided.
  bool is_decided_ = true;     // Whether every choice so far has been.
};

}  // namespace

WallDrawer::WallDrawer(const WallSum& sum) : sum_(sum) {
  if (sum.patch(sum.surface().whole()).has_failed()) return;
  const District& whole = sum.surface().districts()[sum.surface().whole()];
  const auto [left, right] = sum.halves(whole);
  first_seam_ = narrow(sum, Patch(left, right, {}, sum.arithmetic()), whole.seam, sum.threads());
}

bool WallDrawer::draw(RandomStream random, std::span<std::int8_t> state) const {
  return !first_seam_.empty() && WallDraw(sum_, random).draw(first_seam_, state);
}

double WallSampler::distance() const {
  const auto choices =
      static_cast<double>(surface_->graph().edge_count() + 2 * surface_->districts().size());
  return sum_->slack() + choices * 2 * kDecidingWidth;
}

Ending WallSampler::draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) {
  const RandomStream random(draw, Purpose::kWalls, stream_);
  if (drawer_.draw(random, state)) return Ending::kReached;
  Run& run = sum_->arithmetic().run;
  for (Precision precision = sum_->arithmetic().precision; !run.should_stop();) {
    if (precision.is_longest()) return Ending::kRounding;
    precision = Precision::with_bits(1.5 * precision.bits() + 50);
    const WallSum::Request request{1, precision, WallSum::Keeps::kPatches,
                                   sum_->arithmetic().most_bytes, 1};
    if (WallSum::bytes(*surface_, request) > request.bytes) return Ending::kOutOfMemory;
    const WallSum finer(*surface_, request, run);
    if (WallDrawer(finer).draw(random, state)) return Ending::kReached;
  }
  return Ending::kStopped;
}

}  // namespace spinbound
