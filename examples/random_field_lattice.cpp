// Prints a random-field Ising model as an .ising file: the 100x100 square lattice with J = 1 and
// Gaussian fields of deviation 4.
//
//     random_field_lattice | spinbound logz -

#include <cstdio>
#include <random>

int main() {
  constexpr int kSide = 100;
  constexpr int kSpins = kSide * kSide;
  std::mt19937_64 random(1);
  std::normal_distribution<double> field(0, 4);

  for (int v = 0; v < kSpins; ++v) std::printf("h %d %.6f\n", v, field(random));
  for (int v = 0; v < kSpins; ++v) {
    if ((v + 1) % kSide != 0) std::printf("J %d %d 1\n", v, v + 1);
    if (v + kSide < kSpins) std::printf("J %d %d 1\n", v, v + kSide);
  }
}
