"""The book's plot style: theory is a line, simulation is markers, and an estimator keeps its look."""

from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from cycler import cycler
from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib_inline.backend_inline import set_matplotlib_formats
from numpy.typing import ArrayLike

from ..simulation import Path

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""Blue, vermilion, green, purple, orange and sky blue, from Okabe and Ito's colour-blind-safe palette."""


class Style(NamedTuple):
    color: str
    marker: str
    linestyle: str = "-"


STYLES: dict[str | int, Style] = {
    **{i: Style(colour, marker) for i, (colour, marker) in enumerate(zip(COLOURS, "os^Dvp", strict=True))},
    "average": Style(COLOURS[0], "o"),
    "schedule": Style(COLOURS[1], "s"),
    "weighted": Style(COLOURS[2], "^"),
    "ml": Style(COLOURS[3], "D"),
    "joint": Style(COLOURS[4], "v"),
    "bound": Style("#222222", "x", "--"),
    "limit": Style("#666666", "+", ":"),
    "truth": Style("#222222", "*", "-."),
}
"""The look of each estimator and reference line by name, and of the plain series 0 to 5."""

_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (6.0, 3.6),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.size": 11,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "axes.titley": 1.0,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "legend.fontsize": 10,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "svg.hashsalt": "putraffic",
}


def use_style() -> None:
    """Give every later figure the book's look. In a notebook, figures become SVG."""
    if get_ipython() is not None:
        set_matplotlib_formats("svg", metadata={"Date": None})
    mpl.rcParams.update(_SETTINGS)


def _style(kind: str | int) -> Style:
    if kind not in STYLES:
        raise ValueError(f"kind must be one of {list(STYLES)}, not {kind!r}.")
    return STYLES[kind]


def _line(kind: str | int, options: dict[str, Any]) -> dict[str, Any]:
    style = _style(kind)
    return {"color": style.color, "linestyle": style.linestyle} | _spelt_out(options)


def _spelt_out(options: dict[str, Any]) -> dict[str, Any]:
    return mpl.cbook.normalize_kwargs(options, mpl.lines.Line2D)


def theory(ax: Axes, x: ArrayLike, y: ArrayLike, kind: str | int = 0, **options: Any) -> None:
    """Draw a formula as a line in the style ``STYLES[kind]``. Options go to ``ax.plot``."""
    ax.plot(x, y, **_line(kind, options))


def level(ax: Axes, y: float, kind: str | int = "limit", **options: Any) -> None:
    """Draw a horizontal line at ``y``, such as a limit or the true value. Options go to ``ax.axhline``."""
    ax.axhline(y, **({"linewidth": 1.3} | _line(kind, options)))


def simulated(
    ax: Axes, x: ArrayLike, y: ArrayLike, se: ArrayLike | None, kind: str | int = 0, **options: Any
) -> None:
    """Draw simulated values as open markers with bars of ±2 standard errors ``se`` (None for no bars)."""
    style = _style(kind)
    look: dict[str, Any] = {
        "color": style.color,
        "marker": style.marker,
        "linestyle": "none",
        "markerfacecolor": "none",
        "elinewidth": 1.2,
    }
    ax.errorbar(x, y, yerr=None if se is None else 2 * np.asarray(se), **(look | _spelt_out(options)))


def draw_path(ax: Axes, path: Path, times: ArrayLike | None = None, z: ArrayLike | None = None) -> None:
    """Draw one on/off path, with a dot for each sample at ``times``.

    The dots show the readings ``z`` if given, and the true states otherwise. A wrong reading is a cross.
    """
    edges = np.concatenate([[0], path.switches, [path.window]])
    states = (path.first_state + np.arange(edges.size - 1)) % 2
    ax.stairs(states, edges, fill=True, color="#dddddd", linewidth=0)
    ax.stairs(states, edges, baseline=None, color="#555555", linewidth=1.1)
    if times is not None:
        instants = np.asarray(times)
        truth = path.sample(instants)
        readings = truth if z is None else np.asarray(z)
        right = readings == truth
        ax.plot(instants[right], readings[right], "o", color=COLOURS[0], clip_on=False, in_layout=False)
        ax.plot(instants[~right], readings[~right], "X", color=COLOURS[1], markersize=7)
    ax.set(xlim=(0, path.window), ylim=(-0.15, 1.15), xlabel="time (s)")
    ax.set_yticks([0, 1], ["idle", "busy"])
    ax.grid(False)
