// Options that name spins. Labels may hold commas and colons, so the model decides where they end.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "spinbound/model.hpp"

namespace spinbound::cli {

/// The labels in lists such as "a,b". Throws InputError, naming `option`, for an unknown one.
std::vector<std::string> spins_in(const std::vector<std::string>& lists, const Model& model,
                                  std::string_view option);

/// The pairs in a list such as "a:b,c:d".
std::vector<std::pair<std::string, std::string>> pairs_in(const std::string& list,
                                                          const Model& model);

}  // namespace spinbound::cli
