#include "methods/pfaffian/pfaffian_solver.hpp"

#include <fmt/core.h>

#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

/// For each spin and arc, with the dissection.
constexpr double kEmbeddingWork = 1200;
constexpr double kEmbeddingBytes = 150;

// The bits that a sum is expected to lose.
constexpr double kLevelBits = 6;            // To each level of the dissection...
constexpr double kLevelBitsGrowth = 0.28;   // ...and this much more for each level in all.
constexpr double kUnfrustratedShare = 0.8;  // Of those, if no coupling is frustrated.
constexpr double kDescentFactor = 1.6;      // On those, with the way down.
constexpr double kColdBits = 8;             // For each unit of beta times the frustration.
constexpr double kSpareBits = 6;

}  // namespace

bool PfaffianSolver::may_apply(const Targets& targets) {
  const Graph& graph = targets.graph();
  return !targets.run().is_automatic() ||
         (graph.to.size() <= std::size_t{6} * graph.size() && !has_fields_throughout(graph));
}

PfaffianSolver::PfaffianSolver(const Targets& targets, WallSum::Keeps keeps)
    : run_(targets.run()),
      tuning_(run_.tuning<PfaffianTuning>()),
      targets_(targets),
      keeps_(keeps) {}

double PfaffianSolver::expected_loss() const {
  // A few strong couplings can make the guess far too high, so the first sum is modest.
  constexpr double kMostColdBitsAtFirst = 600;
  const Surface::Effort& effort = surface_->effort();
  const double levels = effort.levels * (kLevelBits + kLevelBitsGrowth * effort.levels) *
                        (effort.frustration > 0 ? 1 : kUnfrustratedShare) *
                        (keeps_ == WallSum::Keeps::kPatches ? kDescentFactor : 1);
  const double cold = kColdBits * effort.frustration * beta_;
  return kSpareBits + levels + (beta_ == 1 ? std::min(cold, kMostColdBitsAtFirst) : cold);
}

WallSum::Request PfaffianSolver::request() const {
  const double wanted = expected_loss() + more_bits_.value_or(0) - std::log2(accuracy());
  const double most = std::min(tuning_.most_bits, more_bits_ ? kInfinity : tuning_.first_bits);
  return {beta_, Precision::with_bits(std::min(wanted, most)), keeps_, bytes(), run_.threads()};
}

double PfaffianSolver::sum_work() const {
  return WallSum::work(*surface_, beta_, request().precision);
}

Forecasts PfaffianSolver::forecast() const {
  if (ending() != Ending::kLoose || ending_) return {};
  if (!surface_)
    return {{"embedding", kEmbeddingWork * targets_.graph().extent(), kInfinity, kInfinity,
             tuning_.embedding_odds}};
  const double sum = sum_work();
  return {{"summing over walls", sum * sums_in_step(), targets_.goal(), sum * sums_to_goal()}};
}

Ending PfaffianSolver::ending() const {
  const double needed =
      surface_ ? WallSum::bytes(*surface_, request()) : kEmbeddingBytes * targets_.graph().extent();
  return ending_.value_or(needed > bytes() ? Ending::kOutOfMemory : Ending::kLoose);
}

void PfaffianSolver::embed_graph() {
  const Graph& graph = targets_.graph();
  const std::optional<Embedding> embedding = embed(graph, Ghost::kForFields, run_);
  if (run_.stopped()) return;
  if (!embedding) {
    // Only a user who has named the method is told why.
    if (run_.is_automatic()) return end(Ending::kLoose);
    const bool is_field = !has_no_fields(graph) && embed(graph, Ghost::kNone, run_);
    return end(is_field ? Ending::kFieldInside : Ending::kNoEmbedding);
  }
  surface_ = std::make_shared<Surface>(*embedding, run_);
  run_.count(kEmbeddingWork / 2 * graph.extent());
  start();
}

void PfaffianSolver::advance(std::string_view /*step*/, double /*budget*/) {
  if (!surface_) return embed_graph();
  auto sum = std::make_unique<WallSum>(*surface_, request(), run_);
  if (run_.is_traced()) {
    run_.trace(fmt::format("{:<12} {:.0f} bits at beta {:.3g} leave {:.2g}", "pfaffian",
                           request().precision.bits(), beta_, sum->precision_width()));
  }
  if (sum->arithmetic().lacked_memory) return end(Ending::kOutOfMemory);
  use(std::move(sum));
}

void PfaffianSolver::fall_short(double width) {
  const Precision used = request().precision;
  // A larger width does not tell how much is lacking.
  const bool is_telling = width < 0.1;
  const bool is_stuck = is_telling && 2 * width > std::exchange(last_width_, width);
  // The weight of a broken edge has to show in the digits.
  const double least = 2 * beta_ * surface_->effort().strongest_broken / kLn2.hi;
  const double most = std::min(tuning_.most_bits, Precision{Precision::kMostFractionBits}.bits());
  if (is_stuck) return end(Ending::kRounding);
  if (std::max(least, used.bits()) >= most)
    return end(run_.is_automatic() ? Ending::kLoose : Ending::kTooCold);
  const double lacking = is_telling ? std::max(std::log2(width / accuracy()), 0.0) + kSpareBits
                                    : 0.6 * used.bits() + 30;
  more_bits_ = used.bits() + lacking - expected_loss() + std::log2(accuracy());
}

}  // namespace spinbound
