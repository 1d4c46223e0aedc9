#include "engines/pfaffian/wall_sum.hpp"

#include "base/numeric/functions.hpp"
#include "engines/pfaffian/front.hpp"
#include "engines/pfaffian/work.hpp"

namespace spinbound {
namespace {

constexpr double kDistrictBytes = 400;

/// Pivots that wait make a matrix about this many times as wide.
double widening(const Surface& surface, double beta) {
  return 1 + 0.85 * std::tanh(std::min(beta * surface.effort().frustration, 100.0) / 2.5);
}

/// Of the widest matrix.
double thread_bytes(const Surface& surface, const WallSum::Request& request) {
  return front_bytes(std::pow(widening(surface, request.beta), 2) * surface.effort().widest,
                     request.precision);
}

}  // namespace

Interval share_of(ScaledInterval first, ScaledInterval second) {
  const std::int64_t exponent = std::max(first.exponent, second.exponent);
  const Interval own = at_least_zero(first.at(exponent));
  const Interval other = at_least_zero(second.at(exponent));
  const double lower = own.lo > 0 ? down(own.lo / up(own.lo + other.hi)) : 0;
  const double upper =
      other.lo > 0 && own.hi < kInfinity ? up(own.hi / down(own.hi + other.lo)) : 1;
  return intersect({lower, upper}, kAnyProbability);
}

double WallSum::work(const Surface& surface, double beta, Precision precision) {
  const Surface::Effort& effort = surface.effort();
  const double wider = widening(surface, beta);
  // Most nodes that wait have cleared another.
  const double updates = std::pow(wider, precision.is_plain() ? 3 : 0.5) * effort.updates;
  return kJoinWork * static_cast<double>(surface.districts().size()) +
         elimination_work(wider * effort.pivots, wider * wider * effort.rows, updates, precision);
}

double WallSum::bytes(const Surface& surface, const Request& request) {
  const Surface::Effort& effort = surface.effort();
  // Whatever uses the patches holds one of the widest size, and smaller ones that come from it.
  const double in_use = (effort.is_twisted ? kTwists : 1) * effort.widest * 4 / 3;
  const double kept = request.keeps == Keeps::kPatches
                          ? std::pow(widening(surface, request.beta), 2) * (effort.entries + in_use)
                          : 0;
  return kDistrictBytes * static_cast<double>(surface.districts().size()) +
         kept * SkewMatrix::entry_bytes(request.precision) + thread_bytes(surface, request);
}

WallSum::WallSum(const Surface& surface, const Request& request, Run& run)
    : surface_(surface),
      arithmetic_{request.precision, request.bytes, run},
      start_work_(run.work()),
      forecast_(work(surface, request.beta, request.precision)),
      patches_(request.keeps == Keeps::kPatches ? surface.districts().size() : 0) {
  // Each further thread may hold a matrix of its own.
  const double spare = std::max(request.bytes - bytes(surface, request), 0.0);
  threads_ = static_cast<int>(
      std::min<double>(request.threads, 1 + spare / thread_bytes(surface, request)));
  weigh_links(request.beta);
  total_ = sum_district(surface.whole(), threads_).total();
}

/// An edge has the weight exp(beta |J|) if it is obeyed, and exp(-2 beta |J|) times that if not.
void WallSum::weigh_links(double beta) {
  constexpr double kInRange = 600;
  // Beyond this, a weight is below the last digit at any precision.
  constexpr double kBeyondDigits = Precision::kMostFractionBits;
  if (!surface_.has_ghost()) constant_.add(kLn2);
  for (std::uint32_t e = 0; e < surface_.graph().edge_count(); ++e) {
    const auto& [u, v, coupling] = surface_.graph().edges()[e];
    const double strength = beta * std::abs(coupling);
    const double rounding = beta == 1 ? 0 : kRoundoff * strength + kUnderflow;
    constant_.add(strength, rounding);
    LinkWeight broken{coupling == 0 ? 1.0 : 0.0};
    if (coupling != 0 && 2 * strength < kBeyondDigits) {
      broken.shift = 2 * strength < kInRange ? 0 : static_cast<int>(2 * strength / kLn2.hi) - 1;
      broken.mantissa = std::min(std::exp(broken.shift * kLn2.lo - 2 * strength), 1.0);
      slack_ += kLibmError + 2 * rounding + 4 * kRoundoff * broken.shift;
    }
    const bool is_obeyed = coupling * surface_.reference()[u] * surface_.reference()[v] >= 0;
    stitches_.push_back({surface_.links()[e], is_obeyed ? LinkWeight{1} : broken,
                         is_obeyed ? broken : LinkWeight{1}});
  }
}

Seam WallSum::seam(std::span<const std::uint32_t> edges) const {
  Seam made;
  made.stitches.reserve(edges.size());
  for (const std::uint32_t edge : edges) made.stitches.push_back(stitches_[edge]);
  return made;
}

std::pair<Patch, Patch> WallSum::halves(const District& district) const {
  if (district.is_leaf()) return {Patch(surface_.city(district), arithmetic_), {}};
  return {patches_[district.left], patches_[district.right]};
}

Patch WallSum::sum_district(std::uint32_t index, int threads) {
  const District& district = surface_.districts()[index];
  std::array<Patch, 2> parts;
  if (district.is_leaf()) {
    parts[0] = Patch(surface_.city(district), arithmetic_);
  } else {
    for_both_halves(district, threads, [&](std::size_t side, int own) {
      // Once one half has failed, the other is of no use.
      if (threads > 1 || !parts[0].has_failed())
        parts[side] = sum_district(side == 0 ? district.left : district.right, own);
    });
  }
  Run& run = arithmetic_.run;
  bool has_failed = parts[0].has_failed() || parts[1].has_failed();
  if (district.size >= kSmallDistrict) {
    run.set_progress(kInfinity, std::min((run.work() - start_work_) / forecast_, 1.0));
    has_failed |= run.should_stop();
  }
  Patch whole = has_failed ? Patch::failure() : parts[0];
  if (!has_failed && !(district.is_leaf() && district.seam.empty()))
    whole = Patch(parts[0], parts[1], seam(district.seam), arithmetic_, threads);
  if (!patches_.empty()) patches_[index] = whole;
  return whole;
}

Interval WallSum::log_z() const {
  const Interval sum = total_.mantissa;
  if (!(sum.hi > 0 && sum.hi < kInfinity)) return kAnyNumber;
  const Interval walls = log(Interval{sum.lo > 0 ? sum.lo : sum.hi, sum.hi}) +
                         kLn2 * static_cast<double>(total_.exponent);
  const Interval both = (constant_.bounds() + walls).widened(slack_);
  return {sum.lo > 0 ? both.lo : -kInfinity, both.hi};
}

double WallSum::precision_width() const {
  return total_.mantissa.lo > 0 ? total_.mantissa.width() / total_.mantissa.lo : kInfinity;
}

std::pair<ScaledInterval, ScaledInterval> WallSum::weights_of(std::uint32_t edge, const Patch& rest,
                                                              unsigned wall_class) const {
  const auto weight = [&](LinkWeight none, LinkWeight wall) {
    ScaledInterval total =
        Patch(rest, {}, {{{stitches_[edge].link, none, wall}}}, arithmetic_).total(wall_class);
    total.mantissa = abs(total.mantissa);
    return total;
  };
  return {weight(stitches_[edge].none, {}), weight({}, stitches_[edge].wall)};
}

}  // namespace spinbound
