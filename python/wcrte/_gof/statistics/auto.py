"""The combination that suits the null and the kind of data."""

from wcrte._gof.statistic import TESTS, Setting
from wcrte._gof.statistics.omnibus import Omnibus


@TESTS.add
class Auto(Omnibus):
    name, rank, title = "auto", 0, "Combined"
    adapts = True

    def shares(self, setting: Setting) -> dict[str, float]:
        reported = dict.fromkeys(super().shares(setting), 0.0)
        return reported | {"spacings_ad": 0.4, "score_bend": 0.4, "ad": 0.2}
