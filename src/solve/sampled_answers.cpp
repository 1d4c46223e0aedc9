#include "solve/sampled_answers.hpp"

#include "chain/coupling.hpp"
#include "numeric/confidence.hpp"
#include "solve/draw.hpp"
#include "solve/model_sampler.hpp"

namespace spinbound {
namespace {

/// Picks which pin is the first to be flipped, and samples the other spins given that.
class FirstFlipSampler : public GraphSampler {
 public:
  FirstFlipSampler(const Graph& graph, const Mixture& mixture, Run& run)
      : flips_(mixture.flips), chain_(graph, run) {
    double total = 0;
    for (const Mixture::FirstFlip& flip : flips_) ends_.push_back(total += flip.chance);
  }

  Ending draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) override {
    const double number = RandomStream(draw, Purpose::kFirstFlip).uniform() * ends_.back();
    const auto first = std::lower_bound(ends_.begin(), ends_.end(), number) - ends_.begin();
    State given(state.size(), 0);
    for (const auto& flip : flips_.first(first)) given[flip.spin] = flip.pinned_value;
    given[flips_[first].spin] = static_cast<std::int8_t>(-flips_[first].pinned_value);
    return chain_.draw_given(draw, given, state);
  }

 private:
  std::span<const Mixture::FirstFlip> flips_;
  std::vector<double> ends_;
  CouplingSampler chain_;
};

}  // namespace

Ending answer_by_sampling(const Graph& graph, std::span<Question> questions,
                          const std::optional<Mixture>& mixture, EngineList& engines, Run& run) {
  const Mixture parts = mixture.value_or(Mixture{.sampled = 1});
  std::unique_ptr<GraphSampler> sampler;
  if (mixture) {
    engines.add("glauber");
    sampler = std::make_unique<FirstFlipSampler>(graph, parts, run);
  } else {
    sampler = std::make_unique<ModelSampler>(Problem{graph}, State(graph.size(), 0), engines, run);
  }

  double goal = 1;
  for (const Question& question : questions) goal = std::min(goal, question.goal);
  const double rounding = ModelSampler::max_distance(graph.size());
  const double width =
      std::max((goal - parts.unknown()) * 0.999 / parts.sampled - 2 * rounding, 1e-9);
  const Confidence confidence = run.confidence();
  Checkpoints checkpoints(1 - confidence.level, static_cast<double>(questions.size()), width);

  std::vector<std::uint64_t> hits(questions.size());
  const auto count = [&](std::span<const std::int8_t> state) {
    for (std::size_t i = 0; i < questions.size(); ++i) {
      hits[i] +=
          state[questions[i].u] == (questions[i].is_pair() ? state[questions[i].v] : 1) ? 1 : 0;
    }
  };
  for (std::uint64_t drawn = 0;; checkpoints.advance()) {
    const Drawn more = draw_in_order(*sampler, graph.size(), {confidence.seed.value(), drawn},
                                     checkpoints.samples() - drawn, count, run);
    if (more.ending != Ending::kReached) return more.ending;
    drawn += more.count;
    engines.mark_probabilistic();
    double widest = 0;
    for (std::size_t i = 0; i < questions.size(); ++i) {
      const Interval share = chernoff_interval(hits[i], drawn, checkpoints.exponent());
      const Interval answer = parts.answer(i, share.widened(rounding));
      // An interval that misses the bounds so far is one of the failures that the risk allows.
      if (intersect(questions[i].answer, answer).width() >= 0) questions[i].learn(answer);
      const double mean = static_cast<double>(hits[i]) / static_cast<double>(drawn);
      questions[i].guess = parts.answer(i, Interval::exactly(mean)).middle();
      widest = std::max(widest, questions[i].is_answered() ? 0 : questions[i].answer.width());
    }
    show_progress(0.5, widest / 2, goal / 2, run);
    if (widest == 0 || checkpoints.is_last()) return Ending::kExhausted;
  }
}

}  // namespace spinbound
