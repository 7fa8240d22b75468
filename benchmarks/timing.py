"""What the benchmarks share: a stopwatch, the reference models' folder, and Markdown tables."""

import time
from pathlib import Path

CASES = Path(__file__).parents[1] / "tests" / "cases"


def best(work, repeats=5):
    """The shortest of several runs in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def duel(ours, theirs, rounds=8):
    """`best` of each, taken in turns and for about as long, so that a slow spell hits both."""
    turns = []
    for _ in range(rounds):
        their_turn = best(theirs, 1)
        repeats = max(1, int(their_turn[0] / best(ours, 1)[0]))
        turns.append((best(ours, repeats), their_turn))
    return [min(entry, key=lambda turn: turn[0]) for entry in zip(*turns, strict=True)]


def duration(seconds):
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")


def race_heading():
    heading("work", "Sojourn", "baseline", "times faster", "Sojourn's error", "baseline's error")


def race(work, ours, theirs, our_error, their_error):
    row(
        work,
        duration(ours),
        duration(theirs),
        f"{theirs / ours:.3g}",
        f"{our_error:.0e}",
        f"{their_error:.0e}",
    )


def worst(result, exact):
    """The largest relative error."""
    return max(abs(float(entry / reference - 1)) for entry, reference in zip(result, exact, strict=True))
