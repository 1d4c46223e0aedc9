#include "engines/sweep/chances.hpp"

#include "engines/sweep/events.hpp"

namespace spinbound {
namespace {

/// Each holds about as much as one pass does, and the memory limit allows for this many.
constexpr int kMostWeighers = 4;

}  // namespace

Chances::Chances(const Layers& layers, const State& wanted, Run& run)
    : layers_(layers), run_(run), spins_(layers.graph().size()), arcs_(layers.graph().to.size()) {
  // An edge to the next layer is weighed with the earlier of the two.
  const auto is_wanted = [&](const Site& site) { return wanted[site.spin] != 0; };
  for (std::uint32_t layer = 1; layer + 1 < layers.size(); ++layer) {
    if (std::ranges::any_of(layers[layer].sites, is_wanted) ||
        std::ranges::any_of(layers[layer + 1].sites, is_wanted)) {
      wanted_.push_back(layer);
    }
  }
}

void Chances::estimate(const PlainPasses& plain) {
  weigh(plain.beta(), plain.forward().messages, plain.backward().messages, nullptr);
}

void Chances::prove(double beta, const Envelope& envelope, const Certificate& certificate) {
  weigh(beta, certificate.forward, envelope.messages, &certificate);
}

void Chances::weigh(double beta, const std::vector<Message>& forward,
                    const std::vector<Message>& backward, const Certificate* certificate) {
  const Graph& graph = layers_.graph();
  const int threads = std::min(run_.threads(), kMostWeighers);
  PerWorker<EventWeigher> weighers(threads);
  run_tasks(threads, wanted_.size(), [&](std::size_t i, int worker) {
    const std::uint32_t layer = wanted_[i];
    EventWeigher& weigher = weighers.get(worker, layers_, beta, certificate != nullptr, run_);
    if (run_.should_stop() || !weigher.weigh(layer, forward[layer], backward[layer + 1])) return;
    const ProbabilityBound bound =
        certificate != nullptr ? certificate->bound_for(weigher.log_scale()) : ProbabilityBound();
    for (const EventWeights& event : weigher.events()) {
      const auto [no, yes] = event.weight;
      const Chance chance{{bound(up(no + event.error)), bound(up(yes + event.error))},
                          std::clamp(yes / (no + yes), 0.0, 1.0)};
      if (event.arc) {
        arcs_[*event.arc] = arcs_[graph.arc_between(graph.to[*event.arc], event.spin)] = chance;
      } else {
        spins_[event.spin] = chance;
      }
    }
  });
}

}  // namespace spinbound
