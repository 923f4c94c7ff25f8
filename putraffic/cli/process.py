"""Run one subcommand, and turn whatever stops it into one message and an exit status."""

import errno
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .._support.wording import speaking_in_flags
from .arguments import parse
from .terminal import tell

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130  # what a shell reports for SIGINT
CLOSED_PIPE = 141  # and for SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on ``argv``, by default the process's arguments, and return its exit status.

    Examples
    --------
    >>> main(["fit", "absent.csv"])
    2
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the terminal's encoding lacks
    try:
        status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return CLOSED_PIPE
    except (MemoryError, OSError) as error:
        _abandon_output()
        full = isinstance(error, MemoryError) or error.errno == errno.ENOMEM
        tell("error: Out of memory. Cut the file into shorter ones." if full else f"error: {error}")
        return FAILED
    except ValueError as error:
        tell(f"error: {error}")
        return BAD_INPUT


def _run(argv: Sequence[str]) -> int:
    try:
        options = parse(argv)
    except SystemExit:  # after --help or --version
        return 0
    with speaking_in_flags(vars(options)):
        import_module(f".{options.command}", __package__).run(options)
    return 0


def _abandon_output() -> None:
    """If standard output cannot take what is left for it, stop Python from trying again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
