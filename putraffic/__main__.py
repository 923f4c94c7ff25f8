"""``python -m putraffic`` is the ``putraffic`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
