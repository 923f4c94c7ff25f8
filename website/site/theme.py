"""Changes to what the theme puts in the site. ``static/theme.js`` makes those that need the live page."""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

_HERE = Path(__file__).parent
_WITH_BREAKPOINTS = (
    "styles/pydata-sphinx-theme.css",
    "styles/sphinx-book-theme.css",
    "scripts/sphinx-book-theme.js",
)


def _configure(_app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(_HERE / "static"))
    config.templates_path.append(str(_HERE / "templates"))
    config.html_favicon = config.html_favicon or str(_HERE / "icon.svg")
    config.html_domain_indices = False  # nothing links to them, and that of the theorems lists raw labels


def _drop_thebe(app: Sphinx, _name: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
    """Jupyter Book loads sphinx-thebe even when it is off, and its script is then declared twice."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset
            for asset in context[key]
            if "thebe" not in f"{asset.filename} {asset.attributes.get('body', '')}".lower()
        ]


def _drop_icon_script(app: Sphinx, error: Exception | None) -> None:
    """The theme loads its icons both as a font and as 1.5 MB of script. The font is enough."""
    script = Path(app.outdir) / "_static" / "scripts" / "fontawesome.js"
    if error is None and script.exists():
        script.write_text("")


def _follow_font_size(app: Sphinx, _error: Exception | None) -> None:
    """Measure the layout's breakpoints in ems, so that the side columns give way to large text.

    The book theme folds the menu at 992 pixels and the theme under it at 960, so both get the second.
    """

    def in_ems(found: re.Match[str]) -> str:
        return f"({found[1]}-width:{(960 if found[2] == '992' else float(found[2])) / 16:g}em)"

    for name in _WITH_BREAKPOINTS:
        if (path := Path(app.outdir) / "_static" / name).exists():
            text = re.sub(r"\((min|max)-width: ?([\d.]+)px\)", in_ems, path.read_text(encoding="utf-8"))
            path.write_text(text, encoding="utf-8")


def connect(app: Sphinx) -> None:
    app.connect("config-inited", _configure)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _drop_icon_script)
    app.connect("build-finished", _follow_font_size)
    for style in ("book.css", "explorer.css"):
        app.add_css_file(style)
    for script in ("explorer.js", "theme.js", "fit.js"):
        app.add_js_file(script)
