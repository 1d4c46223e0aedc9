// What to do when mpirun or srun has started several copies of a program that has no MPI itself.
#pragma once

namespace spinbound::cli {

/// If this is one of several ranks, turns into the spinbound-mpi beside this program. Where there
/// is none, the first rank does all the work, and this returns false to the others.
bool hand_over_to_mpi(char** argv);

}  // namespace spinbound::cli
