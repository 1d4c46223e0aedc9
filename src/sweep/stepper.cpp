#include "sweep/stepper.hpp"

namespace spinbound {
namespace {

/// A fit keeps the Gram matrices of half of the cuts, with room left over from earlier steps.
constexpr double kFitBytesPerEntry = 8;

}  // namespace

bool Stepper::apply(std::uint32_t from, std::uint32_t to, const Message& old, LayerTable gauge,
                    const FarSide* far) {
  if (run_.should_stop() || !product_.start(from, to, beta_, old, std::move(gauge))) return false;
  old_slack_ = old.slack;
  // A third of the memory each goes to the matrices of one cut, to a fit, and to a compression.
  const Product::GramEntries entries = product_.gram_entries();
  too_wide_ = 4 * sizeof(double) * entries.widest_cut > bytes_ / 3;
  if (too_wide_ || entries.widest_cut > run_.tuning().sweep.widest_cut) return false;
  if (far == nullptr || kFitBytesPerEntry * entries.all_cuts > bytes_ / 3)
    return pass_from_right(false);
  const SweepTuning& tuning = run_.tuning().sweep;
  for (int round = 0; round < tuning.fit_rounds; ++round) {
    count(tuning.fit_passes);
    if (!fit_.start(product_, *far) || !pass_from_right(true)) return false;
    if (fit_.gain() < tuning.least_fit_gain) break;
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

std::optional<Message> Stepper::compress(const Truncation& truncation) {
  const SweepTuning& tuning = run_.tuning().sweep;
  count(truncation.checked ? tuning.checked_passes : tuning.compress_passes);
  std::optional<Message> message = compressor_.compress(product_, right_, truncation, bytes_ / 3);
  too_wide_ = compressor_.bytes() > bytes_ / 3;
  if (message) message->slack = old_slack_ + product_.slack();
  return message;
}

Ending Stepper::failure() const {
  if (run_.stopped()) return Ending::kStopped;
  return too_wide_ ? Ending::kOutOfMemory : Ending::kLoose;
}

void Stepper::count(double passes) {
  const double work = passes * product_.gram_work(run_.rates());
  work_ += work;
  run_.count(work);
}

}  // namespace spinbound
