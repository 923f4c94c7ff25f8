"""The simulated equipment of the three labs. It holds neither their solutions nor their tests."""

from .frame import Frame
from .radio import Radio
from .scenes import begin, crowded_band, hidden_channel, listening_frame

__all__ = ["Frame", "Radio", "begin", "crowded_band", "hidden_channel", "listening_frame"]
