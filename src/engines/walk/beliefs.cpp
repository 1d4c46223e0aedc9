#include "engines/walk/beliefs.hpp"

#include "base/runtime/parallel.hpp"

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

/// One round from the fields alone. It keeps no messages, which would be most of its cost.
Buffer<float> after_one_round(const Graph& graph, const Buffer<float>& fields, Run& run) {
  run.count(graph.extent() * kBeliefArcWork);
  Buffer<float> belief(graph.size());
  for_pieces(run.threads(), graph.size(), 1024, [&](Piece piece) {
    const Arc first = graph.first[piece.begin];
    Buffer<float> messages(graph.first[piece.end] - first);
    float* const in = messages.data();
    const double* const coupling = graph.coupling.data() + first;
    const std::size_t count = messages.size();
    for (std::size_t i = 0; i < count; ++i) in[i] = fields[graph.to[first + i]];
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) in[i] = pass_on(in[i], tame(coupling[i]));
    for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
      float total = fields[v];
      for (const Arc arc : graph.arcs(v)) total += in[arc - first];
      belief[v] = total;
    }
  });
  return belief;
}

}  // namespace

Buffer<float> guess_fields(const Graph& graph, int rounds, Run& run,
                           std::span<const std::int8_t> start) {
  Buffer<float> belief(graph.size());
  for_each_index(run.threads(), graph.size(), [&](Spin v) { belief[v] = tame(graph.field[v]); });
  if (rounds == 1 && start.empty()) return after_one_round(graph, belief, run);

  // Each arc keeps the messages in both directions, so a spin reads nothing of its neighbours but
  // their beliefs, and the loop over arcs vectorises.
  Buffer<float> next(graph.size());
  Buffer<float> inward(graph.to.size());
  Buffer<float> outward(graph.to.size());
  for (const Spin v : start.empty() ? IndexRange{} : graph.spins()) {
    for (const Arc arc : graph.arcs(v)) {
      belief[v] += inward[arc] = tame(graph.coupling[arc] * start[graph.to[arc]]);
      outward[arc] = tame(graph.coupling[arc] * start[v]);
    }
  }
  for (int round = 0; round < rounds && !run.should_stop(); ++round) {
    run.count(graph.extent() * kBeliefArcWork);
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
      if (round == 0 && start.empty()) std::fill_n(in, count, 0.0F);
      if (round == 0 && start.empty()) std::fill_n(out, count, 0.0F);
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

FieldRanges::FieldRanges(const Graph& graph, Run& run)
    : graph_(graph), run_(run), reverse_(graph.to.size()), most_(2 * std::size_t{graph.size()}) {
  for_each_index(run.threads(), graph.size(), [&](Spin v) {
    for (const Arc arc : graph.arcs(v)) reverse_[arc] = graph.arc_between(graph.to[arc], v);
  });
}

void FieldRanges::propagate(int rounds, std::span<const std::int8_t> pinned, bool averaged) {
  // Two for each arc, as in most_: what its own spin sends along it, if the coupling is positive.
  Buffer<float> sent(2 * graph_.to.size());
  Buffer<float> next(sent.size());
  for (int round = 0; round <= rounds; ++round) {
    if (round > 0 && run_.should_stop()) return;
    run_.count(graph_.extent() * kBeliefArcWork);
    const auto keep = [&](float& mean, float value) {
      mean = averaged && round > 1 ? mean + (value - mean) / static_cast<float>(round) : value;
    };
    for_pieces(run_.threads(), graph_.size(), 1024, [&](Piece piece) {
      const std::size_t first = graph_.first[piece.begin];
      const std::size_t count = 2 * (graph_.first[piece.end] - first);
      float* const out = next.data() + 2 * first;
      Buffer<float> size(count);
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        float up = tame(pinned.empty() || pinned[v] == 0 ? graph_.field[v] : pinned[v] * 1e12);
        float down = -up;
        for (const Arc arc : graph_.arcs(v)) {
          const std::size_t own = 2 * (arc - first);
          const std::size_t from =
              2 * std::size_t{reverse_[arc]} + (graph_.coupling[arc] < 0 ? 1 : 0);
          size[own] = size[own + 1] = std::abs(tame(graph_.coupling[arc]));
          up += out[own] = round == 0 ? size[own] : sent[from];
          down += out[own + 1] = round == 0 ? size[own] : sent[from ^ 1];
        }
        keep(most_[2 * std::size_t{v}], up);
        keep(most_[2 * std::size_t{v} + 1], down);
        if (round == rounds) continue;
        for (const Arc arc : graph_.arcs(v)) {
          out[2 * (arc - first)] = up - out[2 * (arc - first)];
          out[2 * (arc - first) + 1] = down - out[2 * (arc - first) + 1];
        }
      }
      if (round == rounds) return;
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) out[i] = pass_on(out[i], size[i]);
    });
    std::swap(sent, next);
  }
}

}  // namespace spinbound
