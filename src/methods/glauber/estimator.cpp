#include "methods/glauber/estimator.hpp"

#include "methods/glauber/first_flip.hpp"
#include "methods/pilot.hpp"

namespace spinbound {
namespace {

/// Of one confidence interval.
constexpr double kChernoffWork = 2000;

}  // namespace

Estimator::Estimator(std::shared_ptr<const Mixture> mixture, MarginalTargets& targets,
                     Scheduler& scheduler)
    : mixture_(std::move(mixture)), targets_(targets), scheduler_(scheduler), run_(targets.run()) {}

Checkpoints Estimator::checkpoints() const {
  if (checkpoints_) return *checkpoints_;
  const double rounding = max_sample_distance(targets_.graph().size());
  const double width = (targets_.goal() - unknown()) * 0.999 / sampled() - 2 * rounding;
  return {scheduler_.next_risk(), static_cast<double>(targets_.open().size()),
          std::max(width, 1e-9)};
}

double Estimator::pilot_work() const {
  const double guess = targets_.graph().extent() * kGuessedDrawWork;
  return std::max(piloted_, kFirstPilot * guess);
}

Forecasts Estimator::forecast() const {
  if (ending_ != Ending::kOverBudget || targets_.is_done()) return {};
  const Checkpoints next = checkpoints();
  const double draw = ready_ ? source_->work_per_draw() : pilot_work() / kFirstPilot;
  const double each = draw + targets_.graph().size() + static_cast<double>(targets_.open().size());
  const double to_goal = static_cast<double>(next.last() - drawn_) * each;
  // The first checkpoints are too small to show what samples can do.
  const double samples = std::max(static_cast<double>(next.samples()), 1e3);
  const double width = unknown() + sampled() * std::sqrt(2 * next.exponent() / samples);
  if (!ready_) return {{"drawing a pilot", pilot_work(), width, pilot_work() + to_goal}};
  return {{"sampling", static_cast<double>(next.samples() - drawn_) * each, width, to_goal}};
}

void Estimator::advance(std::string_view /*step*/, double /*budget*/) {
  if (!ready_) return run_pilot();
  if (!checkpoints_) begin();
  draw_to_checkpoint(checkpoints_.value());
}

void Estimator::run_pilot() {
  if (!source_) {
    source_ = mixture_ ? first_flip_source(targets_.graph(), *mixture_, run_)
                       : scheduler_.samples_of(targets_.graph(), run_, kInfinity);
  }
  const Ending ending = source_->prepare(pilot_work());
  piloted_ += pilot_work();
  ready_ = ending == Ending::kReached;
  if (!ready_) ending_ = ending;
}

void Estimator::begin() {
  checkpoints_ = checkpoints();
  seed_ = scheduler_.take_risk().seed;
  // The open questions are some of the mixture's, in the same order.
  std::uint32_t row = 0;
  for (const std::uint32_t question : targets_.open()) {
    while (mixture_ && mixture_->questions.at(row) != question) ++row;
    counts_.push_back({question, row});
  }
}

void Estimator::draw_to_checkpoint(Checkpoints& checkpoints) {
  const std::span<const Question> questions = targets_.questions();
  const auto count_hits = [&](std::span<const std::int8_t> state) {
    for (Count& count : counts_) {
      const Question& question = questions[count.question];
      count.hits += state[question.u] == (question.is_pair() ? state[question.v] : 1) ? 1 : 0;
    }
  };
  const Drawn more = source_->draw(seed_, checkpoints.samples() - drawn_, count_hits);
  run_.count(static_cast<double>(more.count * (counts_.size() + targets_.graph().size())));
  if (more.ending != Ending::kReached) {
    ending_ = more.ending;
    return;
  }
  drawn_ += more.count;

  const double rounding = max_sample_distance(targets_.graph().size());
  for (const Count& count : counts_) {
    const auto whole = [&](Interval part) {
      return mixture_ ? mixture_->answer(count.row, part) : part;
    };
    const Interval share = chernoff_interval(count.hits, drawn_, checkpoints.exponent());
    const double mean = static_cast<double>(count.hits) / static_cast<double>(drawn_);
    targets_.tighten_likely(count.question, whole(share.widened(rounding)),
                            whole(Interval::exactly(mean)).middle());
    if ((&count - counts_.data()) % 1024 == 1023 && run_.should_stop()) break;
  }
  run_.count(static_cast<double>(counts_.size()) * kChernoffWork);
  targets_.update();
  if (checkpoints.is_last()) ending_ = Ending::kRounding;
  checkpoints.advance();
}

}  // namespace spinbound
