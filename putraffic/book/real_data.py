"""The book's three real recordings, each read from the layout that its authors gave it."""

import io
import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..recordings.datasets import DATASETS, dataset
from ..recordings.recording import Recording, frequency_names


def _read_lte(path: Path) -> Recording:
    """Three JSON headers, each after its length and a carriage return, then rows of 8-bit levels."""
    file = io.BytesIO(path.read_bytes())
    for _ in range(3):
        length = b"".join(iter(lambda: file.read(1).strip(b"\r"), b""))
        header = json.loads(file.read(int(length)))
    sweep = header["mPar"]
    levels = np.frombuffer(file.read(), np.int8).reshape(-1, sweep["n"]).T.astype(float)
    edges = np.linspace(sweep["fStart"], sweep["fStop"], sweep["n"] + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    times = sweep["tm"] * np.arange(levels.shape[1], dtype=float)
    return Recording(times, levels, frequency_names(centres), centres, level_unit="dBm")


def _read_meyer(path: Path) -> Recording:
    """One level a line. The period is not documented, so time is counted in samples."""
    levels = np.loadtxt(path)
    times = np.arange(levels.size, dtype=float)
    return Recording(times, levels[None], ("meyer",), format="column", time_unit="samples", level_unit="dBm")


def _read_insectt(*paths: Path) -> Recording:
    """A file for each receiver. A row is a frame of 100 ms, numbered in ``SF``, with slots of 0.9 ms."""
    import pandas as pd  # here, so that the other chapters do not wait for it

    tables = [pd.read_csv(path, index_col="SF") for path in paths]
    frames = tables[0].index.to_numpy()
    times = 0.1 * (frames - frames[0])[:, None] + 0.0009 * np.arange(tables[0].shape[1])
    levels = np.array([table.reindex(frames).to_numpy(float).ravel() for table in tables])
    return Recording(times.ravel(), levels, ("receiver 1", "receiver 2"), level_unit="dBm")


class Source(NamedTuple):
    """The files of one recording, as :func:`dataset` names them, and the function that reads them."""

    files: tuple[str, ...]
    read: Callable[..., Recording]

    @property
    def credit(self) -> str:
        """Whose the recording is, with its licence and address."""
        return str(DATASETS[self.files[0]].source)


LAYOUTS = {
    "lte": Source(("nist_lte_ul_peak1s.dat",), _read_lte),
    "meyer": Source(("tinyos_meyer-heavy.txt",), _read_meyer),
    "insectt": Source(("insectt_periodic2_sniffer1.csv", "insectt_periodic2_sniffer2.csv"), _read_insectt),
}


def real_recording(name: str) -> Recording | None:
    """One of the book's real recordings, or ``None`` if its files are not on this computer.

    It never downloads: ``putraffic download`` does that, and prints the credit that each file is due.
    The levels are in dBm.

    Parameters
    ----------
    name
        ``"lte"``: NIST's recording of an LTE uplink, with 56 bins whose levels are peaks over one second.
        ``"meyer"``: the Meyer trace from TinyOS, with one channel and time counted in samples.
        ``"insectt"``: the two InSecTT receivers as two channels, with uneven times and missing levels.

    Examples
    --------
    >>> lte = real_recording("lte")
    >>> lte is None or lte.levels.shape == (56, 4882)
    True
    """
    if name not in LAYOUTS:
        raise ValueError(f"name must be one of {', '.join(LAYOUTS)}, not {name!r}.")
    paths = [dataset(file) for file in LAYOUTS[name].files]
    return LAYOUTS[name].read(*paths) if all(paths) else None
