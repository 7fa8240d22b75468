"""General times beside the first release, which is taken from git and timed in turns in another process."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from timing import CASES, duration, heading, row

RELEASE, ROOT = "0805aa1", Path(__file__).parents[1]
WORK = """
import json, sys, time
sys.path[:0] = [sys.argv[1] + "/core", sys.argv[1] + "/resources"]
import numpy as np, sojourn

def load(name):
    return sojourn.load(f"{sys.argv[2]}/{name}.json")

def best(work, repeats):
    times = []
    for repeat in range(repeats):
        start = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - start)
    return min(times)

storm, standby = load("general/snow-storm-weibull"), sojourn.load("example:weibull-standby")
markov, machines = sojourn.load("example:satellite-link"), load("numerics/repairman-200")
repair, name = load("general/standby-transient"), next(iter(markov.parameters))
# Each solve has other values, so that nothing of an earlier one can be kept.
rates = [repair.with_parameters({"lambda": 0.05 + n / 1e4}) for n in range(200)]
laws = [standby.with_parameters(theta=100 + n / 10, m=20 + n / 100) for n in range(200)]
spread = np.linspace(0.01, 1, 1000)
print(json.dumps({
    "1,000-point Weibull sweep": best(lambda n: sojourn.sweep(storm, {"lambda": spread + n / 1e4}), 2),
    "three states, Weibull repair": best(lambda n: sojourn.solve(rates[n]), 200),
    "three states, Weibull life and lognormal repair": best(lambda n: sojourn.solve(laws[n]), 200),
    "10,000-point Markov sweep": best(lambda n: sojourn.sweep(markov, {name: spread.repeat(10) / 9}), 10),
    "repairman-200": best(lambda n: sojourn.solve(machines), 10),
    "results at 200 times": best(lambda n: sojourn.transient(repair, np.linspace(0, 100, 200)), 30),
}))
"""


def times(root):
    output = subprocess.run(
        [sys.executable, "-c", WORK, root, CASES], capture_output=True, text=True, check=True
    )
    return json.loads(output.stdout)


def main():
    archive = subprocess.run(
        ["git", "archive", RELEASE, "core", "resources"], cwd=ROOT, capture_output=True, check=True
    )
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        turns = [(times(ROOT), times(folder)) for _ in range(2)]
    heading("work", "now", f"at {RELEASE}", "times faster")
    for work in turns[0][0]:
        now, then = (min(turn[side][work] for turn in turns) for side in (0, 1))
        row(work, duration(now), duration(then), f"{then / now:.2g}")


if __name__ == "__main__":
    main()
