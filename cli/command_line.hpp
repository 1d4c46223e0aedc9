// The whole `spinbound` command as one function, for main() and for front ends that embed it.
#pragma once

namespace spinbound {

class Ranks;

/// Returns the exit status. It never throws or exits, and leaves signal handlers as they were.
int run_command_line(int argc, char** argv, Ranks* ranks = nullptr);

}  // namespace spinbound
