"""From a recording to one result a channel: what ``putraffic fit`` prints, for use in a notebook."""

from .fitting import survey
from .plot import plot_survey
from .result import Channel, Survey

__all__ = ["Channel", "Survey", "plot_survey", "survey"]
