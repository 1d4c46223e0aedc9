// A few *listed* spins, and any number of *summed* ones with no edge among them, as in a restricted
// Boltzmann machine. Given the listed spins, summed spin i feels a field t_i and adds a factor
//
//     2 cosh t_i = exp(t_i) (1 + exp(-2 t_i)).
//
// The listed spins are split into the rows and the columns of a table, so exp(-2 t_i) is a product
// of two numbers that are known in advance, and the factor takes three flops.
#pragma once

#include <memory>

#include "engines/dense/slice_solver.hpp"

namespace spinbound {

/// Spins with an end of every edge among them, by a greedy rule. Nothing if it takes more than
/// `most`.
std::optional<std::vector<Spin>> find_vertex_cover(const Graph& graph, std::size_t most);

/// `listed` must be such a cover. The graph must have sorted rows, and outlive the solver.
std::unique_ptr<SliceSolver> make_bipartite_solver(const Graph& graph,
                                                   std::span<const Spin> listed);

SliceWork bipartite_work(Spin listed, Spin summed, const Run& run);
double bipartite_bytes(Spin listed, Spin summed);

}  // namespace spinbound
