"""The stopwatch, the memory gauge, and one row of the table."""

import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    ratio: str
    target: str
    met: bool | None  # None: not measured

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: "skipped"}[self.met]
        return f"| {' | '.join([*self[:-1], verdict])} |"


HEADER = "| Work | Ours | Peer | Ratio | Target | |\n|---|---|---|---|---|---|"


def timed(work: Callable[[], Result], repeats: int = 5) -> tuple[float, Result]:
    """The least processor time, in seconds, of ``repeats`` calls, and the last call's result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def in_turn(
    first: Callable[[], object], second: Callable[[], object], rounds: int = 7
) -> tuple[float, float]:
    """The least time of each of two calls, made in turn so that a slow spell of the machine hits both."""
    seconds = [(timed(first, 1)[0], timed(second, 1)[0]) for _ in range(rounds)]
    return min(pair[0] for pair in seconds), min(pair[1] for pair in seconds)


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
