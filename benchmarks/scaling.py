"""Each kind of job at its usual size and at ten times that: the growth of its time and memory.

Memory is the peak of Python's and NumPy's allocations; for the grid it is that of the whole process.
"""

import json
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

import sojourn
from large_grid import exact_values, grid_file, solve_file
from sojourn.model.model import Activity, Model, State, Transition
from timing import CASES, best, duration, heading, row, worst


def measured(work):
    seconds, _ = best(work, 2)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def sweep(source, points):
    model = sojourn.load(source)
    return measured(lambda: sojourn.sweep(model, {"lambda": np.linspace(0.01, 1, points)}))


def repairman(size):
    states = [State(f"S{k}", "up" if k < size else "failed") for k in range(size + 1)]
    moves = [Transition(f"S{k}", f"S{k + 1}", 0.9 * (size - k) / size) for k in range(size)]
    moves += [Transition(f"S{k + 1}", f"S{k}", activity="repair") for k in range(size)]
    model = Model(tuple(states), tuple(moves), activities={"repair": Activity("deterministic", {"value": 1})})
    return measured(lambda: sojourn.solve(model))


def over_time(points):
    model = sojourn.load(CASES / "general" / "standby-transient.json")
    return measured(lambda: sojourn.transient(model, 0.5 * np.arange(points)))


def simulation(effort):
    model = sojourn.load("example:parallel-pumps")
    return measured(lambda: sojourn.simulate(model, precision=0.005 / effort**0.5, seconds=300))


def grid(side):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.json")
        path.write_text(json.dumps(grid_file(side)), encoding="utf-8")
        seconds, megabytes, result = solve_file(path, Path(folder, "result.json"))
    assert worst(result, exact_values(side)) < 1e-9
    return seconds, megabytes


JOBS = {
    "Markov sweep, 10,000 points": lambda n: sweep("example:satellite-link", 10_000 * n),
    "general sweep, 1,000 points": lambda n: sweep(CASES / "general" / "snow-storm-weibull.json", 1000 * n),
    "repairman, 200 machines": lambda n: repairman(200 * n),
    "over time, 200 points and their horizon": lambda n: over_time(200 * n),
    "simulation to 0.5% (ten times the events)": simulation,
    "grid from its file, 100,000 states": lambda n: grid(round(316 * n**0.5)),
}


def main():
    heading("job", "time", "at 10×", "growth", "memory", "at 10×", "growth")
    for name, job in JOBS.items():
        (time, memory), (longer, more) = job(1), job(10)
        times = duration(time), duration(longer), f"{longer / time:.1f}"
        row(name, *times, f"{memory:,.1f} MB", f"{more:,.1f} MB", f"{more / memory:.1f}")


if __name__ == "__main__":
    main()
