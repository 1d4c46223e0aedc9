// The sweep of one graph, from its frontiers to a proof, in steps that a scheduler can interleave.
//
//   settle    plain passes, from a warm start down to the goal's beta, until the layers agree
//   envelope  a pass that bounds the true message from above, or two that meet halfway
//   certify   a pass the other way, whose errors that envelope bounds
//
// If the proof falls short, it tries finer tolerances, then larger plain passes, then frontiers
// that run the other way, and then a gauge that spans three sites. If no proof is in sight it
// polishes the estimate, and ends.
// See Schollwöck, "The density-matrix renormalization group in the age of matrix product states"
// (2011), for the compression of such messages.
#pragma once

#include "engines/sweep/frontiers.hpp"
#include "engines/sweep/halfway_proof.hpp"
#include "engines/sweep/tuning.hpp"
#include "engines/sweep/two_way_proof.hpp"

namespace spinbound {

/// See PlainRound::excess.
inline constexpr double kPlainExcess = 1e-3;
/// The factor by which beta rises from round to round.
inline constexpr double kCooling = 1.4;

struct SweepGoal {
  Use use;
  /// Of ln Z or of each probability. For samples, ln of the proposals that one may take.
  double width;
  double bytes;
  double beta = 1;
  bool is_final = true;  ///< Whether no far smaller width is expected to follow.
};

class Sweep {
 public:
  enum class Stage : std::uint8_t {
    kSettling,
    kEnveloping,
    kCertifying,
    kProved,  ///< It waits for judge().
    kPolishing,
    kEnded,
  };

  /// `headings` are the frontiers to try, best first. The graph must outlive this object.
  Sweep(const Graph& graph, std::vector<Frontiers> headings, const SweepGoal& goal, Run& run);

  [[nodiscard]] Stage stage() const { return stage_; }
  /// Why it has ended.
  [[nodiscard]] Ending ending() const { return ending_; }
  [[nodiscard]] const SweepGoal& goal() const { return goal_; }

  /// Forecasts: of the next step, and of all up to the next proof, which may be infinite.
  [[nodiscard]] double next_work() const;
  [[nodiscard]] double work_to_proof() const;

  /// Of the last round of plain passes.
  [[nodiscard]] double round_work() const { return round_work_; }
  /// What it keeps between steps. An unfinished envelope counts as all that it may take.
  [[nodiscard]] double bytes_held() const;
  /// Changes the goal's memory, for the passes that are still to begin.
  void set_bytes(double bytes) { goal_.bytes = bytes; }
  /// For Use::kEvents. It holds for the proofs that are still to begin.
  void set_wanted(WantedChances wanted) { wanted_ = std::move(wanted); }

  /// Takes the next step. An envelope goes on for about `budget`.
  void advance(double budget);

  /// Takes the width that the proof gave. Unless that meets the goal, it prepares another try.
  void judge(double width);
  /// Goes on to a smaller width, or a larger beta.
  void aim(const SweepGoal& goal);

  [[nodiscard]] const Layers& layers() const { return *layers_; }
  /// Whether the plain passes hold a whole round at the goal's beta.
  [[nodiscard]] bool has_estimate() const { return plain_ && plain_->beta() == goal_.beta; }
  [[nodiscard]] const PlainPasses& plain() const { return *plain_; }
  /// The largest of any layer, in the better direction.
  [[nodiscard]] double log_leverage() const;
  /// At kProved, for Use::kSamples.
  [[nodiscard]] Envelope& envelope() { return envelope_; }
  /// At kProved.
  [[nodiscard]] const Certificate& certificate() const { return certificate_; }
  /// For Use::kEvents.
  [[nodiscard]] const Chances& chances() const { return *chances_; }
  /// Guesses, from the plain passes.
  [[nodiscard]] Chances guess_chances() const { return {*layers_, *plain_, wanted_, run_}; }

 private:
  /// How the passes of a proof are laid out. Each is the fallback of the one before.
  enum class Layout : std::uint8_t {
    kHalfway,  ///< See HalfwayProof.
    kTwoWay,   ///< See TwoWayProof. It is for events alone, and takes the least memory.
    kInTurn,   ///< One envelope, and then its certificate.
  };

  void take_next_heading();
  [[nodiscard]] double next_beta() const;
  /// Returns whether it succeeded.
  bool take_round(double excess);
  void settle();
  void polish();
  /// Turns the layers round, if that makes the envelope easier.
  void choose_direction();
  void forget_proof();
  void start_envelope();
  /// For ln Z, a whole envelope that is at hand serves any width.
  void start_proof();
  [[nodiscard]] bool can_meet_halfway() const;
  void make_passes();
  void make_two_way(double bytes);
  /// Tries the same proof again, in the next layout.
  void start_next_layout();
  void continue_envelope(double budget);
  [[nodiscard]] ProofRequest certificate_request(double bytes) const;
  void certify_envelope();
  Ending certify_halfway();
  Ending certify_two_way();
  Ending certify_in_turn();
  /// Tries the next resort, after a failure of this kind.
  void fall_back(Ending why);
  void give_up_heading();
  /// Whether no tolerance would bring the envelope close enough.
  [[nodiscard]] bool is_at_rounding_floor() const;
  [[nodiscard]] double envelope_work() const;
  [[nodiscard]] double certificate_work() const;
  /// What the plain passes and the chances take...
  [[nodiscard]] double fixed_bytes() const;
  /// ...and what they leave.
  [[nodiscard]] double spare_bytes() const { return goal_.bytes - fixed_bytes(); }

  const Graph& graph_;
  std::vector<Frontiers> headings_;  // Those that are still untried, in order.
  SweepGoal goal_;
  Run& run_;
  const SweepTuning& tuning_;
  Stage stage_ = Stage::kSettling;
  Ending ending_ = Ending::kLoose;
  WantedChances wanted_;  // See set_wanted().

  // For the present heading; take_next_heading() sets these together.
  std::unique_ptr<Layers> layers_;
  std::unique_ptr<PlainPasses> plain_;  // Null after a round has failed.
  std::size_t level_ = 0;               // Of the plain passes.
  int rounds_ = 0;                      // At the goal's beta.
  int failures_ = 0;                    // Of envelopes.
  Layout layout_ = Layout::kHalfway;    // Of the present proof; no earlier one is tried again.
  double round_work_ = 0;               // Of the last round, or a forecast of the first.

  // For the present goal.
  double caution_ = 1;                     // Tolerances aim at this share of its width.
  double last_width_ = kInfinity;          // Of the last proof.
  std::unique_ptr<EnvelopePass> pass_;     // While an envelope is unfinished.
  std::unique_ptr<TwoWayProof> two_way_;   // For events, while that pass or the certificate is.
  std::unique_ptr<HalfwayProof> halfway_;  // In place of those two. For ln Z, it is kept.
  Envelope envelope_;
  Certificate certificate_;
  std::unique_ptr<Chances> chances_;  // Of the last proof for events.
};

}  // namespace spinbound
