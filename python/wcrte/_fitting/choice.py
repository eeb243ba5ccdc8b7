"""The family that a user's argument stands for."""

from typing import Any

from wcrte._distributions.catalogue import canonical
from wcrte._families.family import FAMILIES, Family
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


def family_named(given: Any, argument: str = "family", known_params: Any = None) -> Family:
    key = canonical(given) if isinstance(given, str) else None
    if key is None or key not in FAMILIES:
        raise InputError(
            f"`{argument}` is {shown(given)}, but the families that can be fitted are "
            f"{', '.join(FAMILIES)}."
        )
    if known_params:
        raise InputError(f"The {key} family does not take `known_params`.")
    return FAMILIES[key]
