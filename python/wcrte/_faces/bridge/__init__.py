"""The Python side of the R package: one object that answers every request."""

from wcrte._faces.bridge.interrupts import handler_asks_r
from wcrte._faces.bridge.requests import Bridge

__all__ = ["Bridge", "handler_asks_r"]
