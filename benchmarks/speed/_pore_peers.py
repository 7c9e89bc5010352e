"""Time one pore-scale peer on an npy image, and print JSON. It runs without logcore."""

import json
import sys
import time

import numpy as np


def pytrax(pores: np.ndarray) -> dict[str, float]:
    from pytrax import RandomWalk

    walk, steps, walkers = RandomWalk(pores.astype(int)), 1000, 10_000
    times = []
    for _ in range(2):
        start = time.process_time()
        walk.run(nt=steps, nw=walkers, stride=100, num_proc=1)
        times.append(time.process_time() - start)
    return {"steps_per_s": steps * walkers / min(times)}


def porespy(pores: np.ndarray) -> dict[str, float]:
    from porespy.simulations import tortuosity_fd

    tortuosity_fd(np.ones((12, 12, 12), dtype=bool), axis=0)
    start = time.process_time()
    found = tortuosity_fd(pores, axis=0)
    return {"s": time.process_time() - start, "value": float(found.formation_factor)}


def poromics(pores: np.ndarray, steps: int = 0) -> dict[str, float]:
    """So many steps, or else until it has converged."""
    import taichi
    from poromics._lbm import _taichi_helpers
    from poromics.simulation import TransientFlow

    # poromics has no setting for the number of threads.
    taichi.init(arch=taichi.cpu, default_fp=taichi.f32, cpu_max_num_threads=1)
    _taichi_helpers._ti = taichi
    flow = TransientFlow(pores, axis=0, nu=1e-6, voxel_size=1e-6)
    flow.run(n_steps=0, tol=None)
    start, first = time.process_time(), flow.n_iterations
    flow.run(n_steps=steps or 5000, tol=None if steps else 1e-3, log_every=100)
    return {"s": time.process_time() - start, "steps": flow.n_iterations - first}


if __name__ == "__main__":
    peer = {"pytrax": pytrax, "porespy": porespy, "poromics": poromics}[sys.argv[1]]
    print("\n" + json.dumps(peer(np.load(sys.argv[2]), *map(int, sys.argv[3:]))))
