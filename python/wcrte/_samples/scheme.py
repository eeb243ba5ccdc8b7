"""Progressive type-II censoring schemes."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers, Seed, blocks
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.messages import phrase, shown, shown_number
from wcrte._utils.numeric import as_floats, check_lifetimes, shape_text
from wcrte._utils.results import Storable

MAX_FAILURES = 50_000_000
MAX_UNITS = 10**12
_MAX_SAMPLED_VALUES = 10**9
_RUN = re.compile(r"\s*([0-9]{1,30})\s*(?:\*\s*([0-9]{1,30})\s*)?")


class Scheme(Storable):
    """A progressive type-II censoring scheme: the survivors withdrawn at each of r failures.

    Parameters
    ----------
    removals : array_like, str or Scheme
        A list of counts, or the paper's notation, in which a*b is a repeated b times.

    Examples
    --------
    >>> scheme = Scheme("5,0*8,5")
    >>> scheme.n, scheme.r
    (20, 10)
    >>> str(Scheme([0, 0, 0, 7]))
    '0*3,7'
    """

    _counts: Integers
    _is_unranked = False

    def __init__(self, removals: Any) -> None:
        if isinstance(removals, Scheme):
            counts: Integers = removals._counts
            self._is_unranked = removals._is_unranked
        else:
            counts = _parse(removals) if isinstance(removals, str) else _check_counts(removals)
        counts.flags.writeable = False
        self._counts = counts

    @classmethod
    def type_ii(cls, n: int, r: int) -> "Scheme":
        """The scheme for `n` units that withdraws all survivors at failure `r`, the last.

        Parameters
        ----------
        n, r : int
            The numbers of units and of failures.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> Scheme.type_ii(10, 4)
        Scheme("0*3,6")
        """
        n, r = check_sizes(n, r)
        return cls(np.append(np.zeros(r - 1), n - r))

    @classmethod
    def type_iii(cls, n: int, r: int) -> "Scheme":
        """The scheme for `n` units and `r` failures that withdraws n - r at the first.

        Parameters
        ----------
        n, r : int
            The numbers of units and of failures.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> Scheme.type_iii(10, 4)
        Scheme("6,0*3")
        """
        return cls(cls.type_ii(n, r)._counts[::-1])

    @cached_property
    def n(self) -> int:
        """The number of units on test."""
        return int(self._counts.sum()) + self.r

    @property
    def r(self) -> int:
        """The number of failures observed."""
        return len(self._counts)

    @property
    def removals(self) -> tuple[int, ...]:
        """The number withdrawn at each failure."""
        return tuple(self._counts.tolist())

    @property
    def at_risk(self) -> Integers:
        """The number of units still on test just before each failure."""
        return np.cumsum(self._counts[::-1] + 1)[::-1]

    def expected_uniforms(self) -> Floats:
        """The expected failure times of standard uniform lifetimes, E(U_i)."""
        return np.asarray(-np.expm1(-np.cumsum(np.log1p(1 / self.at_risk))))

    def sample(self, distribution: Any, size: Any = None, rng: Seed = None) -> Floats:
        """Simulate failure times.

        Parameters
        ----------
        distribution : distribution or str
            The distribution of the lifetimes.
        size : int or tuple of int, optional
            The number of life tests; by default one.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        ndarray
            Sorted times, with the shape ``(*size, r)``.

        Examples
        --------
        >>> Scheme("2,0,1").sample("exponential", size=100, rng=1).shape
        (100, 3)
        """
        model = Continuous(distribution)
        shape = () if size is None else tuple(checks.listed(size, "size"))
        shape = tuple(checks.whole(length, "size", minimum=0) for length in shape)
        if np.prod(shape, dtype=float) * self.r > _MAX_SAMPLED_VALUES:
            raise LimitError(
                f"`size` {size} asks for more than {_MAX_SAMPLED_VALUES:,} values; "
                "draw them in several calls."
            )
        generator, at_risk = checks.generator(rng), self.at_risk.astype(float)
        times = np.empty((*shape, self.r))
        rows = times.reshape(-1, self.r)
        for block in blocks(len(rows), self.r):
            draws = generator.standard_exponential(out=rows[block])
            rows[block] = model.quantile(hazards_from(draws, at_risk))
        return times

    def from_uniforms(self, w: Any, distribution: Any) -> Floats:
        """Balakrishnan and Sandhu's map from independent uniforms to failure times.

        Parameters
        ----------
        w : array_like
            One value in (0, 1] for each failure, along the last axis.
        distribution : distribution or str
            The distribution of the lifetimes.

        Returns
        -------
        ndarray
            Sorted times, with the shape of `w`.

        Examples
        --------
        >>> Scheme("0,0").from_uniforms([0.5, 0.25], "uniform").round(2).tolist()
        [0.5, 0.75]
        """
        uniforms = as_floats(w, "w")
        if uniforms.shape[-1:] != (self.r,):
            raise InputError(
                f"`w` needs {self.r} values {_along()}, one for each failure, "
                f"but has {shape_text(uniforms.shape)}."
            )
        outside = ~((uniforms > 0) & (uniforms <= 1))
        if outside.any():
            raise InputError(f"`w` must lie in (0, 1], but holds {uniforms[outside][0]:g}.")
        draws = np.abs(np.log(uniforms[..., ::-1]))
        return Continuous(distribution).quantile(hazards_from(draws, self.at_risk.astype(float)))

    def censor(self, x: Any, rng: Seed = None) -> Floats:
        """Run the life test on known lifetimes, withdrawing survivors at random.

        Parameters
        ----------
        x : array_like
            The lifetimes of all n units, along the last axis.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        ndarray
            The r failure times that are seen, along the last axis.

        Examples
        --------
        >>> Scheme.type_ii(5, 3).censor([9, 2, 7, 4, 5]).tolist()
        [2.0, 4.0, 5.0]
        """
        lifetimes = as_floats(x, "x")
        if lifetimes.shape[-1:] != (self.n,):
            raise InputError(
                f"`x` needs the lifetimes of all {self.n} units {_along()}, "
                f"but has {shape_text(lifetimes.shape)}."
            )
        if np.isnan(lifetimes).any():
            raise InputError("`x` holds a missing value; the life test needs every lifetime.")
        check_lifetimes(lifetimes.min(initial=0), lifetimes.max(initial=0), "x")
        generator = checks.generator(rng)
        alive = np.sort(lifetimes, axis=-1).reshape(-1, self.n)
        failures, seen = [], 0
        for last in np.flatnonzero(self._counts[:-1]).tolist():
            failures.append(alive[:, : last + 1 - seen].copy())
            alive = generator.permuted(alive[:, last + 1 - seen :], axis=1)
            alive, seen = np.sort(alive[:, self._counts[last] :], axis=1), last + 1
        failures.append(alive[:, : self.r - seen])
        return np.concatenate(failures, axis=1).reshape(*lifetimes.shape[:-1], self.r)

    def to_dict(self) -> dict[str, Any]:
        """The units, the failures and the removals, in built-in types."""
        return {"n": self.n, "r": self.r, "notation": str(self), "removals": list(self.removals)}

    def _state(self) -> dict[str, Any]:
        return {"removals": self._counts, "is_unranked": self._is_unranked}

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> "Scheme":
        return cls(unranked(state["removals"]) if state.get("is_unranked") else state["removals"])

    def __str__(self) -> str:
        starts = np.flatnonzero(np.diff(self._counts, prepend=-1))
        runs = zip(self._counts[starts], np.diff(starts, append=self.r), strict=True)
        return ",".join(f"{count}*{times}" if times > 1 else f"{count}" for count, times in runs)

    def __repr__(self) -> str:
        return f'Scheme("{self}")'

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and np.array_equal(self._counts, other._counts)

    def __hash__(self) -> int:
        return hash(self._counts.tobytes())

    def __setattr__(self, name: str, value: object) -> None:
        if "_counts" in self.__dict__:
            raise AttributeError("A Scheme cannot be changed; make a new one.")
        super().__setattr__(name, value)


def hazards_from(exponentials: Floats, at_risk: Floats) -> Floats:
    """Cumulative hazards at the failures, W_i = sum of E_j / at_risk_j. Overwrites its input."""
    exponentials *= 1 / at_risk
    return np.cumsum(exponentials, axis=-1, out=exponentials)


def check_sizes(n: Any, r: Any) -> tuple[int, int]:
    units, failures = checks.whole(n, "n", 1, MAX_UNITS), checks.whole(r, "r", 1, MAX_FAILURES)
    if failures > units:
        raise InputError(f"`r` is {failures}, more failures than the `n` = {units} units on test.")
    return units, failures


def _along() -> str:
    return phrase("on its last axis", r="in each row")


def _parse(text: str) -> Integers:
    inside = text.strip()
    if inside[:1] + inside[-1:] in ("()", "[]"):
        inside = inside[1:-1]
    counts, repeats = [], []
    for part in inside.split(","):
        match = _RUN.fullmatch(part)
        if match is None or int(match[2] or 1) == 0:
            raise InputError(
                f"`scheme` has the part {shown(part.strip())}. Write whole numbers of at "
                'least 0 between commas, with a*b for a repeated b times, as in "5,0*8,5".'
            )
        counts.append(int(match[1]))
        repeats.append(int(match[2] or 1))
    _check_limits(sum(repeats), sum((a + 1) * b for a, b in zip(counts, repeats, strict=True)))
    return np.repeat(np.array(counts, dtype=np.int64), repeats)


def _check_counts(removals: Any) -> Integers:
    values = as_floats(removals, "scheme")
    if values.ndim != 1 or values.size == 0:
        raise InputError(
            f'`scheme` must list the removals at each failure, as {shown([5, 0, 5])} or "5,0,5", '
            f"not {shown(removals)}."
        )
    wrong = ~(np.isfinite(values) & (values >= 0) & (values == np.floor(values)))
    if wrong.any():
        raise InputError(
            f"`scheme` must hold whole numbers of at least 0, but entry {wrong.argmax() + 1} "
            f"is {shown_number(values[wrong][0])}."
        )
    _check_limits(values.size, values.size + values.sum())
    return values.astype(np.int64)


def _check_limits(failures: int, units: float) -> None:
    if failures > MAX_FAILURES or units > MAX_UNITS:
        raise LimitError(
            f"`scheme` has {failures:,} failures among {units:,.0f} units; the limits are "
            f"{MAX_FAILURES:,} failures and {MAX_UNITS:,} units."
        )


def unranked(removals: Any) -> Scheme:
    """A scheme whose data do not show at which of several tied failures units were withdrawn."""
    scheme = Scheme(removals)
    vars(scheme)["_is_unranked"] = True
    return scheme


def is_unranked(scheme: Scheme | None) -> bool:
    return scheme is not None and scheme._is_unranked
