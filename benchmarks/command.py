"""The whole of `putraffic fit --json`, from start to exit, beside hmmlearn's bare fits of its samples."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import putraffic as pt

from .fitting import hmmlearn_fit
from .measure import Row, absent, duration, hmm, in_turn, tenfold

TRAFFIC = pt.Traffic(u=0.3, lambda_f=0.05)
PERFECT, NOISY = pt.Sensor(), pt.Sensor(p_f=0.05, p_m=0.05)
PEAK_MEMORY = (
    "import sys, tracemalloc; from putraffic.cli import main; tracemalloc.start(); main(sys.argv[1:]); "
    "print(tracemalloc.get_traced_memory()[1])"
)


def write_log(path: Path, channels: int, sweeps: int, sensor: pt.Sensor, jitter: bool) -> NDArray[np.int64]:
    """A simulated log of one sweep a second, stamped to the microsecond. Returns its samples."""
    rng = np.random.default_rng(0)
    times = np.arange(sweeps) + jitter * rng.uniform(0, 0.2, sweeps)
    z = pt.simulate(TRAFFIC, times, sensor=sensor, trials=channels, rng=rng)
    levels = -40 + 20 * z.T + rng.normal(0, 0.5, z.T.shape)
    band, cells = f"433000000.0, {433e6 + 1e3 * channels}, 1000.0, 100", ", ".join(["%.2f"] * channels)
    with path.open("w") as file:
        for time, row in zip(times, levels, strict=True):
            stamp = datetime(2000, 1, 1) + timedelta(seconds=time)
            file.write(f"{stamp:%Y-%m-%d, %H:%M:%S.%f}, {band}, {cells % tuple(row)}\n")
    return z


class Log:
    """A log on disk, with the command that fits it."""

    def __init__(
        self, folder: str, channels: int, sweeps: int, sensor: pt.Sensor = PERFECT, jitter: bool = False
    ) -> None:
        path = Path(folder, f"{channels}-{sweeps}-{sensor.p_f}-{jitter}.csv")
        self.z, self.size = write_log(path, channels, sweeps, sensor, jitter), f"{channels:,} × {sweeps:,}"
        self.flags = [
            "fit",
            str(path),
            *f"--threshold -30 --json --p-f {sensor.p_f} --p-m {sensor.p_m}".split(),
        ]

    def fit(self) -> None:
        subprocess.run([sys.executable, "-m", "putraffic", *self.flags], check=True, capture_output=True)

    def memory(self) -> int:
        done = subprocess.run(
            [sys.executable, "-c", PEAK_MEMORY, *self.flags], check=True, capture_output=True
        )
        return int(done.stdout.split()[-1])


def beside(work: str, log: Log, name: str, peer: Callable[[], object], target: float) -> Row:
    ours, theirs = in_turn(log.fit, peer, rounds=5)
    ratio = f"{ours / theirs:.2f}× its time"
    return Row(
        work, duration(ours), f"{name} {duration(theirs)}", ratio, f"≤ {target:g}×", ours <= target * theirs
    )


def scaling(small: Log, large: Log) -> Row:
    before, after = in_turn(small.fit, large.fit, rounds=3)
    return tenfold(
        f"The command, jittered: {small.size} to {large.size}", before, after, large.memory() / small.memory()
    )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for sensor, work, target in (PERFECT, "perfect sensor", 1), (NOISY, "P_f = P_m = 0.05", 1.5):
            log = Log(folder, 2000, 2000, sensor)
            peer = partial(lambda z, sensor: [hmmlearn_fit(record, sensor) for record in z], log.z, sensor)
            work = f"The command, {log.size}, {work}"
            yield beside(work, log, "hmmlearn", peer, target) if hmm else absent(work, "hmmlearn")
        jittered = partial(Log, folder, jitter=True)
        even = Log(folder, 2000, 2000)
        yield beside(
            "The same, perfect sensor, jittered stamps", jittered(2000, 2000), "even stamps", even.fit, 1.5
        )
        small = jittered(500, 1000)
        yield scaling(small, jittered(5000, 1000))
        yield scaling(small, jittered(500, 10_000))
        yield beside("The command, jittered: 500 × 1,000", small, "500 × 1,050", jittered(500, 1050).fit, 1.2)
