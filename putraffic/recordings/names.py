"""What the name of a column says about its contents."""

import re

from .options import UNITS

_TIME_WORDS = {"time", "times", "timestamp", "datetime", "date", "epoch", "elapsed", "unixtime", "uptime"}
_TIME_WORDS |= {"zeit", "temps", "tiempo", "tempo", "tijd", "czas", "время"}
_SHORT_TIME_WORDS = {"t", "ts", "utc", "unix", "stamp"}
_KEY = re.compile(
    r"((cent(re|er) )?freq(uency)?|ch(an(nel)?)?|node|sensor|device|band)( (id|no|[kmg]?hz))?|[kmg]?hz"
)
_LEVEL_WORDS = {"rssi", "level", "power", "signal", "busy", "state", "db", "dbm", "dbfs"}
_OTHER_WORDS = {"snr", "sinr", "lqi", "gain", "temp", "temperature"}
_OTHER_WORDS |= {"lat", "latitude", "lon", "lng", "longitude", "altitude"}
_INDEX = re.compile(r"i|n|no|nr|id|idx|index|row|sample|seq|sequence|count|counter|frame|sf|unnamed 0")


def words(name: str) -> list[str]:
    """The words and numbers of a name, in lower case: ``timeMs`` and ``TIME (ms)`` give the same."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower())


def named_as_time(name: str) -> bool:
    parts = set(words(name))
    if named_as_level(name):
        return False
    if len(name) == 1:
        return name in "tT"
    short = parts <= _SHORT_TIME_WORDS | set(UNITS) and parts not in (set(), {"min"})
    return short or bool(parts & _TIME_WORDS)


def named_as_level(name: str) -> bool:
    return bool(_LEVEL_WORDS.intersection(words(name)))


def named_as_other(name: str) -> bool:
    """Whether a column holds something that loggers write beside a level, and that may be negative too."""
    return not _OTHER_WORDS.isdisjoint(words(name))


def named_as_key(name: str) -> bool:
    """Whether a column says which channel a row is about, as in ``time, frequency, level``."""
    return bool(_KEY.fullmatch(" ".join(words(name))))


def named_as_index(name: str) -> bool:
    return bool(_INDEX.fullmatch(" ".join(words(name))))
