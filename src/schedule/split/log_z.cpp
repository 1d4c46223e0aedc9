// ln Z is the sum over the parts that hang on none, each of which is a sum over its cases.
#include "base/numeric/functions.hpp"
#include "schedule/split/split.hpp"

namespace spinbound {
namespace {

class LogZSplit : public Split {
 public:
  LogZSplit(LogZTargets& targets, SplitRequest request)
      : Split(targets, std::move(request)), targets_(targets) {}

 private:
  [[nodiscard]] double weights_goal() const override {
    return 0.99 * targets_.share_of(targets_.goal());
  }

  void pose(std::uint32_t part, std::size_t /*which*/, Problem problem) override {
    pose_log_z(part, std::move(problem));
  }

  /// Of a part that hangs on none.
  [[nodiscard]] Interval log_z(std::uint32_t part, Trust trust) const {
    Interval own = weight_of(part, 0, trust);
    for (std::size_t which = 1; which < parts_[part].cases(); ++which) {
      own = log_sum_exp(own, weight_of(part, which, trust));
    }
    return own;
  }

  [[nodiscard]] Interval log_z(Trust trust) const {
    Sum total;
    for (std::uint32_t part = 0; part < parts_.size(); ++part) {
      if (!parts_[part].hangs()) total.add(log_z(part, trust));
    }
    return total.bounds();
  }

  /// The errors of annealed components are independent, so they add up in squares.
  [[nodiscard]] double standard_error() const {
    double squares = 0;
    double others = 0;
    for (std::uint32_t part = 0; part < parts_.size(); ++part) {
      if (parts_[part].hangs()) continue;
      const double error = log_z(part, kEstimated).width() / 2;
      const Tasks& cases = sites_[part].weights;
      if (cases.size() == 1 && cases[0]->as<LogZTargets>().monte_carlo().exists()) {
        squares += error * error;
      } else {
        others += error;
      }
    }
    return std::sqrt(squares) + others;
  }

  double merge() override {
    if (!have_all_started()) return kInfinity;
    const Interval certain = log_z(kCertain);
    const Interval likely = log_z(kLikely);
    targets_.tighten(certain);
    if (likely.width() < certain.width()) targets_.tighten_likely(likely);
    targets_.suggest(log_z(kGuessed).middle(), likely.width());
    const Annealing annealing = annealing_of_weights();
    if (!annealing.is_used) return likely.width();
    const Estimate estimate{log_z(kGuessed).middle(), standard_error(), annealing.is_settled};
    targets_.take_estimate(estimate, Origin::kParts);
    return run_.is_approximate() ? 2 * estimate.error : likely.width();
  }

  LogZTargets& targets_;
};

}  // namespace

std::shared_ptr<Split> make_split(LogZTargets& targets, SplitRequest request) {
  return std::make_shared<LogZSplit>(targets, std::move(request));
}

}  // namespace spinbound
