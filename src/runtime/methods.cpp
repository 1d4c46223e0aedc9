#include "runtime/methods.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// In the order of the enumeration.
constexpr std::array<std::string_view, 5> kMethodNames{"auto", "walk", "eliminate", "glauber",
                                                       "weitz"};

}  // namespace

std::string_view name_of(Method method) {
  return kMethodNames.at(static_cast<std::size_t>(method));
}

std::string method_names() { return fmt::to_string(fmt::join(kMethodNames, "|")); }

Method parse_method(std::string_view name) {
  for (std::size_t i = 0; i < kMethodNames.size(); ++i) {
    if (name == kMethodNames[i]) return static_cast<Method>(i);
  }
  throw InputError(fmt::format("expected {}, not '{}'", method_names(), name));
}

}  // namespace spinbound
