"""Combinations: the omnibus, and the one that suits the null and the kind of data."""

from wcrte._gof.statistic import TESTS, CombinationEntry, Setting, StatisticEntry
from wcrte._gof.statistics import scores
from wcrte._gof.statistics.classical import AndersonDarling
from wcrte._gof.statistics.entropy import Entropy
from wcrte._gof.statistics.spacings import SpacingsAndersonDarling
from wcrte._gof.statistics.wcrte import ALTERNATIVE, Wcrte
from wcrte._utils.entries import Given, Option

_Shares = dict[type[StatisticEntry], float]

# WCRTE and AD overlap, while the entropy test alone sees peaked alternatives well; with equal
# shares the omnibus trails it by up to 0.17 at n = 20.
_OMNIBUS: _Shares = {Wcrte: 0.2, AndersonDarling: 0.3, Entropy: 0.5}
# These two were chosen on `tuning_set` in validation/power/alternatives.py.
_SCALE_ONLY: _Shares = {
    AndersonDarling: 0.05,
    Entropy: 0.35,
    SpacingsAndersonDarling: 0.2,
    scores.Trend: 0.15,
    scores.Bend: 0.17,
    scores.Tail: 0.08,
}
_WITH_SHAPE: _Shares = {
    AndersonDarling: 0.1,
    Entropy: 0.25,
    SpacingsAndersonDarling: 0.35,
    scores.Bend: 0.2,
    scores.Tail: 0.1,
}


def _usable(shares: _Shares, setting: Setting) -> _Shares:
    """With two values to test, the entropy statistic has no window."""
    has_window = setting.design.r > 2
    return {part: share for part, share in shares.items() if part is not Entropy or has_window}


@TESTS.add
class Omnibus(CombinationEntry):
    """WCRTE with two tests that see what it is blind to."""

    name, rank, title = "omnibus", 6, "Omnibus"

    def options_in(self, given: Given | None) -> tuple[Option, ...]:
        found = (option for part in _OMNIBUS for option in part().options_in(given))
        return tuple(option for option in found if option != ALTERNATIVE)

    def fewest_values(self, given: Given) -> int:
        return max(part().fewest_values(given) for part in _OMNIBUS)

    def shares(self, setting: Setting) -> _Shares:
        return _usable(_OMNIBUS, setting)


@TESTS.add
class Auto(Omnibus):
    name, rank, title = "auto", 0, "Combined"
    adapts = True

    def shares(self, setting: Setting) -> _Shares:
        if setting.family is None:
            return super().shares(setting)
        chosen = _SCALE_ONLY if setting.family.has_exponential_spacings else _WITH_SHAPE
        return _usable(dict.fromkeys(_OMNIBUS, 0.0) | chosen, setting)

    def is_harmonic(self, setting: Setting) -> bool:
        return setting.family is not None
