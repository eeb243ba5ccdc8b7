"""The Python side of the R package: one object that answers every request."""

from wcrte._rbridge.bridge import Bridge, handler_asks_r

__all__ = ["Bridge", "handler_asks_r"]
