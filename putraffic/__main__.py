"""``python -m putraffic`` is the ``putraffic`` command."""

import atexit
import gc

from .cli import main


def console_script() -> int:
    """:func:`main` in a process of its own, tuned for large logs. A caller of ``main`` is left alone."""
    gc.set_threshold(200_000)  # libraries and results make many objects, and next to no garbage
    atexit.register(gc.freeze)  # spares a slow search for garbage among them at exit
    bytes(31 << 20)  # glibc now reuses freed blocks up to this size: see M_MMAP_THRESHOLD in mallopt(3)
    return main()


if __name__ == "__main__":
    raise SystemExit(console_script())
