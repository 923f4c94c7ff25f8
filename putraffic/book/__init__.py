"""What the book's notebooks share: plot style, explorers, self-checks and quoted numbers.

It needs the ``book`` extra (matplotlib and ipywidgets). Nothing else in the package imports it.
"""

from .checks import Answer, check
from .explorers import Slider, explore
from .plots import COLOURS, STYLES, draw_path, level, simulated, theory, use_style
from .text import quoted, table

__all__ = [
    "COLOURS",
    "STYLES",
    "Answer",
    "Slider",
    "check",
    "draw_path",
    "explore",
    "level",
    "quoted",
    "simulated",
    "table",
    "theory",
    "use_style",
]
