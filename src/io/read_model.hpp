// The table of formats behind read_model(), which spinbound/io.hpp declares.
#pragma once

#include <string>

namespace spinbound {

/// The values of ReadOptions::format, without aliases, as "ising, uai, ...".
std::string format_names();

}  // namespace spinbound
