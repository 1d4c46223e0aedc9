// The names by which users choose a method. They are those of the registry.
#pragma once

#include <string>
#include <string_view>

#include "spinbound/options.hpp"

namespace spinbound {

std::string_view name_of(Method method);
/// "auto|walk|..."
std::string method_names();
/// Throws InputError if there is none of that name.
Method parse_method(std::string_view name);

}  // namespace spinbound
