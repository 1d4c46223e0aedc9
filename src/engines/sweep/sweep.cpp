#include "engines/sweep/sweep.hpp"

namespace spinbound {
namespace {

/// Up to this cost for each spin, a longer gauge is a last resort.
constexpr double kLongerGaugeCost = 3;
/// The levels of plain passes after this one only polish an estimate.
constexpr std::size_t kLastSettlingLevel = 2;
/// Of plain passes that do not agree, before the next level is tried.
constexpr int kRoundsPerLevel = 3;
/// Of the work of a round, from level to level.
constexpr double kLevelGrowth = 4;
/// The first round has beta times the mean |J| just above this.
constexpr double kWarmCoupling = 1;
/// Of an envelope for samples.
constexpr double kSamplingExcess = 0.15;
/// Of one for ln Z.
constexpr double kLogZExcess = 0.7;
/// For marginals, the excess gets this share of the goal.
constexpr double kExcessShare = 0.8;
/// Each of two envelopes that meet halfway gets this share. One of them usually takes less.
constexpr double kHalfwayShare = 0.3;
/// If they miss the goal by more than this factor, they are not tried again.
constexpr double kMostHalfwayMiss = 30;
/// More than the relative rounding of their product, for each layer of a square lattice.
constexpr double kProductRounding = 1e-8;
/// An envelope, in plain rounds, for each unit of its difficulty.
constexpr double kEnvelopeRounds = 0.28;
/// In plain rounds, as are the next two.
constexpr double kLongestEnvelopeStep = 4;
constexpr double kCertificateRounds = 0.5;
/// Of the certificate and the weighing of edges together.
constexpr double kEdgesRounds = 1.5;
/// The passes for events meet this often in the work of a plain round.
constexpr double kBeatsPerRound = 64;

// The shares of the memory that the passes before have left.
constexpr double kEnvelopeShare = 0.7;
constexpr double kCertificateShare = 0.9;
/// Passes that overlap hold half as many messages, and leave room for weighing events.
constexpr double kOverlapShare = 0.5;

double mean_coupling(const Graph& graph) {
  double total = 0;
  for (const double coupling : graph.coupling) total += std::abs(coupling);
  return total / static_cast<double>(graph.coupling.size() + 1);
}

}  // namespace

Sweep::Sweep(const Graph& graph, std::vector<Frontiers> headings, const SweepGoal& goal, Run& run)
    : graph_(graph),
      headings_(std::move(headings)),
      goal_(goal),
      run_(run),
      tuning_(run.tuning<SweepTuning>()),
      wanted_{State(goal.use == Use::kEvents ? graph.size() : 0, 1)} {
  if (Frontiers longer = headings_.front(); longer.cost <= kLongerGaugeCost * graph.size()) {
    longer.span = 2;
    longer.cost *= 8;
    if (Layers(graph, longer.lines, longer.span).is_valid()) headings_.push_back(std::move(longer));
  }
  take_next_heading();
}

void Sweep::take_next_heading() {
  const Frontiers& frontiers = headings_.front();
  forget_proof();
  plain_.reset();
  layers_ = std::make_unique<Layers>(graph_, frontiers.lines, frontiers.span);
  plain_ = std::make_unique<PlainPasses>(*layers_, run_);
  round_work_ = frontiers.cost * tuning_.round_per_site;
  level_ = rounds_ = failures_ = 0;
  layout_ = Layout::kHalfway;
  caution_ = 1;
  last_width_ = kInfinity;
  stage_ = Stage::kSettling;
  headings_.erase(headings_.begin());
}

double Sweep::next_beta() const {
  if (plain_->beta() > 0) return std::min(goal_.beta, plain_->beta() * kCooling);
  // A first pass at a low temperature can be far off.
  const double steps =
      std::log(goal_.beta * mean_coupling(graph_) / kWarmCoupling) / std::log(kCooling);
  return steps < 1 ? goal_.beta : goal_.beta * 1.001 / std::pow(kCooling, std::floor(steps));
}

double Sweep::log_leverage() const {
  return std::min(std::ranges::max(plain_->forward().log_leverage),
                  std::ranges::max(plain_->backward().log_leverage));
}

double Sweep::envelope_work() const {
  if (halfway_) return halfway_->work_left();
  if (pass_) return pass_->work_to(0);
  const double difficulty = rounds_ > 0 ? envelope_difficulty(*layers_, plain_->backward()) : 2;
  return kEnvelopeRounds * round_work_ * (difficulty + 2);
}

double Sweep::certificate_work() const {
  if (goal_.use != Use::kEvents) return kCertificateRounds * round_work_;
  const double rounds = wanted_.edges ? kEdgesRounds : kCertificateRounds;
  return rounds * round_work_ * (two_way_ ? two_way_->share_left() : 1);
}

double Sweep::next_work() const {
  if (stage_ == Stage::kEnveloping) return std::min(envelope_work(), round_work_);
  return stage_ == Stage::kCertifying ? certificate_work() : round_work_;
}

double Sweep::work_to_proof() const {
  if (stage_ > Stage::kProved) return kInfinity;
  double work = certificate_work();
  if (stage_ <= Stage::kEnveloping) work += envelope_work();
  if (stage_ == Stage::kSettling) {
    const double cooling = std::log(goal_.beta / next_beta()) / std::log(kCooling);
    work += round_work_ * (cooling + std::max(2 - rounds_, 1));
  }
  return work;
}

double Sweep::fixed_bytes() const {
  return plain_->bytes() + (goal_.use == Use::kEvents ? Chances::bytes(graph_, wanted_) : 0);
}

double Sweep::bytes_held() const {
  if (!plain_) return 0;
  if (two_way_) return goal_.bytes;
  if (halfway_ && halfway_->has_met()) return fixed_bytes() + halfway_->bytes();
  if (pass_ || halfway_) return fixed_bytes() + kEnvelopeShare * spare_bytes();
  return (chances_ ? fixed_bytes() : plain_->bytes()) + envelope_.bytes();
}

void Sweep::advance(double budget) {
  assert(stage_ != Stage::kProved && stage_ != Stage::kEnded);
  if (stage_ == Stage::kSettling) return settle();
  if (stage_ == Stage::kEnveloping) return continue_envelope(budget);
  if (stage_ == Stage::kCertifying) return certify_envelope();
  polish();
}

bool Sweep::take_round(double excess) {
  const PlainLevel& level = tuning_.levels[level_];
  const double start = run_.work();
  const Ending ending =
      plain_->round({next_beta(), level.tolerance, level.bond, excess, goal_.bytes});
  round_work_ = run_.work() - start;
  if (ending == Ending::kReached) return true;
  plain_.reset();
  ending_ = std::max(ending_, ending);
  return false;
}

void Sweep::settle() {
  if (!take_round(kPlainExcess)) return give_up_heading();
  if (!has_estimate()) return;
  // Where most layers have too much leverage, the cause is their entropy, and nothing will help.
  std::vector<double> leverages = plain_->backward().log_leverage;
  leverages.resize(rounds_ == 0 ? leverages.size() / 2 + 1 : leverages.size());
  std::sort(leverages.begin(), leverages.end());
  if (leverages[leverages.size() / 2] > tuning_.most_leverage) {
    headings_.clear();
    return give_up_heading();
  }
  if (++rounds_ < 2) return;
  if (plain_->disagreement() <= tuning_.agreement) {
    choose_direction();
    return log_leverage() <= tuning_.most_leverage ? start_envelope() : give_up_heading();
  }
  if (rounds_ % kRoundsPerLevel != 0) return;
  if (level_ == kLastSettlingLevel) return give_up_heading();
  ++level_;
}

void Sweep::polish() {
  const bool can_go_on = take_round(0) && plain_->disagreement() > goal_.width / 10;
  if (!can_go_on || ++level_ == tuning_.levels.size()) stage_ = Stage::kEnded;
  round_work_ *= kLevelGrowth;
}

void Sweep::choose_direction() {
  if (envelope_difficulty(*layers_, plain_->forward()) <
      envelope_difficulty(*layers_, plain_->backward())) {
    layers_->reverse();
    plain_->reverse();
  }
}

void Sweep::forget_proof() {
  two_way_.reset();
  halfway_.reset();
  pass_.reset();
  chances_.reset();
  envelope_ = {};
  certificate_ = {};
}

void Sweep::start_envelope() {
  stage_ = Stage::kEnveloping;
  forget_proof();
}

void Sweep::start_proof() {
  if (halfway_ && !(2 * halfway_->least_width() < goal_.width)) return start_next_layout();
  if (goal_.use != Use::kLogZ || (envelope_.messages.empty() && !halfway_)) return start_envelope();
  stage_ = Stage::kCertifying;
}

ProofRequest Sweep::certificate_request(double bytes) const {
  const double share = goal_.use == Use::kEvents ? (1 - kExcessShare) / 2 : 0.5;
  return {goal_.use, share * caution_ * goal_.width, tuning_.max_bond, kCertificateShare * bytes};
}

bool Sweep::can_meet_halfway() const {
  if (goal_.use == Use::kSamples ||
      layers_->size() < std::max(tuning_.halfway_layers, HalfwayProof::kLeastLayers))
    return false;
  // Both ways, the excess must stay within the width.
  double floor = 0;
  for (std::uint32_t layer = 0; layer < layers_->size(); ++layer) {
    const double leverage = std::exp(
        std::max(plain_->forward().log_leverage[layer], plain_->backward().log_leverage[layer]));
    floor += std::max(tuning_.finest_tolerance * leverage, kProductRounding);
  }
  if (!(floor < goal_.width)) return false;
  if (goal_.use == Use::kLogZ) return goal_.is_final;
  return !wanted_.edges &&
         envelope_bytes(*layers_, plain_->backward()) < kOverlapShare * spare_bytes();
}

void Sweep::make_passes() {
  if (layout_ == Layout::kHalfway && !can_meet_halfway()) layout_ = Layout::kTwoWay;
  if (layout_ == Layout::kTwoWay && goal_.use != Use::kEvents) layout_ = Layout::kInTurn;
  if (layout_ == Layout::kHalfway) {
    const ProofRequest request{goal_.use, kHalfwayShare * caution_ * goal_.width, tuning_.max_bond,
                               kEnvelopeShare * spare_bytes() / 2};
    halfway_ = std::make_unique<HalfwayProof>(*layers_, *plain_, request, run_);
    return;
  }
  // A proof for edges may be followed by a colder round, which fits its gauges to those chains.
  if (goal_.use == Use::kEvents && !wanted_.edges) plain_->drop_backward_chains();
  // Only events need a whole envelope to be very close to Z.
  double excess = kExcessShare * goal_.width;
  if (goal_.use != Use::kEvents) {
    excess = goal_.use == Use::kLogZ ? kLogZExcess : kSamplingExcess;
  }
  const double room = (layout_ == Layout::kTwoWay ? kOverlapShare : 1) * spare_bytes();
  const ProofRequest request{goal_.use, excess * caution_, tuning_.max_bond, kEnvelopeShare * room};
  pass_ = std::make_unique<EnvelopePass>(*layers_, *plain_, request, run_);
  if (layout_ == Layout::kTwoWay) make_two_way(room - request.bytes);
}

void Sweep::make_two_way(double bytes) {
  two_way_ = std::make_unique<TwoWayProof>(*layers_, *plain_, *pass_, certificate_request(bytes),
                                           wanted_, round_work_ / kBeatsPerRound, run_);
}

void Sweep::start_next_layout() {
  assert(layout_ != Layout::kInTurn);
  if (layout_ == Layout::kHalfway) caution_ = 1;
  layout_ = layout_ == Layout::kHalfway ? Layout::kTwoWay : Layout::kInTurn;
  last_width_ = kInfinity;
  start_envelope();
}

void Sweep::continue_envelope(double budget) {
  const double work = std::min(std::max(budget, next_work()), kLongestEnvelopeStep * round_work_);
  if (!pass_ && !halfway_) make_passes();
  const Ending ending = halfway_   ? halfway_->advance(work)
                        : two_way_ ? two_way_->advance(work)
                                   : pass_->advance(work);
  if (ending == Ending::kOverBudget) return;
  if (ending != Ending::kReached) return fall_back(ending);
  stage_ = Stage::kCertifying;
  if (halfway_) return;
  if (goal_.use != Use::kEvents) {
    envelope_ = std::exchange(pass_, nullptr)->take();
  } else if (!two_way_) {
    make_two_way(spare_bytes() - pass_->envelope().bytes());
  }
}

void Sweep::certify_envelope() {
  const Ending ending = halfway_   ? certify_halfway()
                        : two_way_ ? certify_two_way()
                                   : certify_in_turn();
  if (ending != Ending::kReached) return fall_back(ending);
  stage_ = Stage::kProved;
}

Ending Sweep::certify_halfway() {
  ProofRequest each = certificate_request((goal_.bytes - bytes_held()) / 2);
  each.aim /= 2;
  if (goal_.use == Use::kEvents)
    chances_ = std::make_unique<Chances>(*layers_, plain_->beta(), wanted_, true, run_);
  const Ending ending = halfway_->certify(each, chances_.get());
  certificate_ = halfway_->certificate();
  if (chances_) halfway_.reset();
  return ending;
}

Ending Sweep::certify_two_way() {
  if (const Ending ending = two_way_->finish(); ending != Ending::kReached) return ending;
  certificate_ = two_way_->certificate();
  chances_ = std::make_unique<Chances>(std::exchange(two_way_, nullptr)->take_chances());
  pass_.reset();
  return Ending::kReached;
}

Ending Sweep::certify_in_turn() {
  CertificatePass pass(*layers_, *plain_, envelope_,
                       certificate_request(goal_.bytes - bytes_held()), run_);
  const Ending ending = pass.advance();
  if (ending == Ending::kReached) certificate_ = pass.conclude();
  return ending;
}

bool Sweep::is_at_rounding_floor() const {
  const double floor = tuning_.finest_tolerance * std::exp(log_leverage());
  return goal_.use == Use::kEvents && floor > goal_.width;
}

void Sweep::judge(double width) {
  assert(stage_ == Stage::kProved);
  const double last = std::exchange(last_width_, width);
  if (width <= goal_.width) {
    ending_ = Ending::kReached;
    stage_ = Stage::kEnded;
  } else if (layout_ == Layout::kHalfway) {
    caution_ *= std::max(goal_.width / width / 2, 1e-3);
    const bool is_near = width < std::min(last / 2, kMostHalfwayMiss * goal_.width);
    is_near ? start_proof() : start_next_layout();
  } else if (!(certificate_.excess < std::log(tuning_.runaway))) {
    fall_back(Ending::kLoose);
  } else if (certificate_.was_hasty) {
    start_next_layout();
  } else if (width < last / 2 && goal_.width > 2 * certificate_.slack && !is_at_rounding_floor()) {
    caution_ *= std::max(goal_.width / width / 2, 1e-3);
    start_proof();
  } else if (goal_.width > 2 * certificate_.slack && !headings_.empty()) {
    take_next_heading();
  } else {
    ending_ = goal_.width > 2 * certificate_.slack ? Ending::kLoose : Ending::kRounding;
    stage_ = width < 1 ? Stage::kEnded : Stage::kPolishing;
  }
}

void Sweep::aim(const SweepGoal& goal) {
  assert(plain_ && goal.beta >= goal_.beta && goal.use == goal_.use);
  const bool cools = goal.beta > goal_.beta;
  goal_ = goal;
  caution_ = 1;
  last_width_ = kInfinity;
  ending_ = Ending::kLoose;
  if (!cools) return start_proof();
  start_envelope();
  // The colder it is, the worse a gauge fits, and the finer the passes must be to keep up.
  if (plain_->disagreement() > tuning_.agreement) level_ = std::min(level_ + 1, kLastSettlingLevel);
  stage_ = Stage::kSettling;
  rounds_ = failures_ = 0;
}

void Sweep::fall_back(Ending why) {
  const bool blames_layout = why == Ending::kOutOfMemory
                                 ? layout_ != Layout::kInTurn
                                 : why == Ending::kLoose && layout_ == Layout::kHalfway;
  if (blames_layout) return start_next_layout();
  ending_ = std::max(ending_, why);
  forget_proof();
  if (why != Ending::kLoose || ++failures_ > 1) return give_up_heading();
  // Most likely the plain passes missed something, and led the gauges astray.
  level_ = std::min(level_ + 1, kLastSettlingLevel);
  rounds_ = 0;
  last_width_ = kInfinity;
  stage_ = Stage::kSettling;
}

void Sweep::give_up_heading() {
  if (!headings_.empty() && !run_.stopped()) return take_next_heading();
  stage_ = has_estimate() ? Stage::kPolishing : Stage::kEnded;
}

}  // namespace spinbound
