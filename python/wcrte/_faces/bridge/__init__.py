"""The Python side of the R package: one object that answers every request."""

from wcrte._faces.bridge.requests import Bridge

__all__ = ["Bridge"]
