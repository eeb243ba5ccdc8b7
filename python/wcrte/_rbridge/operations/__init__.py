"""What R may ask for. Each operation calls the public interface and reshapes its result."""

from wcrte._rbridge.operations import data, figures, inference, theory
from wcrte._rbridge.operations.registry import OPERATIONS

__all__ = ["OPERATIONS", "data", "figures", "inference", "theory"]
