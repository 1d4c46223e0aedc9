// The rule of choice alone, on methods that only follow a script.
#include "schedule/contest.hpp"

#include <gmock/gmock.h>

namespace spinbound {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class ScriptedTargets : public Targets {
 public:
  explicit ScriptedTargets(spinbound::Run& run) : Targets(run) {
    graph_.field = {0};
    graph_.first = {0, 0};
  }

  [[nodiscard]] const Graph& graph() const override { return graph_; }
  [[nodiscard]] double width() const override { return width_; }
  [[nodiscard]] double goal() const override { return 1; }

  [[nodiscard]] std::optional<double> fallback_goal() const override { return fallback; }

  std::optional<double> fallback;

  void tighten(double width) {
    if (width >= width_) return;
    width_ = width;
    note_gain();
  }
  using Targets::note_new_graph;

 private:
  Graph graph_;
  double width_ = 1000;
};

/// One step of a script.
struct Line {
  Forecast forecast;
  double overrun = 1;      // The work that it takes, over the work that it forecast.
  bool new_graph = false;  // Whether spins leave the graph.
  Forecasts others = {};   // Further steps that it offers.
};

class Scheduling : public ::testing::Test {
 protected:
  class ScriptedSolver : public Solver {
   public:
    ScriptedSolver(Scheduling& test, std::vector<Line> script, Ending ending)
        : test_(test), script_(std::move(script)), ending_(ending) {}

    [[nodiscard]] Forecasts forecast() const override {
      if (next_ == script_.size()) return {};
      Forecasts steps = script_[next_].others;
      steps.push_back(script_[next_].forecast);
      return steps;
    }

    void advance(std::string_view step, double budget) override {
      const Line& line = script_[next_++];
      test_.steps_.push_back(step);
      test_.budgets_.push_back(budget);
      test_.run_.count(line.forecast.work * line.overrun);
      test_.targets_.tighten(line.forecast.width);
      if (line.new_graph) test_.targets_.note_new_graph();
    }

    [[nodiscard]] Ending ending() const override { return ending_; }

   private:
    Scheduling& test_;
    std::vector<Line> script_;
    Ending ending_;
    std::size_t next_ = 0;
  };

  void add(std::string_view name, const std::vector<Line>& script, Ending ending = Ending::kLoose) {
    const auto make = [=, this] { return std::make_unique<ScriptedSolver>(*this, script, ending); };
    contenders_.push_back({name, make});
  }

  Outcome solve() {
    return Contest(targets_, [this] { return contenders_; }).solve();
  }

