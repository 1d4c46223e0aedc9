// Matches the arguments to a subcommand and its options, with CLI11.
#pragma once

#include <vector>

#include "command.hpp"

namespace spinbound::cli {

/// Runs the subcommand that the arguments name, or prints the help or the version. Bad usage
/// throws InputError.
ExitStatus parse_and_run(int argc, char** argv, const std::vector<Command>& commands);

}  // namespace spinbound::cli
