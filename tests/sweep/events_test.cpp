// What the weights of events and the proofs from both ends claim, against sums in MPFR.
#include "engines/sweep/halfway_proof.hpp"
#include "engines/sweep/two_way_proof.hpp"
#include "sweep/exact_messages.hpp"

namespace spinbound::testing {
namespace {

/// The weights of -1 and +1 at a site, between the messages from both sides of its layer.
std::array<Real, 2> spin_weights(const Layers& layers, std::uint32_t layer, std::uint32_t site,
                                 const std::vector<Real>& forward,
                                 const std::vector<Real>& backward) {
  const LayerTable terms = layers.terms(layer, 1);
  std::array<Real, 2> weights;
  for (std::uint32_t x = 0; x < forward.size(); ++x)
    weights[(x >> site) & 1] += forward[x] * backward[x] * gauge_at(layers[layer], terms, x).exp();
  return weights;
}

TEST(Events, BoundTheirRoundingWhereTermsCancel) {
  Rng rng(1);
  spinbound::Run run({});
  int carried = 0;
  for (int trial = 0; trial < scaled(30); ++trial) {
    const SmallGrid grid(rng, 2 + trial % 3, 2, trial % 2 == 0, 0.5);
    const Layers& layers = *grid.layers;
    const Message forward = cancelling_message(rng, layers[1], 1e5);
    const Message backward = cancelling_message(rng, layers[2], 1e5);
    EventWeigher weigher(layers, 1, true, false, run);
    ASSERT_TRUE(weigher.weigh(1, forward, backward));
    ASSERT_EQ(weigher.events().size(), layers[1].sites.size());
    const std::vector<Real> beyond = exact_step(layers, 2, 1, values_of(layers[2], backward));
    const Real unit = Real(weigher.log_scale().value()).exp();
    for (const EventWeights& event : weigher.events()) {
      const std::array<Real, 2> exact = spin_weights(layers, 1, layers.site_in(1, event.spin),
                                                     values_of(layers[1], forward), beyond);
      for (const int value : {0, 1}) {
        const double off = std::abs((exact[value] / unit - Real(event.weight[value])).to_double());
        EXPECT_LE(off, event.error);
        EXPECT_LT(event.error, event.weight[0] + event.weight[1]);
        // Far above what rounded weights can do.
        carried += off > 1e-12 * event.weight[value] ? 1 : 0;
      }
    }
  }
  EXPECT_GT(carried, scaled(30));
}

/// For each layer, from the layers before it or from those after it.
std::vector<std::vector<Real>> exact_pass(const Layers& layers, bool onward) {
  std::vector<std::vector<Real>> messages(layers.size(), {Real(1)});
  for (std::uint32_t step = 1; step < layers.size(); ++step) {
    const std::uint32_t to = onward ? step : layers.size() - 1 - step;
    const std::uint32_t from = onward ? to - 1 : to + 1;
    messages[to] = exact_step(layers, from, to, messages[from]);
  }
  return messages;
}

void expect_enclosed(const Layers& layers, Interval log_z, const Chances& chances) {
  const auto forward = exact_pass(layers, true);
  const auto backward = exact_pass(layers, false);
  EXPECT_TRUE(encloses(log_z, backward[0][0].log()));
  for (std::uint32_t layer = 1; layer + 1 < layers.size(); ++layer) {
    for (std::uint32_t site = 0; site < layers[layer].sites.size(); ++site) {
      const auto [minus, plus] = spin_weights(layers, layer, site, forward[layer], backward[layer]);
      EXPECT_TRUE(encloses(chances.of_spin(layers[layer].sites[site].spin).bounds(),
                           plus / (minus + plus)));
    }
  }
}

TEST(SpinWeigher, BoundsWhatTheEnvelopeDropped) {
  Rng rng(3);
  spinbound::Run run({});
  int sharp = 0;
  for (int trial = 0; trial < std::max(scaled(40), 40); ++trial) {
    const SmallGrid grid(rng, 1 + trial % 5, 3, trial % 3 == 0, 1);
    const Layers& layers = *grid.layers;
    Stepper stepper(layers, 1, kInfinity, Crew(1, run), run);
    const auto step = [&](std::uint32_t from, std::uint32_t to, const Message& old,
                          const LayerTable& gauge, long bond) {
      stepper.start(from, to, old, gauge);
      EXPECT_TRUE(stepper.apply());
      return stepper.compress({0, bond, true}).value();
    };
    const LayerTable gauge = random_gauge(rng, layers[2]);
    const Message first = step(0, 1, {}, random_gauge(rng, layers[1]), 100);
    const Message last = step(4, 3, {}, random_gauge(rng, layers[3]), 100);
    const Message certificate = step(1, 2, first, layers.dual(2, 1, gauge), 100);
    Message envelope = step(3, 2, last, gauge, trial % 2 == 0 ? 1 : 100);
    envelope.add_flat(envelope.error);

    const Real unit =
        (Real(certificate.log_scale.value()) + Real(envelope.log_scale.value())).exp();
    const std::vector<Real> beyond = exact_step(layers, 3, 2, values_of(layers[3], last));
    for (const EventWeights& event : SpinWeigher(run).weigh(layers[2], certificate, envelope)) {
      const std::array<Real, 2> exact = spin_weights(layers, 2, layers.site_in(2, event.spin),
                                                     values_of(layers[2], certificate), beyond);
      for (const int value : {0, 1}) {
        const double off = (exact[value] / unit - Real(event.weight[value])).to_double();
        EXPECT_LE(std::abs(off), event.error + envelope.slack);
        EXPECT_LT(event.error, 4 * envelope.error + 1e-12);
        sharp += std::abs(off) > std::max(1e-3, event.error / 10) ? 1 : 0;
      }
    }
  }
  EXPECT_GT(sharp, 2);
}

TEST(SpinWeigher, BoundsItsRounding) {
  Rng rng(5);
  spinbound::Run run({});
  const SmallGrid grid(rng, 7, 1, false, 1);
  const Layer& layer = (*grid.layers)[1];
  // Tensors with orthonormal rows, whose products cancel as much as they can.
  const auto random_chain = [&] {
    std::vector<Matrix> tensors;
    for (long left = 1; const long right : {2, 4, 6, 6, 4, 2, 1}) {
      Matrix any(2 * right, std::exchange(left, right), 0);
      for (double& entry : any) entry = std::normal_distribution<double>()(rng);
      LowRank factors;
      factors.factorise(any, nullptr, {0, 100, false});
      transpose(tensors.emplace_back(any.columns(), any.rows(), 0), factors.basis);
    }
    return Chain(tensors);
  };
  for (int trial = 0; trial < scaled(10); ++trial) {
    const Chain one = random_chain();
    const Chain other = random_chain();
    const auto events = SpinWeigher(run).weigh(layer, {.chain = one}, {.chain = other.plus(0.5)});
    for (std::uint32_t site = 0; site < layer.sites.size(); ++site) {
      std::array<Real, 2> exact;
      for (std::uint32_t x = 0; x < 1U << layer.sites.size(); ++x)
        exact[(x >> site) & 1] += chain_at(one, x) * chain_at(other, x);
      for (const int value : {0, 1}) {
        EXPECT_LE(std::abs((exact[value] - Real(events[site].weight[value])).to_double()),
                  events[site].error);
      }
      EXPECT_LT(events[site].error, 1e-11);
    }
  }
}

TEST(HalfwayProof, HoldsWhereBothEnvelopesAreFarAboveTheTruth) {
  Rng rng(4);
  Tuning tuning;
  tuning.change<SweepTuning>().coarsest_tolerance = 0.3;
  spinbound::Run run({.threads = 2}, tuning);
  int loose = 0;
  for (int trial = 0; trial < scaled(40); ++trial) {
    const SmallGrid grid(rng, 1 + trial % 5, 1 + trial % 7, trial % 3 == 0, 0.7);
    const Layers& layers = *grid.layers;
    PlainPasses plain(layers, run);
    ASSERT_EQ(plain.round({1, 1e-2, 2}), Ending::kReached);
    HalfwayProof proof(layers, plain, {Use::kEvents, 1e-9, 1 + trial % 3}, run);
    Ending ending = Ending::kOverBudget;
    while (ending == Ending::kOverBudget) ending = proof.advance(trial % 2 == 0 ? 1 : kInfinity);
    if (ending != Ending::kReached) continue;
    // With exact certificates, the whole width comes from the envelopes.
    for (const long bond : {2, 100}) {
      Chances chances(layers, 1, {State(grid.graph.size(), 1), false}, true, run);
      if (proof.certify({Use::kEvents, 1e-9, bond}, &chances) != Ending::kReached) continue;
      const Interval log_z = proof.certificate().log_z;
      expect_enclosed(layers, log_z, chances);
      if (bond == 2 || log_z.width() > 1) continue;
      EXPECT_NEAR(log_z.width(), proof.least_width(), 1e-6 + 0.75 * log_z.width());
      loose += log_z.width() > 1e-3 ? 1 : 0;
    }
  }
  EXPECT_GT(loose, scaled(40) / 16);
}

TEST(HalfwayProof, SaysThatItWasStoppedOrElseHolds) {
  Rng rng(5);
  const SmallGrid grid(rng, 4, 7, false, 0.7);
  const Layers& layers = *grid.layers;
  Ending ending = Ending::kStopped;
  int polls = 0;
  for (; ending == Ending::kStopped; polls += 1 + polls / 8) {
    spinbound::Run run({.threads = 1});
    PlainPasses plain(layers, run);
    ASSERT_EQ(plain.round({1, 1e-4, 6}), Ending::kReached);
    run.stop_after_polls(polls);
    const ProofRequest request{Use::kEvents, 1e-6, 100};
    HalfwayProof proof(layers, plain, request, run);
    Chances chances(layers, 1, {State(grid.graph.size(), 1), false}, true, run);
    ending = proof.advance(kInfinity);
    if (ending == Ending::kReached) ending = proof.certify(request, &chances);
    if (ending == Ending::kReached) expect_enclosed(layers, proof.certificate().log_z, chances);
  }
  EXPECT_EQ(ending, Ending::kReached);
  EXPECT_GT(polls, 4);
}

TEST(TwoWayProof, HoldsWhereItWentAheadInAGaugeThatWasThenRefitted) {
  Rng rng(2);
  Tuning tuning;
  tuning.change<SweepTuning>().refit_above = -kInfinity;
  spinbound::Run run({.threads = 2}, tuning);
  int hasty = 0;
  for (int trial = 0; trial < scaled(20); ++trial) {
    const SmallGrid grid(rng, 4 + trial % 2, 6, false, 0.7);
    const Layers& layers = *grid.layers;
    PlainPasses plain(layers, run);
    const double start = run.work();
    ASSERT_EQ(plain.round({1, 1e-2, 2}), Ending::kReached);
    const double beat = (run.work() - start) / 16;  // About one step.
    const ProofRequest request{Use::kEvents, 1e-3, 2};
    EnvelopePass envelope(layers, plain, request, run);
    TwoWayProof proof(layers, plain, envelope, request, {State(grid.graph.size(), 1), false}, beat,
                      run);
    if (proof.advance(kInfinity) != Ending::kReached || proof.finish() != Ending::kReached)
      continue;

    const Certificate& certificate = proof.certificate();
    expect_enclosed(layers, certificate.log_z, proof.take_chances());
    hasty += certificate.was_hasty && certificate.error > 1e-6 && certificate.error < 1 ? 1 : 0;
  }
  EXPECT_GT(hasty, scaled(20) / 4);
}

}  // namespace
}  // namespace spinbound::testing
