"""The stopwatch, the memory gauge, the main peer, and one row of the table."""

import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple, TypeVar

try:
    from hmmlearn import hmm
except ModuleNotFoundError:  # it has no wheel for some systems: see docs/installing.md
    hmm = None

Result = TypeVar("Result")


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    ratio: str
    target: str
    met: bool | None  # None: not measured

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: "skipped" if self.target or not self.ours else ""}[
            self.met
        ]
        return f"| {' | '.join([*self[:-1], verdict])} |"


HEADER = "| Work | Ours | Peer | Ratio | Target | |\n|---|---|---|---|---|---|"


def absent(work: str, peer: str) -> Row:
    """The row of a comparison that was skipped."""
    return Row(work, "", f"{peer} is not installed", "", "", None)


def tenfold(work: str, before: float, after: float, memory: float) -> Row:
    """The row for ten times the input, from the seconds ``before`` and ``after`` and the ratio of memory."""
    ratio = f"{after / before:.1f}× the time, {memory:.1f}× the memory"
    return Row(
        work, duration(after), f"itself {duration(before)}", ratio, "≤ 12×", max(after / before, memory) <= 12
    )


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The mean seconds of a call, and its result. A quick one is repeated for half a second."""
    start, calls = time.perf_counter(), 1
    result = work()
    while (seconds := time.perf_counter() - start) < 0.5:
        result, calls = work(), calls + 1
    return seconds / calls, result


def in_turn(*works: Callable[[], object], rounds: int = 7) -> list[float]:
    """The times of some calls, made in turn so that a slow spell of the machine hits all."""
    return median_round([[timed(work)[0] for work in works] for _ in range(rounds)])


def median_round(rounds: list[list[float]]) -> list[float]:
    """The round whose first two times have the median ratio.

    The least time of each would favour the shorter call, which can fit into a brief fast spell.
    """
    return sorted(rounds, key=lambda seconds: seconds[0] / seconds[1])[len(rounds) // 2]


def allocated(work: Callable[[], object]) -> int:
    """The most bytes that one call holds at a time, NumPy's arrays included and its arguments not."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
