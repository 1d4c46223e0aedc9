// The coordinator sends a rank the study's preamble, then one row's index at a time, and at last an
// empty message. A rank answers each index with the row, or with kFailure and a cause.
#include "study/workers.hpp"

#include <future>
#include <thread>

#include "base/numeric/interval.hpp"
#include "base/runtime/parallel.hpp"
#include "base/runtime/run.hpp"
#include "base/runtime/words.hpp"

namespace spinbound {
namespace {

constexpr char kFailure = '!';

void show_rows(Ledger& ledger, Run& run) {
  run.set_progress(kInfinity, static_cast<double>(ledger.rows_done()) /
                                  static_cast<double>(ledger.rows_wanted()));
  run.should_stop();
}

/// A run that reports progress, and has no time limit of its own.
Options watching(Options limits) {
  limits.time_limit = 0;
  return limits;
}

void work_alone(Ledger& ledger, const Options& limits, Run& run) {
  const Design& design = ledger.table().design();
  while (!run.should_stop()) {
    const std::optional<std::uint64_t> index = ledger.next();
    const std::optional<StudyRow> row = index ? measure_row(design, *index, limits) : std::nullopt;
    if (!row) return;
    ledger.add(format_row(design, *row));
    show_rows(ledger, run);
  }
}

/// Sleeps ever longer between looks, where MPI's own wait would spin on a core that others could
/// use. Nothing if `cancel` is set first.
std::optional<Ranks::Message> await(Ranks& ranks, const std::atomic<bool>* cancel = nullptr) {
  using namespace std::chrono_literals;
  for (auto nap = 10us; cancel == nullptr || !*cancel; nap = std::min(nap * 3 / 2, 500us)) {
    if (std::optional<Ranks::Message> message = ranks.poll()) return message;
    std::this_thread::sleep_for(nap);
  }
  return std::nullopt;
}

}  // namespace

void work_on_threads(Ledger& ledger, const Options& limits) {
  Run run(watching(limits));
  run.set_stage("studying");
  Options each = limits;
  // With fewer rows than threads, the threads work within the rows.
  const std::uint64_t missing = ledger.rows_wanted() - ledger.rows_done();
  each.threads = missing < static_cast<std::uint64_t>(run.threads()) ? run.threads() : 1;
  run_tasks(run.threads(), run.threads(), [&](std::size_t, int) {
    try {
      work_alone(ledger, each, run);
    } catch (...) {
      run.stop();
      throw;
    }
  });
}

void coordinate(Ledger& ledger, const Options& limits, Ranks& ranks) {
  Run run(watching(limits));
  run.set_stage("studying");
  int busy = 0;
  const auto hand_out = [&](int rank) {
    const std::optional<std::uint64_t> index = ledger.next();
    if (!index) return;
    ranks.send(rank, std::to_string(*index));
    ++busy;
  };
  for (int rank = 1; rank < ranks.size(); ++rank) {
    ranks.send(rank, ledger.table().preamble());
    hand_out(rank);
  }
  std::future<void> own = std::async(std::launch::async, [&] { work_alone(ledger, limits, run); });
  try {
    while (busy > 0) {
      const std::optional<Ranks::Message> message = await(ranks, limits.cancel);
      if (!message) break;
      if (message->text.starts_with(kFailure)) throw std::runtime_error(message->text.substr(1));
      --busy;
      hand_out(message->from);
      ledger.add(message->text);
      show_rows(ledger, run);
    }
  } catch (...) {
    run.stop();
    throw;
  }
  own.get();
}

void dismiss(Ranks& ranks) {
  for (int rank = 1; rank < ranks.size(); ++rank) ranks.send(rank, "");
}

void serve(const Options& limits, Ranks& ranks) {
  const std::string preamble = await(ranks)->text;
  if (preamble.empty()) return;
  const StudyTable table = StudyTable::parse(preamble, "rank 0");
  for (std::string task = await(ranks)->text; !task.empty(); task = await(ranks)->text) {
    try {
      ranks.send(0, format_row(table.design(),
                               measure_row(table.design(), parse_count(task), limits).value()));
    } catch (const std::exception& error) {
      ranks.send(0, kFailure + ("rank " + std::to_string(ranks.rank()) + ": " + error.what()));
    }
  }
}

}  // namespace spinbound
