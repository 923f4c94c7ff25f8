"""Time and memory of reading a simulated sweep log, beside ``pandas.read_csv`` on the same file.

Run ``python benchmarks/reading.py [MEGABYTES]``. Times are CPU seconds, the least of a few runs.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from putraffic.recordings import read

LAYOUTS = {"rtl_power": (8, 256), "hackrf_sweep": (1200, 5), "wide rows": (2, 8192)}
"""Hops in a sweep and bins in a hop."""

# A child inherits its parent's ru_maxrss on Linux, so there the kernel's own high-water mark is read.
_PEAK = """
import pathlib, re, resource, sys
import pandas
from putraffic.recordings import read
{call}
status = pathlib.Path("/proc/self/status")
if status.exists():
    print(1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]))
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def write_log(path: Path, megabytes: float, layout: str) -> None:
    """Write sweeps of simulated noise, a second apart, until the file has the size."""
    hops, bins = LAYOUTS[layout]
    rng = np.random.default_rng(0)
    hackrf = layout == "hackrf_sweep"
    width = 5_000_000 if hackrf else 2_048_000
    pool = [[f"{level:.2f}" for level in rng.normal(-60, 3, bins)] for _ in range(200_000 // bins)]
    levels = [", ".join(row if hackrf else [*row, row[-1]]) for row in pool]
    lows = range(100_000_000, 100_000_000 + hops * width, width)
    starts = [f"{low}, {low + width}, {width / bins:.2f}, 20" for low in lows]
    stamp = datetime(2024, 5, 1)
    with path.open("w") as file:
        while file.tell() < 1e6 * megabytes:
            when = f"{stamp:%Y-%m-%d, %H:%M:%S}"
            for start, row in zip(starts, rng.integers(len(levels), size=hops), strict=True):
                file.write(f"{when}, {start}, {levels[row]}\n")
            stamp += timedelta(seconds=1)


def _seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def _peak_megabytes(call: str, path: Path) -> float:
    command = [sys.executable, "-c", _PEAK.format(call=call), str(path)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) / 1e6


def measure(megabytes: float = 100, *, layout: str = "rtl_power", repeats: int = 3) -> dict[str, float]:
    """Return the figures for one file. Peak memory is that of a whole fresh process, imports included.

    ``growth`` is the time a byte for this file over that for one a quarter of its size: 1 if linear.
    """
    with tempfile.TemporaryDirectory() as folder:
        path, quarter = Path(folder, "log.csv"), Path(folder, "quarter.csv")
        write_log(path, megabytes, layout)
        write_log(quarter, megabytes / 4, layout)
        calls = (lambda: read(path), lambda: pd.read_csv(path, header=None), lambda: read(quarter))
        ours, peer, small = np.min(
            [[_seconds(call) for call in calls] for _ in range(repeats)], axis=0
        ).tolist()
        size = path.stat().st_size / 1e6
        peak = _peak_megabytes("read(sys.argv[1])", path)
        return {
            "file_mb": size,
            "seconds": ours,
            "pandas_seconds": peer,
            "time_ratio": ours / peer,
            "growth": (ours / size) / (small / (quarter.stat().st_size / 1e6)),
            "peak_mb": peak,
            "pandas_peak_mb": _peak_megabytes("pandas.read_csv(sys.argv[1], header=None)", path),
            "imports_mb": _peak_megabytes("", path),
            "memory_ratio": peak / size,
        }


if __name__ == "__main__":
    for name in LAYOUTS:
        figures = measure(float(sys.argv[1]) if sys.argv[1:] else 100, layout=name)
        print(f"{name}:", ", ".join(f"{key} {value:.3g}" for key, value in figures.items()))
