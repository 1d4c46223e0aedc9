"""Measure an annealer's bias against certified marginals, on a model too wide for exact solvers.

python examples/annealer_bias.py
"""

import dimod
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

import spinbound as sb

READS = 500

# A spin glass on the 40x40 grid, of treewidth 40, in random fields.
rng = np.random.default_rng(1)
grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
fields = {v: rng.normal(0, 4) for v in grid}
bqm = dimod.BQM.from_ising(fields, {edge: rng.choice([-1, 1]) for edge in grid.edges})

model = sb.Model.from_dimod(bqm)
truth = sb.marginals(model, eps=1e-3)
doubtful = np.abs(truth.estimate - 0.5) < 0.45


def report(name: str, rows: np.typing.NDArray[np.int8]) -> None:
    error = (rows > 0).mean(axis=0)[doubtful] - truth.estimate[doubtful]
    variance = (truth.estimate * (1 - truth.estimate))[doubtful] / READS
    print(f"{name:28} {np.sqrt(np.mean(error**2 / variance)):5.1f} times the sampling noise")


report("exact samples", sb.sample(model, READS, seed=1))
for sweeps in (3, 10, 100):
    found = SimulatedAnnealingSampler().sample(
        bqm, num_reads=READS, num_sweeps=sweeps, beta_range=(0.1, 1.0), seed=1
    )
    columns = [found.variables.index(v) for v in model.labels]
    report(f"annealed for {sweeps} sweeps", found.record.sample[:, columns])
