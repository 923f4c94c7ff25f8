"""Limits on the size of a recording, so that a vast or damaged file is refused before it fills the memory."""

from .errors import RecordingError

MAX_LEVELS = 1 << 30
MAX_TEXT_BYTES = 8 << 30
MAX_EXPANSION = 100
"""How many times its size a packed file may grow to, once past ``FREE_EXPANSION_BYTES``. Logs reach 10."""
FREE_EXPANSION_BYTES = 64 << 20


def check_levels(count: int) -> None:
    if count > MAX_LEVELS:
        raise RecordingError(f"The recording has more levels than the limit, {MAX_LEVELS:,}. Split the file.")


def check_text_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise RecordingError(
            f"The file's text is larger than the limit, {MAX_TEXT_BYTES >> 30} GiB. Split it."
        )


def check_expansion(unpacked: int, packed: int, cure: str) -> None:
    if unpacked > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed):
        raise RecordingError(
            f"The file unpacks to over {MAX_EXPANSION} times its size, the limit beyond "
            f"{FREE_EXPANSION_BYTES >> 20} MiB. If it really is a recording, {cure}."
        )