  std::vector<std::string> trace_;
  spinbound::Run run_{{.on_trace = [this](std::string_view line) { trace_.emplace_back(line); }}};
  ScriptedTargets targets_{run_};
  std::vector<Contender> contenders_;
  std::vector<std::string_view> steps_;  // In the order taken...
  std::vector<double> budgets_;          // ...and what each was allowed.
};

TEST_F(Scheduling, TakesTheCheapestWayToTheGoalAndNothingElse) {
  add("dear", {{{"dear", 9e9, 0, 9e9}}});
  add("cheap", {{{"cheap", 2e9, 0, 2e9}}});
  contenders_.push_back({"absent", [] { return nullptr; }});
  EXPECT_EQ(solve().methods, "cheap");
  EXPECT_THAT(budgets_, ElementsAre(9e9));
  EXPECT_THAT(trace_, ElementsAre(AllOf(HasSubstr("cheap"), HasSubstr("work 2e+09"))));
}

TEST_F(Scheduling, GivesAnAnytimeMethodItsShareBeforeALongStep) {
  add("exact", {{{"exact", 16e9, 0, 16e9}}});
  add("anytime", {{{"first", 0.5e9, 100}}, {{"second", 1e9, 50}}, {{"third", 2e9, 25}}});
  EXPECT_EQ(solve().methods, "anytime+exact");
  EXPECT_THAT(steps_, ElementsAre("first", "second", "exact"));
}

TEST_F(Scheduling, SharesWorkByWidthWhenNoMethodCanFinish) {
  add("tight", std::vector<Line>(20, {{"tight", 1e9, 10}}));
  add("loose", {{{"loose", 1e9, 45}}});
  EXPECT_EQ(solve().ending, Ending::kLoose);
  EXPECT_EQ(std::ranges::find(steps_, "loose") - steps_.begin(), 4);
}

TEST_F(Scheduling, DropsAMethodThatCanBeOfNoUse) {
  add("tight", {{{"tight", 1e9, 10}}}, Ending::kOutOfMemory);
  add("useless", {{{"useless", 1e9, 500}}});
  EXPECT_EQ(solve().ending, Ending::kOutOfMemory);
  EXPECT_THAT(steps_, ElementsAre("tight"));
}

TEST_F(Scheduling, KeepsALooseMethodThatTheUserChose) {
  add("loose", {{{"loose", 1e9, 500}}});
  spinbound::Run chosen({.method = Method::mini_buckets});
  ScriptedTargets targets(chosen);
  targets.tighten(10);
  Contest(targets, [this] { return contenders_; }).solve();
  EXPECT_THAT(steps_, ElementsAre("loose"));
}

TEST_F(Scheduling, FavoursAMethodWhoseGoalIsInSight) {
  add("near", {{{"near", 2e9, 100, 2e10}}});
  add("rival", {{{"rival", 1e9, 100}}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("near", "rival"));
}

TEST_F(Scheduling, MakesATrialOnlyWhenAllElseCostsItsOddsTimesAsMuch) {
  add("trial", {{{"trial", 1e9, kInfinity, kInfinity, 6}}});
  add("walk", {{{"in sight", 1e9, 100, 5e9}}, {{"last", 4e9, 0, 4e9}}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("in sight", "last"));
}

TEST_F(Scheduling, MakesTheTrialWhenTheWayIsLong) {
  add("trial", {{{"trial", 1e9, kInfinity, kInfinity, 6}}});
  add("walk", {{{"far off", 4e9, 100, 9e10}}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("trial", "far off"));
}

TEST_F(Scheduling, CountsWhatAMethodHasSpentAgainstIt) {
  add("boastful", {{{"overruns", 1e7, 100, 1e9}, 900}, {{"promises", 1e9, 0, 1e9}}});
  add("honest", {{{"honest", 5e9, 0, 5e9}}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("overruns", "honest"));
}

TEST_F(Scheduling, TakesTheCheapestOfTheStepsThatOneMethodOffers) {
  const Forecasts climb{{"climb", 1e9, 100, kInfinity, 6}};
  add("ladder", {{.forecast = {"long walk", 1e9, 100, 7e9}, .others = climb},
                 {.forecast = {"short walk", 1e9, 0, 5e9}, .others = climb}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("climb", "short walk"));
}

TEST_F(Scheduling, LetsARivalOfTheFavouriteTakeTheStepThatTightensMost) {
  add("exact", {{{"exact", 16e9, 0, 16e9}}});
  add("ladder", {{.forecast = {"walk", 1e8, 100}, .others = {{"climb", 1e9, 100, kInfinity, 24}}}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("walk", "exact"));
}

TEST_F(Scheduling, TracesTheBidsThatTheManualsRuleGives) {
  add("exact", {{{"exact", 16e9, 0, 16e9}}});
  add("tight", {{{"tight", 1e9, 100}}});
  add("loose", {{{"loose", 1e9, 400}}});
  solve();
  EXPECT_THAT(trace_.front(),
              AllOf(::testing::StartsWith("tight"),
                    HasSubstr("bid/cost 1e+09/-, exact 2e+09/1.6e+10, loose 4e+09/-")));
}

TEST_F(Scheduling, WithinABudgetTakesOnlyStepsThatLeadToTheGoalInTime) {
  add("anytime", {{{"anytime", 1e6, 100}}});
  add("exact", {{{"exact", 2e9, 0, 2e9}}});
  Contest contest(targets_, [this] { return contenders_; });
  contest.solve_within(1e9);
  EXPECT_THAT(steps_, ElementsAre());
  contest.solve_within(3e9);
  EXPECT_THAT(steps_, ElementsAre("exact"));
}

TEST_F(Scheduling, StartsTheOthersAgainOnANewGraph) {
  add("other", {{{"other", 1e6, 500}}});
  add("shrinker", {{{"shrinks", 1e9, 100, 1e9}, 1, true}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("other", "shrinks", "other"));
}

TEST_F(Scheduling, MakesNobodyStartAgainOnceItIsDone) {
  int made = 0;
  contenders_.push_back({"counted", [&] { return ++made, nullptr; }});
  add("finisher", {{{"finishes", 1e9, 0, 1e9}, 1, true}});
  solve();
  EXPECT_EQ(made, 1);
}

TEST_F(Scheduling, TakesAFreeStepEvenIfRoughBoundsWouldDo) {
  targets_.tighten(0.5);
  add("free", {{{"free", 1e6, 0, 0}}, {{"not needed", 1e6, 0, 0}}});
  solve();
  EXPECT_THAT(steps_, ElementsAre("free"));
}

TEST_F(Scheduling, TellsWhatWasInSightWhenItWasStopped) {
  add("exact", {{{"exact", 16e9, 0, 16e9}}});
  add("anytime", {{{"first", 1e6, 100, 1e12, 1e5}}});
  run_.stop_after_polls(1);
  const Outcome outcome = solve();
  EXPECT_EQ(outcome.ending, Ending::kStopped);
  EXPECT_EQ(outcome.work_to_goal, 16e9);
  EXPECT_TRUE(outcome.is_firm && outcome.has_untried_steps);
}

TEST_F(Scheduling, GivesUpAnImpossibleGoalOnlyIfNothingElseWouldEndTheRun) {
  targets_.fallback = 50;
  add("walk", {{{"first", 5e9, 100}}, {{"default", 5e9, 50}}, {{"beyond", 5e9, 25}}});
  run_.set_horizon(0);
  EXPECT_EQ(solve().ending, Ending::kOverBudget);
  EXPECT_THAT(steps_, ElementsAre("first", "default"));
  run_.set_horizon(60);
  solve();
  EXPECT_EQ(steps_.back(), "beyond");
}

TEST(Targets, CertainIntervalsThatDoNotOverlapAreAnInternalError) {
  Model model;
  model.add_field("a", 1);
  spinbound::Run run({});
  const Problem problem = prepare(data_of(model), 1, 1);

  LogZTargets log_z(problem, 1e-3, run);
  log_z.tighten({1.1, 1.2});
  log_z.tighten_likely({1.3, 1.4});
  EXPECT_TRUE(log_z.is_certain());
  EXPECT_THAT(
      [&] {
        log_z.tighten({1.3, 1.4});
      },
      ::testing::ThrowsMessage<std::logic_error>(HasSubstr("internal error")));

  Question question{.u = 0, .answer = {0.1, 0.2}};
  EXPECT_THROW(question.learn({0.3, 0.4}), std::logic_error);

  OptimumTargets optimum(problem.graph, 1e-6, run);
  optimum.offer(State(1, 1));
  EXPECT_THROW(optimum.bound(0.5), std::logic_error);
}

}  // namespace
}  // namespace spinbound
