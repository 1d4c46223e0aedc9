#include "study/row.hpp"

#include <fmt/format.h>

#include "base/numeric/decimal.hpp"
#include "base/runtime/words.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// The cells that say which model a row is about. They follow from its index.
std::string identity_of(const Design& design, std::uint64_t index) {
  const auto [recipe, beta] = design.at(index);
  return fmt::format("{},{},{},{},{},{},{},", index, recipe.graph, recipe.coupling, recipe.field,
                     beta, design.realisation(index), recipe.seed);
}

}  // namespace

std::string row_header() {
  std::string header = "row,graph,coupling,field,beta,realisation,seed,spins,reached";
  for (const std::string_view name : kObservables)
    header += fmt::format(",{0},{0}_lower,{0}_upper", name);
  return header + ",samples,m1,m_abs,m2,m4";
}

std::string format_row(const Design& design, const StudyRow& row) {
  std::string line =
      identity_of(design, row.index) + fmt::format("{},{:d}", row.spins, row.reached);
  for (const Bounds& bounds : row.observables) {
    append_shortest(line += ',', bounds.estimate);
    append_lower_bound(line += ',', bounds.lower);
    append_upper_bound(line += ',', bounds.upper);
  }
  line += fmt::format(",{}", row.moments.samples);
  for (const double mean : row.moments.means)
    line += row.moments.samples == 0 ? "," : fmt::format(",{}", mean);
  return line;
}

StudyRow parse_row(const Design& design, std::string_view line) {
  static const std::string header = row_header();
  if (std::count(line.begin(), line.end(), ',') != std::count(header.begin(), header.end(), ',')) {
    throw InputError("this row does not have the study's columns");
  }
  StudyRow row{.index = parse_count(line.substr(0, line.find(',')))};
  const std::string identity = identity_of(design, row.index);
  if (!line.starts_with(identity)) throw InputError("this row should start with " + identity);
  line.remove_prefix(identity.size());
  const auto cell = [&] {
    const std::string_view text = line.substr(0, line.find(','));
    line.remove_prefix(std::min(text.size() + 1, line.size()));
    return text;
  };
  row.spins = parse_count(cell());
  row.reached = parse_count(cell()) != 0;
  for (Bounds& bounds : row.observables)
    bounds = {parse_number(cell()), parse_number(cell()), parse_number(cell())};
  row.moments.samples = parse_count(cell());
  for (double& mean : row.moments.means) mean = row.moments.samples == 0 ? 0 : parse_number(cell());
  return row;
}

}  // namespace spinbound
