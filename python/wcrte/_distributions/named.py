"""Distributions by name, with R's parameter names."""

import inspect
import re
from collections.abc import Callable
from typing import Any

from scipy import stats

from wcrte._distributions.stephens import stephens
from wcrte._families.family import FAMILIES
from wcrte._utils import checks
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


def _uniform(min: float = 0, max: float = 1) -> Any:
    if min >= max:
        raise InputError(f"`min` must be below `max`, but they are {min:g} and {max:g}.")
    return stats.uniform(min, max - min)


def _beta(shape1: float, shape2: float) -> Any:
    return stats.beta(shape1, shape2)


def _builders() -> dict[str, Callable[..., Any]]:
    fitted = {name: family.distribution for name, family in FAMILIES.items()}
    return {"uniform": _uniform} | fitted | {"beta": _beta}


SCIPY_DEFAULTS = {"loc": 0.0, "scale": 1.0}
_STEPHENS = re.compile(r"([abc])(\d+(?:\.\d+)?)(mirror)?")


def canonical(name: str) -> str:
    """One spelling for "Log-logistic", "llogis" and their like."""
    names = {
        _squeezed(alias): family.name
        for family in FAMILIES.values()
        for alias in (family.name, *family.aliases)
    }
    return (names | {"unif": "uniform"}).get(_squeezed(name), _squeezed(name))


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_\u2013-]", "", name.lower())


def is_catalogued(name: str) -> bool:
    return canonical(name) in _builders() or is_complete_name(name)


def distribution(name: str, **params: float) -> Any:
    """A frozen SciPy distribution, by name and with R's parameter names.

    Parameters
    ----------
    name : str
        One of these, in any case and with or without spaces and hyphens:

        - uniform(min, max), beta(shape1, shape2)
        - exponential(rate), rayleigh(scale), weibull(shape, scale), weibull3(shape, scale,
          threshold), gompertz(shape, rate)
        - lognormal(meanlog, sdlog), loglogistic(shape, scale), invgauss(mean, shape),
          birnbaum_saunders(shape, scale)
        - gamma(shape, rate or scale), gengamma(mu, sigma, Q)
        - pareto(shape, scale), lomax(shape, scale)
        - Stephens's alternatives on [0, 1]: "A1.5", "B2", "C2" and so on for any j > 0.
          "A2-mirror" is the distribution of 1 - X.
    **params : float
        The parameters. A scale or a rate that is left out is 1.

    Returns
    -------
    scipy.stats.rv_frozen

    Examples
    --------
    >>> float(distribution("weibull", shape=2, scale=3).median().round(4))
    2.4977
    """
    key = canonical(name) if isinstance(name, str) else ""
    if match := _STEPHENS.fullmatch(key):
        if params:
            raise InputError(f'"{name}" takes no parameters; j is part of the name, as in "A1.5".')
        letter, j = match[1].upper(), checks.positive(float(match[2]), "j")
        frozen = stephens(letter, j, mirror=bool(match[3]))
        frozen.wcrte_label = f"{letter}{j:g}" + ("-mirror" if match[3] else "")
        return frozen
    builders = _builders()
    if key not in builders:
        raise InputError(
            f"There is no distribution named {shown(name)}. The names are "
            f'{", ".join(builders)}, and "A1.5", "B2", "C2", "A2-mirror" and their like.'
        )
    signature = inspect.signature(builders[key])
    try:
        signature.bind(**params)
    except TypeError:
        given = ", ".join(params) or "none"
        raise InputError(
            f"The {key} distribution has the parameters {', '.join(signature.parameters)}; "
            f"given: {given}."
        ) from None
    signed = FAMILIES[key].signed if key in FAMILIES else ("min", "max")
    values = {
        label: (checks.real if label in signed else checks.positive)(value, label)
        for label, value in params.items()
    }
    defaults = {label: own.default for label, own in signature.parameters.items()}
    return labelled_as(builders[key](**values), key, values, defaults)


def labelled_as(frozen: Any, name: str, given: dict[str, float], defaults: dict[str, float]) -> Any:
    """A SciPy distribution that remembers how it was asked for."""
    frozen.wcrte_label = call_label(name, given)
    frozen.wcrte_defaults = {} if given else defaults
    return frozen


def call_label(name: str, params: dict[str, float]) -> str:
    """A label such as "weibull(shape=2, scale=1)"."""
    inside = ", ".join(f"{label}={value:.6g}" for label, value in params.items())
    return f"{name}({inside})" if inside else name


def is_complete_name(name: str) -> bool:
    """Whether a name can only mean one distribution, never a family to fit."""
    key = canonical(name)
    return key == "uniform" or _STEPHENS.fullmatch(key) is not None


class StandardUniform:
    """It answers as a frozen distribution does, since SciPy's defaults are its parameters."""

    def __init__(self) -> None:
        self.dist, self.wcrte_label = stats.uniform, "uniform(min=0, max=1)"
        self.args: tuple[()] = ()
        self.kwds: dict[str, float] = {}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(stats.uniform, name)
