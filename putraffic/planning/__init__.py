"""Plan a measurement: how many evenly spaced samples, over how long, for a target error."""

from .choice import plan
from .result import Plan

__all__ = ["Plan", "plan"]
