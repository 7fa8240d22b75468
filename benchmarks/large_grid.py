"""A 316×316 grid of two birth-death units, which fails when either unit is at its last level.

The solve is set beside Storm with Eigen's LU, and the whole process beside `json.load` and two sparse
LU solves. Errors are relative, the worst of every probability and the MTSF, against the product form.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from timing import best, race, race_heading, worst

SIDE, UP = 316, 0.9


def grid_file(side):
    places = [(i, j) for i in range(side) for j in range(side)]
    return {
        "format": 1,
        "states": [{"id": f"S{i}_{j}", "kind": "failed" if side - 1 in (i, j) else "up"} for i, j in places],
        "transitions": [
            {"from": f"S{i}_{j}", "to": f"S{i + di}_{j + dj}", "rate": UP if di + dj > 0 else 1}
            for i, j in places
            for di, dj in ((-1, 0), (0, -1), (0, 1), (1, 0))
            if 0 <= i + di < side and 0 <= j + dj < side
        ],
    }


def exact_values(side):
    """Each unit's time to its end is exponential to 13 digits, so the first of two takes half as long."""
    weights = UP ** np.arange(side)
    one = (weights.cumsum()[:-1] / weights[1:]).sum()
    return np.append(np.outer(weights, weights) / weights.sum() ** 2, one / 2)


def arrays(data):
    index = {state["id"]: number for number, state in enumerate(data["states"])}
    source, target = (np.array([index[move[end]] for move in data["transitions"]]) for end in ("from", "to"))
    failed = np.array([state["kind"] == "failed" for state in data["states"]])
    return source, target, np.array([move["rate"] for move in data["transitions"]], float), failed


def plain_script(path, output):
    from scipy import sparse
    from scipy.sparse.linalg import splu

    source, target, rates, failed = arrays(json.loads(Path(path).read_text(encoding="utf-8")))
    matrix = sparse.csr_array((rates, (source, target)))
    matrix = sparse.diags_array(matrix.sum(axis=1)) - matrix
    shares = np.append(1, splu(matrix[1:, 1:].T, "MMD_AT_PLUS_A").solve(-matrix[[0], 1:].toarray()[0]))
    mtsf = splu(matrix[~failed][:, ~failed].tocsc(), "MMD_AT_PLUS_A").solve(np.ones((~failed).sum()))[0]
    Path(output).write_text(json.dumps([*(shares / shares.sum()), mtsf]), encoding="utf-8")


def storm_solver(data):
    import stormpy
    from stormpy import analysis, datastructures, environments, models

    stormpy.developer.set_log_level(stormpy.developer.LogLevel.ERR)
    source, target, rates, failed = arrays(data)
    builder = datastructures.SparseMatrixBuilder[float]()
    for entry in zip(source.tolist(), target.tolist(), rates.tolist(), strict=True):
        builder.add_next_value(*entry)
    labels = models.StateLabeling(len(failed))
    for name, states in (("init", [0]), ("failed", np.flatnonzero(failed).tolist())):
        labels.add_label(name)
        labels.set_states(name, datastructures.BitVector(len(failed), states))
    chain = models.SparseCtmc(models.SparseModelComponents(builder.build(), labels, rate_transitions=True))
    settings = stormpy.Environment()
    settings.solver().set_linear_equation_solver_type(environments.EquationSolverType.EIGEN)
    settings.solver().force_exact = True  # In doubles, this chooses Eigen's LU instead of its GMRES.
    query = stormpy.parse_property('T=? [F "failed"]')

    def solve():
        shares = analysis.compute_steady_state_distribution(chain, environment=settings)
        return shares, stormpy.model_checking(chain, query, environment=settings)[0]

    return solve


def process(*arguments):
    """The seconds and the peak megabytes of a Python process."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)])
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def solve_file(path, output):
    """The seconds and megabytes of `sojourn solve`, and the probabilities followed by the MTSF."""
    command = "from sojourn_gui.launch import main; main()"
    seconds, megabytes = process("-c", command, "solve", path, "--output", output)
    result = json.loads(output.read_text(encoding="utf-8"))
    return (
        seconds,
        megabytes,
        [*(state["probability"] for state in result["states"].values()), result["mtsf"]],
    )


def main():
    import sojourn

    exact = exact_values(SIDE)
    with tempfile.TemporaryDirectory() as folder:
        path, output = Path(folder, "grid.json"), Path(folder, "result.json")
        path.write_text(json.dumps(grid_file(SIDE)), encoding="utf-8")
        whole, megabytes, printed = min(solve_file(path, output) for _ in range(3))
        script, _ = min(process(__file__, path, output) for _ in range(3))
        plain = json.loads(output.read_text(encoding="utf-8"))
        model = sojourn.load(path)
    ours, result = best(lambda: sojourn.solve(model), 3)
    theirs, (shares, mtsf) = best(storm_solver(grid_file(SIDE)), 3)
    storm = list(map(float, [*shares, mtsf]))
    race_heading()
    errors = worst([*result.probabilities.values(), result.mtsf], exact), worst(storm, exact)
    race(f"{SIDE}×{SIDE} grid, the solve", ours, theirs, *errors)
    race(
        "the same from its file, whole process",
        whole,
        script,
        worst(printed, exact),
        worst(plain, exact),
    )
    print(f"\nSojourn's process peaks at {megabytes:.0f} MB.")
    print(f"Storm's MTSF is off by {storm[-1] / exact[-1] - 1:.0%}.")


if __name__ == "__main__":
    plain_script(*sys.argv[1:]) if len(sys.argv) > 1 else main()
