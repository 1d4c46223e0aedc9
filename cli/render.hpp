// How labels, bounds and reports are spelled as text, CSV and JSON. The JSON is written here, not
// by a library, because a bound's digits must round outward and a million rows must stream.
#pragma once

#include <string>
#include <string_view>

#include "io/text/label_text.hpp"
#include "spinbound/inference.hpp"

namespace spinbound::cli {

enum class Style { text, csv, json, npy, pr, mar, mpe };

/// The columns of append_csv_bounds.
inline constexpr std::string_view kCsvBoundsHeader = "estimate,lower,upper";

/// Here and below, bounds that are within `eps` stay so in print.
void append_csv_bounds(std::string& out, const Bounds& bounds, double eps);

/// The members "estimate", "lower" and "upper", without braces. Infinity is null.
void append_json_bounds(std::string& out, const Bounds& bounds, double eps);
/// "proved to lie in", unless the bounds are not certain.
std::string_view lies_in(const Report& report);
/// The members that every result has, without braces. The time is left out, so that runs compare.
std::string json_report(const Report& report);

}  // namespace spinbound::cli
