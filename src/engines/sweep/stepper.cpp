#include "engines/sweep/stepper.hpp"

namespace spinbound {
namespace {

/// The most that one gauge is fitted in one step...
constexpr int kFitRounds = 8;
/// ...while ln of the exposure falls by this much.
constexpr double kLeastFitGain = 1;
/// In entries of Gram matrices. A wider one takes too long to cross.
constexpr double kWidestCut = 6e7;
/// The work of a fit, in passes of Gram matrices...
constexpr double kFitPasses = 1.5;
/// ...of a compression...
constexpr double kCompressPasses = 1.5;
/// ...and of one that is checked.
constexpr double kCheckedPasses = 4;

/// A fit keeps the Gram matrices of half of the cuts, with room left over from earlier steps.
constexpr double kFitBytesPerEntry = 8;

}  // namespace

void Stepper::start(std::uint32_t from, std::uint32_t to, const Message& old, LayerTable gauge) {
  is_laid_out_ = product_.start(from, to, beta_, old, std::move(gauge));
  old_slack_ = old.slack;
}

double Stepper::checked_work() const {
  return is_laid_out_ ? (1 + kCheckedPasses) * product_.gram_work() : 0;
}

bool Stepper::apply(const FarSide* far) {
  if (run_.should_stop() || !is_laid_out_) return false;
  const Product::GramEntries entries = product_.gram_entries();
  too_wide_ = !take(cut_bytes_, 4 * sizeof(double) * entries.widest_cut);
  if (too_wide_ || entries.widest_cut > kWidestCut) return false;
  // A step can do without a fit, which therefore takes at most a third of the memory.
  const double for_fit = kFitBytesPerEntry * entries.all_cuts;
  const bool has_room = 3 * for_fit <= free_ + cut_bytes_ + fit_bytes_ + compression_bytes_;
  if (far == nullptr || !has_room || !take(fit_bytes_, for_fit)) return pass_from_right(false);
  for (int round = 0; round < kFitRounds; ++round) {
    count(kFitPasses);
    if (!fit_.start(product_, *far) || !pass_from_right(true)) return false;
    if (fit_.gain() < kLeastFitGain) break;
  }
  return true;
}

bool Stepper::pass_from_right(bool fits) {
  count(1);
  right_.resize(std::max(right_.size(), product_.size() + 1));
  gram_.start(product_, Side::kRight);
  right_[product_.size()] = gram_.norms();
  for (std::size_t p = product_.size(); p-- > 0;) {
    const bool weighed = fits && product_[p].writes ? fit_.improve(gram_) : product_.weigh(p);
    if (!weighed || !gram_.advance(Gram::Scale::kNormalise)) return false;
    right_[p] = gram_.norms();
  }
  return true;
}

double Stepper::log_norm() const {
  return product_.log_scale().value() + std::log(right_[0].norms(0, 0));
}

NormBound Stepper::norm_bound() const {
  return {product_.log_scale(), up(up(right_[0].norms(0, 0))), product_.slack()};
}

double Stepper::rounding() const {
  long roundings = 0;
  for (std::size_t p = 0; p < product_.size(); ++p) roundings += product_.roundings(p);
  return gamma(roundings);
}

std::optional<Message> Stepper::compress(const Truncation& truncation) {
  count(truncation.checked ? kCheckedPasses : kCompressPasses);
  std::optional<Message> message =
      compressor_.compress(product_, right_, truncation, compression_bytes_ + free_);
  too_wide_ = !take(compression_bytes_, compressor_.bytes());
  if (message) message->slack = old_slack_ + product_.slack();
  return message;
}

Ending Stepper::failure() const {
  if (run_.stopped()) return Ending::kStopped;
  return too_wide_ ? Ending::kOutOfMemory : Ending::kLoose;
}

bool Stepper::take(double& taken, double bytes) {
  const double more = std::max(bytes - taken, 0.0);
  if (more > free_) return false;
  free_ -= more;
  taken += more;
  return true;
}

void Stepper::count(double passes) {
  const double work = passes * product_.gram_work();
  work_ += work;
  run_.count(work);
}

}  // namespace spinbound
