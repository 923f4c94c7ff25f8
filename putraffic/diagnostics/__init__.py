"""Whether the model fits a record, and what can still be said when it does not."""

from .correlogram import Correlogram, sample_correlation
from .model_free import model_free_interval
from .verdict import ModelCheck, check_model

__all__ = ["Correlogram", "ModelCheck", "check_model", "model_free_interval", "sample_correlation"]
