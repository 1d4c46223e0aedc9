#include "solve/beliefs.hpp"

#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

/// Keeps any sum of terms within a float.
float tame(double term) { return static_cast<float>(std::clamp(term, -1e12, 1e12)); }

/// A parabola's stand-in for ln(1 + e^(-2 |x|)).
float bump(float x) {
  const float gap = std::max(1.6F - std::abs(x), 0.0F);
  return gap * gap * (1 / 3.2F);
}

/// About the field that a spin in `field` puts on a neighbour.
float pass_on(float field, float coupling) {
  const float size = std::abs(coupling);
  const float hard = std::min(std::max(field, -size), size) * std::copysign(1.0F, coupling);
  return hard + (bump(field + coupling) - bump(field - coupling)) / 2;
}

}  // namespace

Buffer<float> guess_fields(const Graph& graph, int rounds, Run& run) {
  Buffer<float> belief(graph.size());
  for_each_index(run.threads(), graph.size(), [&](Spin v) { belief[v] = tame(graph.field[v]); });

  // Each arc keeps the messages in both directions, so a spin reads nothing of its neighbours but
  // their beliefs, and the loop over arcs vectorises.
  Buffer<float> next(graph.size());
  Buffer<float> inward(graph.to.size());
  Buffer<float> outward(graph.to.size());
  for (int round = 0; round < rounds && !run.should_stop(); ++round) {
    for_pieces(run.threads(), graph.size(), 1024, [&](Piece piece) {
      const Arc first = graph.first[piece.begin];
      const Arc count = graph.first[piece.end] - first;
      Buffer<float> near(count);
      Buffer<float> far(count);
      Buffer<float> coupling(count);
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        for (const Arc arc : graph.arcs(v)) {
          near[arc - first] = belief[v];
          far[arc - first] = belief[graph.to[arc]];
          coupling[arc - first] = tame(graph.coupling[arc]);
        }
      }
      float* const in = inward.data() + first;
      float* const out = outward.data() + first;
      if (round == 0) std::fill_n(in, count, 0.0F);
      if (round == 0) std::fill_n(out, count, 0.0F);
#pragma omp simd
      for (Arc i = 0; i < count; ++i) {
        const float arriving = pass_on(far[i] - out[i], coupling[i]);
        out[i] = pass_on(near[i] - in[i], coupling[i]);
        in[i] = arriving;
      }
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        float total = tame(graph.field[v]);
        for (const Arc arc : graph.arcs(v)) total += inward[arc];
        next[v] = total;
      }
    });
    std::swap(belief, next);
  }
  return belief;
}

}  // namespace spinbound
