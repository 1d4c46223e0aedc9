// A study crosses into Python as two texts: its file, and its summary as CSV.
#include "binding.hpp"
#include "study/summary.hpp"
#include "study/workers.hpp"

namespace spinbound::python {
namespace {

/// Returns the rows, the summary, and what fell short.
nb::tuple call_study(const Call& call, const std::string& path, const std::string& graph,
                     bool periodic, const std::string& coupling, const std::string& field,
                     const std::string& beta, std::uint64_t realisations, std::uint64_t samples,
                     std::optional<std::uint64_t> seed) {
  Ledger ledger(path,
                {graph, periodic, coupling, field, beta, call.options.eps.value(), samples, seed},
                realisations);
  run_watched(call, [&](const Options& limits) {
    work_on_threads(ledger, limits);
    ledger.close();
  });
  const std::vector<PointSummary> summaries = summarise(ledger.table(), ledger.rows_wanted());
  return nb::make_tuple(ledger.table().text(), summary_csv(summaries),
                        study_advice(summaries, ledger.rows_wanted()));
}

nb::tuple load_study(const nb::bytes& text, const std::string& name) {
  const StudyTable table = StudyTable::parse({text.c_str(), text.size()}, name);
  const std::vector<PointSummary> summaries = summarise(table);
  return nb::make_tuple(table.text(), summary_csv(summaries), study_advice(summaries, 0));
}

}  // namespace

void bind_study(nb::module_& module) {
  using namespace nb::literals;
  module.def("study", call_study, "call"_a, "path"_a, "graph"_a, "periodic"_a, "coupling"_a,
             "field"_a, "beta"_a, "realisations"_a, "samples"_a, "seed"_a.none());
  module.def("load_study", load_study);
}

}  // namespace spinbound::python
