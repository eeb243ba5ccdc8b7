"""From parsed flags to the arguments of the Python functions."""

import math
import re
from argparse import ArgumentTypeError, Namespace
from typing import Any

from wcrte._censoring.plan import Plan
from wcrte._cli import values
from wcrte._cli.flags import PLAN, READING, expanded
from wcrte._distributions.named import distribution
from wcrte._planning import grid
from wcrte._reading import read_groups, read_sample
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils.checks import listed
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import shown

DEFAULT_SEED = 0
MOST_PANELS = 12
_CALL = re.compile(r"\s*([\w. -]+?)\s*(?:\((.*)\))?\s*")


def given(args: Namespace, listing: str) -> dict[str, Any]:
    """Those of the listed flags that the user gave."""
    return {name: getattr(args, name) for name in expanded(listing) if name in args}


def refuse(args: Namespace, listing: str, reason: str) -> None:
    for name in given(args, listing):
        raise InputError(f"`{name}` {reason}.")


def seed_of(args: Namespace) -> int:
    return int(getattr(args, "seed", DEFAULT_SEED))


def sample_of(args: Namespace) -> Sample:
    return read_sample(args.file, **given(args, " ".join(READING)))


def groups_of(args: Namespace) -> dict[str, Sample]:
    return read_groups(args.file, args.group, **given(args, " ".join(READING)))


def designs_of(args: Namespace) -> list[Any]:
    """Sample sizes or schemes."""
    if ("n" in args) == ("scheme" in args):
        raise InputError("Give either `n`, the number of units, or `scheme`, which implies it.")
    if "n" in args:
        return listed(args.n, "n")
    return [Scheme(text) for text in listed(args.scheme, "scheme")]


def plans_of(args: Namespace) -> list[Plan]:
    """Each design under each combination of the flags of a plan."""
    options = given(args, " ".join(PLAN))
    if "censoring_times" in args:
        options["censoring_times"] = distributions_of(args, "censoring_times")
    inspections = options.pop("inspections", None)  # its list is one value
    cases = grid.combinations(design=designs_of(args), **options)
    return [Plan(**case, inspections=inspections) for case in cases]


def distribution_of(text: str, argument: str) -> Any:
    """A bare name stays a name, since as a null it may mean a family to fit."""
    match = _CALL.fullmatch(text)
    mend = f'`{argument}` is {shown(text)}. Write a name, or one like "weibull(shape=2, scale=1)".'
    if match is None:
        raise InputError(mend)
    if match[2] is None:
        return match[1]
    try:
        params = values.parameters(match[2])
    except ArgumentTypeError:
        raise InputError(mend) from None
    if "name" in params:
        raise InputError(mend)
    return distribution(match[1], **params)


def distributions_of(args: Namespace, argument: str) -> list[Any]:
    return [distribution_of(text, argument) for text in listed(getattr(args, argument), argument)]


def grid_size(options: dict[str, Any]) -> int:
    return math.prod(len(value) for value in options.values() if isinstance(value, list))


def require_room(args: Namespace, count: int, what: str, most: int = MOST_PANELS) -> None:
    if args.plot is not None and count > most:
        raise LimitError(f"--plot can show {most} {what}, and this asks for {count:,}.")
