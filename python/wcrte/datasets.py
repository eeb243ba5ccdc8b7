"""Bundled data: minutes to breakdown of an insulating fluid at 34 kV.

The times are from Nelson, "Applied Life Data Analysis", page 105, as quoted by Chakraborty & Nanda.
"""

from importlib.resources import files

import numpy as np

from wcrte._samples.sample import Sample

__all__ = ["insulating_fluid", "insulating_fluid_censored"]


def insulating_fluid() -> Sample:
    """The complete sample of 19 breakdown times.

    Returns
    -------
    Sample

    Examples
    --------
    >>> insulating_fluid().n
    19
    """
    return _load("insulating_fluid")


def insulating_fluid_censored() -> Sample:
    """Eight failures among the same 19 units, with removals (0,0,3,0,3,0,0,5).

    Returns
    -------
    Sample

    Examples
    --------
    >>> insulating_fluid_censored().scheme
    Scheme("0*2,3,0,3,0*2,5")
    """
    return _load("insulating_fluid_censored")


def _load(name: str) -> Sample:
    lines = (files("wcrte") / "data" / f"{name}.csv").read_text(encoding="ascii").splitlines()
    return Sample(*np.loadtxt(lines, delimiter=",", skiprows=1, ndmin=2).T)
