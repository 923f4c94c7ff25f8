"""Text from a file, made safe to show."""


def printable(text: str, width: int | None = None) -> str:
    r"""Spell out every character that a terminal would obey or hide, and shorten to ``width`` with dots.

    Examples
    --------
    >>> print(printable("a\x1b[2Jb"), printable("a long name", width=9))
    a\x1b[2Jb a l...ame
    """
    if not text.isprintable():
        text = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
    if width is None or len(text) <= width:
        return text
    tail = (width - 3) // 2
    return f"{text[: width - 3 - tail]}...{text[-tail:]}"
