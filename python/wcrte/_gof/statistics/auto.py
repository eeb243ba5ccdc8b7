"""The combination that suits the null and the kind of data."""

from wcrte._gof.statistic import TESTS, Setting
from wcrte._gof.statistics.omnibus import Omnibus

# Chosen on `tuning_set` in validation/power/alternatives.py.
_SCALE_ONLY = {
    "ad": 0.05,
    "entropy": 0.35,
    "spacings_ad": 0.2,
    "score_trend": 0.15,
    "score_bend": 0.17,
    "score_tail": 0.08,
}
_WITH_SHAPE = {
    "ad": 0.1,
    "entropy": 0.25,
    "spacings_ad": 0.35,
    "score_bend": 0.2,
    "score_tail": 0.1,
}


@TESTS.add
class Auto(Omnibus):
    name, rank, title = "auto", 0, "Combined"
    adapts = True

    def shares(self, setting: Setting) -> dict[str, float]:
        omnibus = super().shares(setting)
        if setting.family is None:
            return omnibus
        chosen = _SCALE_ONLY if setting.family.has_exponential_spacings else _WITH_SHAPE
        # With two values to test, the entropy statistic has no window.
        usable = {
            name: share for name, share in chosen.items() if name != "entropy" or name in omnibus
        }
        return dict.fromkeys(omnibus, 0.0) | usable

    def is_harmonic(self, setting: Setting) -> bool:
        return setting.family is not None
