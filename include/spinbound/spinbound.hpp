// spinbound: Ising models with error bounds that are proofs. This header is the whole API.
//
//     #include <cstdio>
//     #include <spinbound/spinbound.hpp>
//
//     int main() {
//       spinbound::Model model;  // Or spinbound::read_model("model.ising").
//       model.add_field("a", 0.5);
//       model.add_coupling("a", "b", 1.0);
//
//       spinbound::Options options;
//       options.eps = 1e-9;
//
//       // The true value lies between z.lower and z.upper, rounding included.
//       const spinbound::LogZ z = spinbound::log_z(model, options);
//       std::printf("ln Z = %.4f\n", z.estimate);  // 1.9402
//
//       const spinbound::Marginals marginals = spinbound::marginals(model, options);
//       for (const auto& p : marginals.spins) {  // 0.7311 and 0.6760
//         std::printf("P(%s = +1) = %.4f\n", model.label(p.spin).c_str(), p.estimate);
//       }
//     }
//
// The tests build and run this example against the installed package.
#pragma once

#include "spinbound/error.hpp"
#include "spinbound/generate.hpp"
#include "spinbound/inference.hpp"
#include "spinbound/io.hpp"
#include "spinbound/model.hpp"
#include "spinbound/options.hpp"
#include "spinbound/theory.hpp"
#include "spinbound/write.hpp"
