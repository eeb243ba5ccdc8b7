"""WCRTE with two tests that see what it is blind to."""

from wcrte._gof.statistic import TESTS, CombinationEntry, Setting
from wcrte._gof.statistics.wcrte import ALTERNATIVE
from wcrte._utils.entries import Given, Option

# WCRTE and AD overlap, while the entropy test alone sees peaked alternatives well; with equal
# shares the omnibus trails it by up to 0.17 at n = 20.
_SHARES = {"wcrte": 0.2, "ad": 0.3, "entropy": 0.5}


@TESTS.add
class Omnibus(CombinationEntry):
    name, rank, title = "omnibus", 6, "Omnibus"

    def options_in(self, given: Given | None) -> tuple[Option, ...]:
        found = (option for name in _SHARES for option in TESTS[name].options_in(given))
        return tuple(option for option in found if option != ALTERNATIVE)

    def fewest_failures(self, given: Given) -> int:
        return max(TESTS[name].fewest_failures(given) for name in _SHARES)

    def shares(self, setting: Setting) -> dict[str, float]:
        return {k: v for k, v in _SHARES.items() if k != "entropy" or setting.design.r > 2}
