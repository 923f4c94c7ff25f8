"""Computed numbers as text: tables, and the numbers that the prose quotes."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from IPython.display import Markdown

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?(e[-+]?\d+)?")


def readable(value: Any) -> str:
    """A number to three significant figures, with whole numbers in full. Anything else as it prints.

    >>> readable(0.012345), readable(5790), readable(1234.5), readable(float("inf"))
    ('0.0123', '5,790', '1,234', '∞')
    """
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    text = f"{number:,.0f}" if isinstance(value, Integral) or 999.5 <= abs(number) < 1e9 else f"{number:.3g}"
    return text.replace("inf", "∞").replace("-", "−")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Markdown:
    """A table to end a cell with. Text may hold Markdown and ``$maths$``; numbers get three figures.

    >>> print(table(["$N$", "RMS error"], [(40, 0.12345)]).data)
    | $N$ | RMS error |
    | --- | --- |
    | 40 | 0.123 |
    """
    lines = [list(header), ["---"] * len(header)]
    for row in rows:
        if len(row) != len(header):
            raise ValueError(f"rows must have {len(header)} entries, as header has, but one is {row!r}.")
        lines.append([readable(entry) for entry in row])
    return Markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))


def quoted(value: float, text: str, *, nearest: float | None = None) -> None:
    """Assert that ``value`` rounds to ``text``, a number as the prose gives it.

    It must agree to the last digit written, or to the ``nearest`` multiple of a coarser step.

    >>> quoted(0.1234, "0.12"), quoted(0.238, "24%"), quoted(5788, "5,790", nearest=10)
    (None, None, None)
    """
    digits = text.replace(",", "").replace("−", "-").removesuffix("%")
    if not _NUMBER.fullmatch(digits):
        raise ValueError(f"text must be a bare number such as '0.12', '24%' or '5,790', not {text!r}.")
    step = nearest or 10.0 ** int(Decimal(digits).as_tuple().exponent)
    computed = float(value) * (100 if text.endswith("%") else 1)
    if not abs(computed - float(digits)) <= step / 2 * (1 + 1e-9):
        raise AssertionError(f"The text says {text}, but the computation gives {computed:.6g}.")
