// An answer is the mean of the answers of its part's cases. The chances of those come from their
// weights or, if the part hangs, from its parent's answer about the spin that it hangs on.
//
// A part is solved without the effects of those that hang on it. They lie in a range of some width
// d, and so move no probability by more than d / 4.
#include "base/numeric/functions.hpp"
#include "schedule/split/split.hpp"

namespace spinbound {
namespace {

/// The least and the most of the goal that goes to the weights, if there are any.
constexpr double kLeastWeightShare = 0.02;
constexpr double kMostWeightShare = 0.4;

/// For each spin and arc: the work after which an answer has had the time to come near its goal.
constexpr double kHeadStart = 3e4;

/// Encloses a mean of `answers`, whose weights add up to 1 and are at least `least`.
Interval mean_of(std::span<const Interval> answers, std::span<const double> least) {
  if (answers.size() == 1) return answers[0];
  Interval mean;
  Interval any = answers[0];
  Interval rest = Interval::exactly(1);
  for (std::size_t i = 0; i < answers.size(); ++i) {
    mean = mean + answers[i] * least[i];
    any = hull(any, answers[i]);
    rest = rest - Interval::exactly(least[i]);
  }
  return intersect(mean + any * rest, any);
}

class MarginalSplit : public Split {
 public:
  MarginalSplit(MarginalTargets& targets, SplitRequest request)
      : Split(targets, std::move(request)), targets_(targets), plans_(parts_.size()) {
    share_goals();
    assign_questions();
  }

 private:
  /// One spin of a question: on the part's boundary, or else with a question of its own.
  struct End {
    bool is_pinned;
    std::uint32_t index;  // In the boundary, or in the tasks' questions.
  };

  /// How a case answers a question. A pair within one component has a single end, as a spin has.
  struct Route {
    End first;
    std::optional<End> second;
  };

  /// What is asked of one part.
  struct Plan {
    double share = 0;                  // Of each question's goal, for its own tasks.
    std::vector<std::uint32_t> asked;  // Indices into the targets' questions.
    std::vector<Question> questions;   // Of each of its tasks.
    std::vector<Route> routes;         // For those asked, and then for each part that hangs on it.
    std::optional<Knowledge> plus;     // If it hangs: P(+1) of that spin, once it is known.
  };

  /// Widths add up on the way from a root to a part, so those on one way share the goal by size.
  void share_goals() {
    std::vector<double> under(parts_.size(), 0);  // The greatest extent on a way down from a part.
    std::vector<double> over(parts_.size(), 0);   // That on the way to it.
    std::vector<double> levels(parts_.size(), 1);
    double weighed = 0;
    for (std::uint32_t part = 0; part < parts_.size(); ++part) {
      under[part] += sites_[part].extent;
      weighed += parts_[part].boundary.empty() ? 0 : sites_[part].extent;
      if (!parts_[part].hangs()) continue;
      const std::uint32_t parent = parts_[part].parent;
      under[parent] = std::max(under[parent], under[part]);
      levels[parent] = std::max(levels[parent], levels[part] + 1);
    }
    const double share =
        weighed > 0 ? std::clamp(weighed / graph_.extent(), kLeastWeightShare, kMostWeightShare)
                    : 0;
    weights_goal_ = 0.98 * share * targets_.goal() / levels.back();
    for (std::size_t part = parts_.size(); part-- > 0;) {
      if (const std::uint32_t parent = parts_[part].parent; parent != kNoPart) {
        over[part] = over[parent] + sites_[parent].extent;
      }
      plans_[part].share = (1 - share) * sites_[part].extent / (over[part] + under[part]);
    }
  }

  void assign_questions() {
    Buffer<std::uint32_t> home(graph_.size());
    for (std::uint32_t part = 0; part < parts_.size(); ++part) {
      for (const Spin v : parts_[part].spins) home[v] = part;
    }
    // The spins of a pair are in one part, or else one is the spin that the other's part hangs on.
    for (const std::uint32_t i : targets_.open()) {
      const Question& question = targets_.questions()[i];
      plans_[std::min(home[question.u], home[question.is_pair() ? question.v : question.u])]
          .asked.push_back(i);
    }
  }

