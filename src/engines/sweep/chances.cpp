#include "engines/sweep/chances.hpp"

namespace spinbound {

Chances::Chances(const Layers& layers, double beta, const WantedChances& wanted, bool checked,
                 Run& run)
    : layers_(layers),
      beta_(beta),
      wants_edges_(wanted.edges),
      checked_(checked),
      run_(run),
      weighers_(weighers()),
      spin_weighers_(weighers()),
      weighed_(layers.size()) {
  // An edge to the next layer is weighed with the earlier of the two.
  const auto is_wanted = [&](const Site& site) { return wanted.spins[site.spin] != 0; };
  for (std::uint32_t layer = 1; layer + 1 < layers.size(); ++layer) {
    weighed_[layer].is_wanted =
        std::ranges::any_of(layers[layer].sites, is_wanted) ||
        (wanted.edges && std::ranges::any_of(layers[layer + 1].sites, is_wanted));
  }
}

Chances::Chances(const Layers& layers, const PlainPasses& plain, const WantedChances& wanted,
                 Run& run)
    : Chances(layers, plain.beta(), wanted, false, run) {
  run_tasks(weighers(), layers.size() - 1, [&](std::size_t layer, int worker) {
    weigh(layer, plain.forward().messages[layer], plain.backward().messages[layer + 1], worker);
  });
  conclude({});
}

double Chances::bytes(const Graph& graph, const WantedChances& wanted) {
  const double spins = graph.size();
  const double arcs = wanted.edges ? static_cast<double>(graph.to.size()) : 0;
  return (spins + arcs / 2) * sizeof(EventWeights) + (spins + arcs) * sizeof(Chance);
}

void Chances::weigh(std::uint32_t layer, const Message& forward, const Message& backward,
                    int worker) {
  LayerEvents& found = weighed_[layer];
  if (!found.is_wanted || run_.should_stop()) return;
  EventWeigher& weigher = weighers_.get(worker, layers_, beta_, checked_, wants_edges_, run_);
  if (!weigher.weigh(layer, forward, backward)) return;
  found.log_scale = weigher.log_scale();
  found.events = weigher.events();
}

bool Chances::weigh_spins(std::uint32_t layer, const Message& certificate, const Message& envelope,
                          Way way, int worker) {
  LayerEvents& found = weighed_[layer];
  if (!found.is_wanted) return true;
  if (wants_edges_ || certificate.gauge != layers_.dual(layer, beta_, envelope.gauge)) return false;
  found.way = way;
  found.log_scale = certificate.log_scale;
  found.log_scale += envelope.log_scale;
  found.events = spin_weighers_.get(worker, run_).weigh(layers_[layer], certificate, envelope);
  return true;
}

void Chances::conclude(const Certificate& forward, const Certificate& backward) {
  const Graph& graph = layers_.graph();
  weighers_ = PerWorker<EventWeigher>(0);
  spin_weighers_ = PerWorker<SpinWeigher>(0);
  spins_.resize(graph.size());
  arcs_.resize(wants_edges_ ? graph.to.size() : 0);
  for (const LayerEvents& layer : std::exchange(weighed_, {})) {
    const Certificate& certificate = layer.way == Way::kForward ? forward : backward;
    const ProbabilityBound bound = certificate.bound_for(layer.log_scale);
    for (const EventWeights& event : layer.events) {
      const auto [no, yes] = event.weight;
      const Chance chance{{bound(up(no + event.error)), bound(up(yes + event.error))},
                          std::clamp(yes / (no + yes), 0.0, 1.0)};
      if (event.arc) {
        arcs_[*event.arc] = arcs_[graph.arc_between(graph.to[*event.arc], event.spin)] = chance;
      } else {
        spins_[event.spin] = chance;
      }
    }
  }
}

}  // namespace spinbound
