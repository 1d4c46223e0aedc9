// One realisation at one parameter point: what is measured, and how it is written as a line of CSV.
#pragma once

#include <array>
#include <string>

#include "spinbound/inference.hpp"
#include "study/design.hpp"

namespace spinbound {

/// All but the first are for each spin.
inline constexpr std::array<std::string_view, 6> kObservables{
    "log_z", "free_energy", "energy", "entropy", "magnetisation", "overlap"};

/// The means over a row's samples of m, |m|, m^2 and m^4, for the magnetisation m per spin.
struct Moments {
  std::uint64_t samples = 0;
  std::array<double, 4> means{};
};

struct StudyRow {
  std::uint64_t index = 0;
  std::uint64_t spins = 0;
  bool reached = true;
  std::array<Bounds, kObservables.size()> observables;
  Moments moments;
};

/// `limits` are for the whole row. Nothing if it was cancelled; a row that meets a limit is kept.
std::optional<StudyRow> measure_row(const Design& design, std::uint64_t index, Options limits);

// These lines have no line end.
std::string row_header();
std::string format_row(const Design& design, const StudyRow& row);
/// Throws InputError unless the line is a whole row of this design.
StudyRow parse_row(const Design& design, std::string_view line);

}  // namespace spinbound
