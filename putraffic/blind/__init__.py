"""Blind algorithms: they choose when to sense and when to stop without knowing the duty cycle."""

from .adaptive import AlgorithmI
from .planned import AlgorithmII

__all__ = ["AlgorithmI", "AlgorithmII"]
