#include "methods/beliefs.hpp"

#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

/// Keeps any sum of terms within a float.
float tame(double term) {
  const double size = std::abs(term) < 1e12 ? std::abs(term) : 1e12;
  return static_cast<float>(std::copysign(size, term));
}

/// A parabola's stand-in for ln(1 + e^(-2 |x|)).
[[gnu::always_inline]] inline float bump(float x) {
  const float room = 1.6F - std::abs(x);
  const float gap = room > 0 ? room : 0;
  return gap * gap * (1 / 3.2F);
}

/// About the field that a spin in `field` puts on a neighbour.
[[gnu::always_inline]] inline float pass_on(float field, float coupling) {
  const float size = std::abs(coupling);
  const float least = std::abs(field) < size ? std::abs(field) : size;
  const float hard = std::copysign(least, field * coupling);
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
    run.count(graph.extent() * run.rates().belief_arc);
    for_pieces(run.threads(), graph.size(), 1024, [&](Piece piece) {
      const Arc first = graph.first[piece.begin];
      const Arc count = graph.first[piece.end] - first;
      Buffer<float> near(count);
      Buffer<float> far(count);
      Buffer<float> coupling(count);
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        std::fill_n(near.data() + (graph.first[v] - first), graph.degree(v), belief[v]);
      }
      for (Arc i = 0; i < count; ++i) far[i] = belief[graph.to[first + i]];
      const double* const exact = graph.coupling.data() + first;
#pragma omp simd
      for (Arc i = 0; i < count; ++i) coupling[i] = tame(exact[i]);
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
