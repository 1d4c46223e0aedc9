#include "targets/draw.hpp"

#include "base/runtime/parallel.hpp"
#include "model/graph.hpp"

namespace spinbound {

Drawn draw_in_order(GraphSampler& sampler, std::size_t spins, Draw first, std::uint64_t count,
                    const SampleSink& take, Run& run) {
  // A batch keeps every thread busy to nearly its end, in memory that does not grow with `count`.
  const std::size_t per_task = std::clamp<std::size_t>(2048 / (spins + 1), 1, count / 64 + 1);
  const std::size_t tasks =
      std::clamp<std::size_t>((64U << 20) / (spins + 1), 2, 16) * run.threads();
  const std::size_t batch = std::min<std::uint64_t>(count, per_task * tasks);
  State rows(batch * spins);
  const auto row = [&](std::size_t i) { return std::span(rows).subspan(i * spins, spins); };
  std::vector<Ending> endings(batch);

  run.set_stage("sampling");
  Drawn drawn;
  while (drawn.count < count && drawn.ending == Ending::kReached) {
    const std::size_t now = std::min<std::uint64_t>(batch, count - drawn.count);
    for_pieces(run.threads(), now, per_task, [&](Piece piece) {
      const bool stop = run.should_stop();
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        const Draw draw{first.seed, first.index + drawn.count + i};
        endings[i] = stop ? Ending::kStopped : sampler.draw(draw, row(i), piece.worker);
      }
    });
    for (std::size_t i = 0; i < now && (drawn.ending = endings[i]) == Ending::kReached; ++i) {
      take(row(i));
      ++drawn.count;
    }
  }
  return drawn;
}

}  // namespace spinbound
