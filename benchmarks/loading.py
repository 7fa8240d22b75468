"""How long a large model takes to open and check, beside `json.load` of the same file."""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from sojourn.files.models import load, save
from sojourn.model.model import Model, State, Transition
from sojourn.model.validation.structure import structural_errors

REPEATS = 3


def grid(side: int) -> Model:
    """Two birth-death units of `side` levels each."""
    places = [(i, j) for i in range(side) for j in range(side)]
    states = [State(f"S{i}_{j}", "failed" if min(i, j) == side - 1 else "up") for i, j in places]
    transitions = [
        Transition(f"S{i}_{j}", f"S{i + di}_{j + dj}", "lambda" if di + dj > 0 else 1.0)
        for i, j in places
        for di, dj in ((1, 0), (0, 1), (-1, 0), (0, -1))
        if 0 <= i + di < side and 0 <= j + dj < side
    ]
    return Model(tuple(states), tuple(transitions), {"lambda": 0.9})


def seconds(work: Callable[[Path], object], path: Path) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = work(path)
        times.append(time.process_time() - start)
        del result
    return min(times)


def plain(path: Path) -> object:
    with path.open(encoding="utf-8") as file:
        return json.load(file)


def checked(path: Path) -> Model:
    model = load(path)
    assert not structural_errors(model)
    return model


def main() -> None:
    print("| states | transitions | json.load | open | open and check | ratio |\n|---|---|---|---|---|---|")
    for side in (100, 316):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "grid.json")
            save(grid(side), path)
            baseline, opening, whole = (seconds(work, path) for work in (plain, load, checked))
        sizes = f"{side**2:,} | {4 * side * (side - 1):,}"
        print(f"| {sizes} | {baseline:.3f} s | {opening:.3f} s | {whole:.3f} s | {whole / baseline:.1f} |")


if __name__ == "__main__":
    main()
