"""What goes to another process arrives unchanged, or is refused."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from scipy import stats

import wcrte


class Forgetful(stats.rv_continuous):
    """It loses its parameter in a pickle, as SciPy 1.17's Normal does."""

    power = 2.0

    def _cdf(self, x):
        return x**self.power

    def _ppf(self, q):
        return q ** (1 / self.power)

    def __getstate__(self):
        return {key: value for key, value in super().__getstate__().items() if key != "power"}


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, get_context("fork")) as executor:
        yield executor


def forgetful():
    frozen = Forgetful(a=0, b=1, name="forgetful")()
    frozen.dist.power = 0.5
    return frozen


@pytest.mark.parametrize(
    "study",
    [
        lambda d, **where: wcrte.power(10, d, **where),
        lambda d, **where: wcrte.power(10, "A2", null=d, statistic="ks", n_resamples=50, **where),
        lambda d, **where: wcrte.compare_estimators(5, d, estimator="empirical", **where),
        lambda d, **where: wcrte.search_schemes(4, 3, d, **where),
    ],
)
def test_a_distribution_that_changes_on_the_way_is_refused(study, pool):
    with pytest.raises(wcrte.InputError, match="forgetful changes when it is pickled"):
        study(forgetful(), executor=pool)


def test_scipys_newer_distributions_never_give_another_number(pool):
    if hasattr(stats, "Normal"):
        model = stats.truncate(stats.Normal(mu=0.5, sigma=0.3), 0, 1)
    else:
        model = stats.truncnorm(-5 / 3, 5 / 3, 0.5, 0.3)
    try:
        found = wcrte.power(10, model, executor=pool)["power"].item()
    except wcrte.InputError:
        found = wcrte.power(10, model, workers=2)["power"].item()
    assert found == pytest.approx(
        wcrte.power(10, stats.truncnorm(-5 / 3, 5 / 3, 0.5, 0.3))["power"].item(), abs=2e-4
    )


def test_what_cannot_be_pickled_is_refused_with_advice(pool):
    class Local(stats.rv_continuous):
        def _cdf(self, x):
            return x

    with pytest.raises(wcrte.InputError, match=r"cannot be sent to a worker.*`workers`"):
        wcrte.power(10, Local(a=0, b=1)(), executor=pool)


def test_tests_and_analyses_give_the_serial_result(pool):
    sample = wcrte.Plan(40, limit=1, resolution=0.1).sample("exponential", rng=1)
    options = {"families": "weibull", "n_resamples": 99, "rng": 1}
    assert repr(wcrte.analyze(sample, executor=pool, **options)) == repr(
        wcrte.analyze(sample, **options)
    )
