"""The error that a recording raises, and the pieces that its messages share."""


class RecordingError(ValueError):
    """A file cannot be read, or a recording cannot answer, without a guess.

    The message names the line, the cause and the option that settles it.

    Examples
    --------
    >>> from putraffic.recordings import read
    >>> read("absent.csv")
    Traceback (most recent call last):
    putraffic.recordings.errors.RecordingError: Cannot read 'absent.csv': No such file or directory.
    """


def option(name: str, value: object = None) -> str:
    """Spell an option for both kinds of user: ``--time-column 1 (time_column=1)``."""
    flag = "--" + name.replace("_", "-")
    if value is None:
        return f"{flag} ({name}=)"
    return f"{flag} {value if str(value).isalnum() else repr(value)} ({name}={value!r})"


def shown(text: str) -> str:
    """Quote text from a file: short, and with no control character that a terminal would obey."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
