"""What a figure is of: one sample or several groups, each with its fitted or fixed models."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wcrte._distributions.continuous import Continuous
from wcrte._fitting.fits import Fit, fit_family
from wcrte._fitting.models import as_model
from wcrte._reading.intake import as_sample
from wcrte._samples.sample import Sample
from wcrte._utils import checks
from wcrte._utils.errors import FitError, InputError
from wcrte._utils.messages import shown


@dataclass(frozen=True, eq=False)
class Model:
    label: str
    distribution: Continuous
    fit: Fit | None = None


@dataclass(frozen=True, eq=False)
class Subject:
    """`group` is "" for a sample on its own. `unfitted` names the families without an estimate."""

    group: str
    sample: Sample
    models: tuple[Model, ...]
    unfitted: tuple[str, ...] = ()


def subjects_of(x: Any, distributions: Any, argument: str, scheme: Any = None) -> list[Subject]:
    """`x` is a sample, a Fit, which brings its own sample, or a dict of either.

    Among groups, a family that cannot be fitted is left out; alone, that is an error.
    """
    if not isinstance(x, Mapping):
        sample, own = _sample_and_fits(x, scheme)
        return [Subject("", sample, (*own, *models_of(distributions, sample, argument)))]
    if not x:
        raise InputError("`x` holds no groups; give at least one sample.")
    subjects, asked = [], _asked(distributions, argument)
    for group, values in x.items():
        try:
            sample, models = _sample_and_fits(values, scheme)
        except InputError as error:
            raise InputError(f"In the group {shown(group)}: {error}") from None
        unfitted = []
        for label, value in asked:
            try:
                models.append(_model(label, value, sample))
            except (InputError, FitError):
                unfitted.append(value.name)
        subjects.append(Subject(str(group), sample, tuple(models), tuple(unfitted)))
    return subjects


def models_of(distributions: Any, sample: Sample | None, argument: str) -> list[Model]:
    """From None, one, a list, or a dict by label. With a sample, a family is fitted to it."""
    asked = _asked(distributions, argument, can_fit=sample is not None)
    return [_model(label, value, sample) for label, value in asked]


def _sample_and_fits(x: Any, scheme: Any) -> tuple[Sample, list[Model]]:
    if isinstance(x, Fit):
        return as_sample(x.sample, scheme), [_model(None, x, None)]
    return as_sample(x, scheme), []


def _asked(given: Any, argument: str, can_fit: bool = True) -> list[tuple[str | None, Any]]:
    """Each label, with a Fit, a family or a fixed distribution."""
    if isinstance(given, Mapping):
        pairs: list[tuple[str | None, Any]] = [(str(key), value) for key, value in given.items()]
    else:
        pairs = [] if given is None else [(None, one) for one in checks.listed(given, argument)]
    read = as_model if can_fit else Continuous
    return [(key, one if isinstance(one, Fit) else read(one, argument)) for key, one in pairs]


def _model(label: str | None, value: Any, sample: Sample | None) -> Model:
    if isinstance(value, Continuous):
        return Model(label or value.label, value)
    if not isinstance(value, Fit):
        assert sample is not None
        value = fit_family(value, sample)
    return Model(label or f"fitted {value.family}", Continuous(value.distribution), value)
