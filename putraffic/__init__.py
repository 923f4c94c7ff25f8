"""Estimate a licensed radio user's traffic from busy/idle samples.

Everything public is importable from here. Times may be in any unit, and rates are per that unit.
"""

from .model import Sensor, Traffic
from .simulation import Path, simulate, simulate_path
from .studies import Study, monte_carlo

__all__ = [
    "Path",
    "Sensor",
    "Study",
    "Traffic",
    "monte_carlo",
    "simulate",
    "simulate_path",
]
