"""Rebuilds a public object from the state that it was pickled as."""

from typing import Any

import wcrte
from wcrte._distributions.stephens import stephens_family
from wcrte._utils.errors import InputError
from wcrte._utils.results import PICKLE_FORMAT


def restore(kind: Any, version: int, state: dict[str, Any]) -> Any:
    """`kind` is a public name, or a user's subclass."""
    if version > PICKLE_FORMAT:
        raise InputError(
            f"This pickle has format {version}, from a later wcrte than {wcrte.__version__}. "
            "Upgrade wcrte to load it."
        )
    if kind == "stephens":
        return stephens_family(**state)
    return (getattr(wcrte, kind) if isinstance(kind, str) else kind)._from_state(state)
