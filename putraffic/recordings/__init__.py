"""Files in, samples out: sweep logs, tables and bare columns of levels or of 0 and 1."""

from .capture import simulate_capture
from .datasets import dataset, download
from .errors import RecordingError
from .reading import read
from .recording import Recording

__all__ = ["Recording", "RecordingError", "dataset", "download", "read", "simulate_capture"]