  [[nodiscard]] double weights_goal() const override { return weights_goal_; }

  [[nodiscard]] bool matters(std::uint32_t part) const override {
    return parts_[part].hangs() || !sites_[part].hanging.empty() || !plans_[part].asked.empty();
  }

  /// `problem` is any case of the part.
  void find_routes(std::uint32_t part, const Problem& problem) {
    const Part& own = parts_[part];
    Plan& plan = plans_[part];
    std::vector<Question> asked;
    for (const std::uint32_t i : plan.asked) asked.push_back(targets_.questions()[i]);
    for (const std::uint32_t child : sites_[part].hanging) {
      asked.push_back({parts_[child].boundary[0], kNoSpin, targets_.goal()});
    }
    std::optional<Components> components;
    if (std::ranges::any_of(asked, &Question::is_pair))
      components.emplace(problem.graph, run_.threads());

    const auto inside = [&](Spin v) { return problem.index_of(own.place_of(v)); };
    const auto ask = [&](Spin u, Spin v, double goal) {
      plan.questions.push_back({u, v, goal * plan.share});
      return End{false, static_cast<std::uint32_t>(plan.questions.size() - 1)};
    };
    const auto end_at = [&](Spin v, double goal) {
      if (inside(v) != kNoSpin) return ask(inside(v), kNoSpin, goal);
      return End{true, static_cast<std::uint32_t>(std::ranges::find(own.boundary, v) -
                                                  own.boundary.begin())};
    };
    for (const Question& question : asked) {
      const Spin u = inside(question.u);
      const Spin v = question.is_pair() ? inside(question.v) : kNoSpin;
      if (!question.is_pair()) {
        plan.routes.push_back({end_at(question.u, question.goal)});
      } else if (u != kNoSpin && v != kNoSpin && components.value().are_joined(u, v)) {
        plan.routes.push_back({ask(u, v, question.goal)});
      } else {
        plan.routes.push_back(
            {end_at(question.u, question.goal / 2.01), end_at(question.v, question.goal / 2.01)});
      }
    }
  }

  void pose(std::uint32_t part, std::size_t /*which*/, Problem problem) override {
    if (plans_[part].routes.empty()) find_routes(part, problem);
    if (!parts_[part].boundary.empty()) pose_log_z(part, problem);
    Task& task = add_task(sites_[part].answers, part, std::move(problem));
    task.questions = plans_[part].questions;
    task.pose<MarginalTargets>(task.problem.graph, std::span(task.questions));
  }

  /// At most the chance of each case.
  [[nodiscard]] std::vector<double> chances(std::uint32_t part, Trust trust) const {
    if (parts_[part].hangs()) {
      const Interval plus = plans_[part].plus.value()[trust];
      return {std::max(down(1 - plus.hi), 0.0), plus.lo};
    }
    std::vector<double> least(parts_[part].cases(), 1);
    for (std::size_t which = 0; which < least.size() && least.size() > 1; ++which) {
      Interval others = Interval::exactly(-kInfinity);
      for (std::size_t other = 0; other < least.size(); ++other) {
        if (other != which) others = log_sum_exp(others, weight_of(part, other, trust));
      }
      least[which] = logistic(weight_of(part, which, trust) - others).lo;
    }
    return least;
  }

  [[nodiscard]] Interval answer_of(const Route& route, std::uint32_t part, std::size_t which,
                                   Trust trust) const {
    const Task& task = *sites_[part].answers[which];
    const auto at = [&](End end) {
      if (end.is_pinned) return Interval::exactly(static_cast<double>((which >> end.index) & 1));
      const Question& question = task.questions[end.index];
      if (trust == kCertain) return question.answer;
      const auto& asked = task.as<MarginalTargets>();
      const Estimate annealed = trust == kLikely ? Estimate() : asked.monte_carlo(end.index);
      if (trust == kGuessed)
        return Interval::exactly(annealed.exists() ? annealed.value : question.estimate());
      return annealed.exists() ? intersect(annealed.range(), kAnyProbability)
                               : asked.best_answer(end.index);
    };
    const Interval own =
        route.second ? chance_of_equal(at(route.first), at(*route.second), at(*route.second))
                     : at(route.first);
    if (trust == kGuessed) return own;
    return task.problem.model_probability(own.widened(sites_[part].below[trust].width() / 4));
  }

