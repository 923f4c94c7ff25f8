"""Where ``putraffic fit`` writes: checked before the work starts, and never over the recording."""

import os
from pathlib import Path

from .arguments import PICTURES


def destinations(source: Path, csv: str | None, plot: str | None) -> tuple[Path | None, Path | None]:
    """The paths for ``--csv`` and ``--plot``. An empty ``plot`` takes its name from the recording."""
    if plot == "":
        plot = f"{Path(source.name.removesuffix('.gz')).stem}-fit.png"
    csv_path = None if csv is None else _writable("--csv", Path(csv), source)
    plot_path = None if plot is None else _writable("--plot", Path(plot), source)
    if plot_path is not None and plot_path.suffix.lower() not in PICTURES:
        raise ValueError(f"--plot: End the name {plot!r} with one of {', '.join(PICTURES)}.")
    if csv_path is not None and plot_path is not None and _same(csv_path, plot_path):
        raise ValueError("--csv and --plot name the same file. Give each its own.")
    return csv_path, plot_path


def write(path: Path, content: bytes) -> None:
    """Write a finished file in one go."""
    try:
        path.write_bytes(content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ValueError(f"Cannot write {str(path)!r}: {error.strerror}.") from None


def _writable(flag: str, path: Path, source: Path) -> Path:
    if _same(path, source):
        fault = "it is the recording itself. Choose another name"
    elif os.path.isdir(path):
        fault = "it is a folder. Name a file"
    elif not os.path.isdir(path.parent):
        fault = f"there is no folder {str(path.parent)!r}"
    elif not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        fault = "permission denied. Choose another place"
    else:
        return path
    raise ValueError(f"{flag}: Cannot write {str(path)!r}: {fault}.")


def _same(first: Path, second: Path) -> bool:
    """Whether two paths lead to one file, by any link or spelling, or will once it exists."""
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
