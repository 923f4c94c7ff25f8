"""The body of the API reference, made from ``putraffic.__all__``: one section for each module."""

import inspect
import re
from collections import defaultdict
from importlib import import_module
from typing import Any

import putraffic

PLACE = "<!-- every public name -->"


def reference() -> str:
    """MyST text that lists the public names, and then has autodoc describe each."""
    modules = defaultdict(list)
    for name in putraffic.__all__:
        modules[getattr(putraffic, name).__module__.split(".")[1]].append(name)
    index, sections = ["| Module | Names |", "|---|---|"], []
    for module, names in sorted(modules.items()):
        links = ", ".join(f"{{py:obj}}`~putraffic.{name}`" for name in names)
        index.append(f"| {module} | {links} |")
        summary = (import_module(f"putraffic.{module}").__doc__ or "").split("\n\n")[0]
        entries = "\n\n".join([summary, *map(_entry, names)])
        sections.append(f"## {module}\n\n```{{eval-rst}}\n.. currentmodule:: putraffic\n\n{entries}\n```")
    return "\n\n".join(["\n".join(index), *sections])


def keep_bars(_app: Any, _kind: str, _name: str, _thing: Any, _options: Any, lines: list[str]) -> None:
    """In a docstring's prose, |x| is an absolute value, and not one of reStructuredText's substitutions."""
    for i, line in enumerate(lines):
        if not line.startswith((" ", ">>>", "...")):
            lines[i] = re.sub(r"(?<![^\s(])\|(?=\S)", r"\\|", line)


def _entry(name: str) -> str:
    thing = getattr(putraffic, name)
    if inspect.isclass(thing):
        return f".. autoclass:: {name}\n   :members:\n   :inherited-members: tuple"
    return f".. {'autofunction' if callable(thing) else 'autodata'}:: {name}"
