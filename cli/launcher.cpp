#include "launcher.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "console.hpp"

namespace spinbound::cli {
namespace {

/// From the first of these variables that is set.
long launcher_value(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return std::strtol(value, nullptr, 10);
  }
  return 0;
}

}  // namespace

bool hand_over_to_mpi(char** argv) {
  if (launcher_value({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) <= 1)
    return true;
  std::error_code unknown;
  std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", unknown);
  if (unknown) self = argv[0];
  execv(self.replace_filename("spinbound-mpi").c_str(), argv);

  if (launcher_value({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}) != 0) return false;
  print_message("this build has no MPI, so the first rank does all the work on its threads");
  return true;
}

}  // namespace spinbound::cli
