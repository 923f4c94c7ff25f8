"""``putraffic download``."""

from argparse import Namespace

from .._text import printable
from ..recordings.datasets import GITHUB, download
from .terminal import in_flags


def run(options: Namespace) -> None:
    """Fill the cache, and print each source's credit above its files."""
    with in_flags():
        credits = download(mirror=GITHUB if options.mirror is None else options.mirror)
    for credit in dict.fromkeys(credits.values()):
        print(credit)
        for path in credits:
            if credits[path] == credit:
                print(" ", printable(str(path)))
