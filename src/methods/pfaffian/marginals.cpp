// One descent answers all the questions about edges, and so about spins with fields. Any other
// takes a sum of its own, along a path to the other spin or to the ghost.
#include <cassert>

#include "base/runtime/parallel.hpp"
#include "methods/pfaffian/method.hpp"
#include "methods/pfaffian/pfaffian_solver.hpp"

namespace spinbound {
namespace {

/// The work of a path, in sums.
constexpr double kPathSums = 0.5;

class MarginalPfaffian : public PfaffianSolver {
 public:
  explicit MarginalPfaffian(MarginalTargets& targets)
      : PfaffianSolver(targets, WallSum::Keeps::kPatches), targets_(targets) {}

 private:
  [[nodiscard]] double accuracy() const override {
    return std::clamp(targets_.goal() / 4, 1e-14, 1e-3);
  }

  [[nodiscard]] double sums_in_step() const override {
    const auto open = static_cast<double>(targets_.open().size());
    return 1 + std::min(descent_sums(), 1 + open) + kPathSums * std::min(paths_, open);
  }

  /// The other spin of a question, with the ghost for a marginal.
  [[nodiscard]] Spin other_of(const Question& question) const {
    return question.is_pair() ? question.v : targets_.graph().size();
  }

  [[nodiscard]] Dart dart_of(const Question& question) const {
    const DartGraph& graph = surface_->graph();
    assert(other_of(question) < graph.size());
    const auto [few, many] =
        graph.darts_from(question.u).size() <= graph.darts_from(other_of(question)).size()
            ? std::pair(question.u, other_of(question))
            : std::pair(other_of(question), question.u);
    const std::span<const Dart> darts = graph.darts_from(few);
    const auto found =
        std::ranges::find_if(darts, [&, end = many](Dart dart) { return graph.head(dart) == end; });
    return found == darts.end() ? kNoDart : *found;
  }

  [[nodiscard]] std::vector<Dart> path_of(const Question& question) const {
    const DartGraph& graph = surface_->graph();
    const std::vector<Dart> tree = graph.tree_from(question.u);
    std::vector<Dart> path;
    Spin at = other_of(question);
    for (auto dart = tree.rbegin(); at != question.u; ++dart) {
      if (graph.head(*dart) == at) at = graph.head(path.emplace_back(twin(*dart)));
    }
    return path;
  }

  /// With no fields, a state is as likely as its opposite. No sum can say more of a spin then.
  [[nodiscard]] bool is_a_half(const Question& question) const {
    return !question.is_pair() && !surface_->has_ghost();
  }

  void start() override {
    for (const std::uint32_t i : targets_.open()) {
      Question& question = targets_.questions()[i];
      if (is_a_half(question)) {
        question.learn({down(0.5), up(0.5)});
        question.guess = 0.5;
      } else if (dart_of(question) == kNoDart) {
        ++paths_;
      }
    }
    targets_.update();
  }

  void use(std::unique_ptr<const WallSum> sum) override {
    if (!(sum->precision_width() < 1)) return fall_short(kInfinity);
    targets_.log_z = intersect_proofs(targets_.log_z, sum->log_z());
    const std::span<Question> questions = targets_.questions();
    std::vector<bool> is_wanted(surface_->graph().edge_count());
    std::vector<std::uint32_t> open(targets_.open().begin(), targets_.open().end());
    std::erase_if(open, [&](std::uint32_t i) { return is_a_half(questions[i]); });
    std::vector<std::uint32_t> distant;
    for (const std::uint32_t i : open) {
      const Dart dart = dart_of(questions[i]);
      if (dart == kNoDart) distant.push_back(i);
      if (dart != kNoDart) is_wanted[edge_of(dart)] = true;
    }
    const std::vector<PairChances> chances = sum->edge_chances(is_wanted);
    for (const std::uint32_t i : open) {
      if (const Dart dart = dart_of(questions[i]); dart != kNoDart)
        questions[i].learn(chances[edge_of(dart)][1]);
    }
    run_tasks(sum->threads(), distant.size(), [&](std::size_t i, int /*worker*/) {
      Question& question = questions[distant[i]];
      if (!run_.should_stop()) question.learn(sum->chance_of_equal(path_of(question)));
    });
    targets_.update();
    if (sum->arithmetic().lacked_memory) return end(Ending::kOutOfMemory);
    fall_short(targets_.width());
  }

  MarginalTargets& targets_;
  double paths_ = 0;  // The questions that are about no edge.
};

}  // namespace

std::unique_ptr<Solver> pfaffian_marginals(MarginalTargets& targets, Scheduler& /*scheduler*/) {
  return make_pfaffian<MarginalPfaffian>(targets);
}

}  // namespace spinbound
