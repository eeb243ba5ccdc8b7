"""What a user's argument stands for: a family to fit, or one fixed distribution."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from scipy import stats

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.named import canonical, is_complete_name
from wcrte._families.family import FAMILIES, Family
from wcrte._families.scipy_access import name_in_scipy, own_name, shape_names
from wcrte._families.scipy_family import PREFIX
from wcrte._families.twins import from_scipy
from wcrte._utils import checks
from wcrte._utils.errors import InputError, WcrteWarning, warn
from wcrte._utils.messages import joined, phrase, shown

Null: TypeAlias = Family | Continuous


def as_model(given: Any, argument: str, known_params: Any = None) -> Family | Continuous:
    """A family, to be fitted, or one fixed distribution.

    A user's own `rv_continuous` without shapes can be either. It is fixed, with a warning, unless
    `known_params` asks for a fit.
    """
    if isinstance(given, stats.rv_continuous):
        is_family = bool(given.numargs or name_in_scipy(given)) or known_params is not None
        if not is_family:
            _warn_of_two_meanings(given, argument)
    elif isinstance(given, str):
        is_family = not is_complete_name(given)
    else:
        is_family = isinstance(given, Family)
    if is_family:
        return family_named(given, argument, known_params)
    if known_params is not None:
        raise InputError(f"`known_params` is for a family, but `{argument}` is one distribution.")
    return given if isinstance(given, Continuous) else Continuous(given, argument)


def _warn_of_two_meanings(given: Any, argument: str) -> None:
    name = own_name(given)
    warn(
        f"`{argument}` is {name}, which has no shapes, so it is taken as one fixed distribution. "
        f"To mean that, pass {name}(loc=0, scale=1). To fit it instead, give `known_params`: "
        '{"loc": 0} fits its scale, and {} its location too.',
        WcrteWarning,
    )


def family_named(given: Any, argument: str = "family", known_params: Any = None) -> Family:
    """Where only a family will do: one of our names, a SciPy family, or "scipy.stats.invgauss"."""
    if isinstance(given, Family) and known_params is None:
        return given
    if known_params is not None and not isinstance(known_params, Mapping):
        raise InputError(
            f"`known_params` must be {phrase('a dict of', r='a list of', shell='')} names with "
            f"their values, not {shown(known_params)}."
        )
    if isinstance(given, str) and canonical(given) in FAMILIES:
        return _entry(canonical(given), known_params)
    is_scipy_name = isinstance(given, str) and given.startswith(PREFIX)
    found: Any = getattr(stats, given.removeprefix(PREFIX), None) if is_scipy_name else given
    if isinstance(found, stats.rv_continuous):
        return from_scipy(found, _checked_known(found, known_params or {}))
    if isinstance(found, type) and hasattr(found, "iccdf"):
        raise InputError(
            f"`{argument}` is the class {found.__name__}, of SciPy's newer kind, which cannot be "
            "fitted. Pass the classic family, such as scipy.stats.norm for Normal."
        )
    if isinstance(getattr(found, "dist", None), stats.rv_continuous):
        raise InputError(
            f"`{argument}` is one {found.dist.name} distribution, with nothing left to fit. Pass "
            "the family without its parameters, and any that are fixed as `known_params`."
        )
    raise InputError(
        f"`{argument}` is {shown(given)}, but the families that can be fitted are "
        f'{", ".join(FAMILIES)}, and SciPy\'s continuous ones, such as "{PREFIX}norm".'
    )


def _entry(name: str, known_params: Any) -> Family:
    if known_params:
        raise InputError(
            f"`known_params` is for SciPy's families, and {name} is always fitted whole. For a "
            f'Weibull of known shape, say, fit "{PREFIX}weibull_min" with c and loc known.'
        )
    return FAMILIES[name]


def _checked_known(scipy_family: Any, given: Mapping[Any, Any]) -> dict[str, float]:
    names = [*shape_names(scipy_family), "loc", "scale"]
    for name in given:
        if name not in names:
            raise InputError(
                f"`known_params` names {shown(name)}, but the parameters of {scipy_family.name} "
                f"are {joined(names)}."
            )
    if len(given) == len(names):
        raise InputError(
            f"`known_params` fixes every parameter of {scipy_family.name}, so nothing is left to "
            "fit. To test one distribution, pass it with its parameters."
        )
    return {
        name: (checks.positive if name == "scale" else checks.real)(given[name], name)
        for name in names
        if name in given
    }