  /// Returns whether the targets have learnt anything.
  bool merge_part(std::uint32_t part, Annealing annealing, double& widest) {
    const bool has_risks = run_.may_take_risks();
    const Plan& plan = plans_[part];
    std::array<std::vector<double>, kEstimated + 1> least;  // By trust, once it is needed.
    std::vector<Interval> answers(parts_[part].cases());
    bool has_gained = false;
    for (std::size_t i = 0; i < plan.routes.size(); ++i) {
      const auto answer = [&](Trust trust) {
        if (least[trust].empty()) least[trust] = chances(part, trust);
        for (std::size_t which = 0; which < answers.size(); ++which) {
          answers[which] = answer_of(plan.routes[i], part, which, trust);
        }
        return mean_of(answers, least[trust]);
      };
      if (i >= plan.asked.size()) {
        plans_[sites_[part].hanging[i - plan.asked.size()]].plus = {
            answer(kCertain), answer(kLikely), answer(kGuessed), answer(kEstimated)};
        continue;
      }
      Question& question = targets_.questions()[plan.asked[i]];
      if (question.is_answered()) continue;
      const Interval certain = answer(kCertain);
      const Interval likely = has_risks ? answer(kLikely) : certain;
      has_gained |= question.learn(certain) || has_risks;
      if (likely.width() <= question.answer.width()) question.guess = answer(kGuessed).middle();
      if (likely.width() < certain.width())
        targets_.tighten_likely(plan.asked[i], likely, question.guess);
      widest = std::max(widest, likely.width());
      if (!annealing.is_used) continue;
      const double value = answer(kGuessed).middle();
      const double error = (answer(kEstimated) - Interval::exactly(value)).magnitude();
      targets_.take_estimate(plan.asked[i], {value, error, annealing.is_settled}, Origin::kParts);
    }
    run_.count(static_cast<double>(20 * plan.routes.size() * answers.size()));
    return has_gained;
  }

  /// A sweep that gives marginals gives ln Z too, so a weight yields to an answer that is near.
  void weigh_by_answers(const Site& site) {
    for (std::size_t which = 0; which < site.weights.size(); ++which) {
      Task& weight = *site.weights[which];
      const Task& answer = *site.answers[which];
      weight.yields =
          answer.outlook && (answer.outlook->is_near || answer.spent < kHeadStart * answer.extent);
      if (!weight.outlook) continue;
      weight.as<LogZTargets>().tighten_model(
          answer.problem.model_log_z(answer.as<MarginalTargets>().log_z));
      note_weight(weight);
    }
  }

  [[nodiscard]] Annealing annealing() const {
    Annealing all = annealing_of_weights();
    for (const Site& site : sites_) {
      for (const auto& task : site.answers) {
        const auto& asked = task->as<MarginalTargets>();
        if (!asked.has_estimates()) continue;
        for (const std::uint32_t i : asked.open()) all.take(asked.monte_carlo(i));
      }
    }
    return all;
  }

  double merge() override {
    for (const Site& site : sites_) weigh_by_answers(site);
    const Annealing so_far = annealing();
    bool has_gained = false;
    double widest = 0;
    for (auto part = static_cast<std::uint32_t>(parts_.size()); part-- > 0;) {
      if (!matters(part)) continue;
      if (!sites_[part].is_started || (parts_[part].hangs() && !plans_[part].plus)) {
        widest = kInfinity;
      } else {
        has_gained |= merge_part(part, so_far, widest);
      }
    }
    if (has_gained) targets_.update();
    if (so_far.is_used) targets_.review_estimates();
    return run_.is_approximate() ? std::min(widest, targets_.shortfall() * targets_.goal())
                                 : widest;
  }

  MarginalTargets& targets_;
  std::vector<Plan> plans_;  // For each part.
  double weights_goal_ = 0;  // See weights_goal().
};

}  // namespace

std::shared_ptr<Split> make_split(MarginalTargets& targets, SplitRequest request) {
  return std::make_shared<MarginalSplit>(targets, std::move(request));
}

}  // namespace spinbound
