"""From parsed flags to the arguments of the Python functions."""

import re
from argparse import ArgumentTypeError, Namespace
from typing import Any

from wcrte._cli import values
from wcrte._cli.flags import READING
from wcrte._distributions.catalogue import distribution
from wcrte._reading import read_sample
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils.checks import listed
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import shown

DEFAULT_SEED = 0
_MOST_PANELS = 12
_CALL = re.compile(r"\s*([\w. -]+?)\s*(?:\((.*)\))?\s*")


def given(args: Namespace, names: str) -> dict[str, Any]:
    """Those of the named flags that the user gave."""
    return {name: getattr(args, name) for name in names.split() if name in args}


def seed_of(args: Namespace) -> int:
    return int(getattr(args, "seed", DEFAULT_SEED))


def sample_of(args: Namespace) -> Sample:
    return read_sample(args.file, **given(args, " ".join(READING)))


def designs_of(args: Namespace) -> list[Any]:
    """Sample sizes or schemes."""
    if ("n" in args) == ("scheme" in args):
        raise InputError("Give either `n`, for complete samples, or `scheme`, which implies n.")
    if "n" in args:
        return listed(args.n, "n")
    return [Scheme(text) for text in listed(args.scheme, "scheme")]


def distribution_of(text: str, argument: str) -> Any:
    """A bare name stays a name, since as a null it may mean a family to fit."""
    match = _CALL.fullmatch(text)
    mend = f'`{argument}` is {shown(text)}. Write a name, or one like "weibull(shape=2, scale=1)".'
    if match is None:
        raise InputError(mend)
    if match[2] is None:
        return match[1]
    pairs = [part.partition("=") for part in match[2].split(",") if part.strip()]
    try:
        params = {name.strip(): values.number(value) for name, _, value in pairs}
    except ArgumentTypeError:
        raise InputError(mend) from None
    if len(params) < len(pairs) or "name" in params:
        raise InputError(mend)
    return distribution(match[1], **params)


def distributions_of(args: Namespace, argument: str) -> list[Any]:
    return [distribution_of(text, argument) for text in getattr(args, argument)]


def require_room(args: Namespace, count: int, what: str, most: int = _MOST_PANELS) -> None:
    if args.plot is not None and count > most:
        raise LimitError(f"--plot can show {most} {what}, and this asks for {count:,}.")
