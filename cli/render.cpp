#include "render.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/numeric/decimal.hpp"

namespace spinbound::cli {
namespace {

void append_json_number(std::string& out, std::string_view key, double x,
                        void (*append)(std::string&, double)) {
  out += key;
  if (std::isfinite(x)) {
    append(out, x);
  } else {
    out += "null";
  }
}

}  // namespace

void append_csv_bounds(std::string& out, const Bounds& bounds, double eps) {
  append_shortest(out, bounds.estimate);
  append_bounds(out += ',', {bounds.lower, bounds.upper}, ",", eps);
}

void append_json_bounds(std::string& out, const Bounds& bounds, double eps) {
  append_json_number(out, R"("estimate": )", bounds.estimate, append_shortest);
  if (std::isfinite(bounds.lower) && std::isfinite(bounds.upper)) {
    append_bounds(out += R"(, "lower": )", {bounds.lower, bounds.upper}, R"(, "upper": )", eps);
  } else {
    append_json_number(out, R"(, "lower": )", bounds.lower, append_lower_bound);
    append_json_number(out, R"(, "upper": )", bounds.upper, append_upper_bound);
  }
}

std::string_view lies_in(const Report& report) {
  return report.confidence ? "likely to lie in" : "proved to lie in";
}

std::string json_report(const Report& report) {
  std::string out = fmt::format(R"("reached": {}, "guarantee": "{}", )", report.reached,
                                report.confidence ? "probabilistic" : "certain");
  if (report.confidence) {
    out += fmt::format(R"("confidence": {}, "seed": {}, )", report.confidence->level,
                       report.confidence->seed.value_or(0));
  }
  out += R"("method": )";
  append_json_string(out, report.method);
  if (report.depth) out += fmt::format(R"(, "depth": {})", *report.depth);
  if (!report.reached) {
    out += R"(, "advice": )";
    append_json_string(out, report.advice);
  }
  return out;
}

}  // namespace spinbound::cli
