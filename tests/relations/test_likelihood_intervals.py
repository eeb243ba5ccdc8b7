"""No member inside a likelihood region has its value outside the interval.

The members come from a random search over SciPy's own functions, and from nested families' fits.
Neither shares any of the package's search.
"""

import numpy as np
import pytest
from scipy import stats

from tests.relations.covering import relation
from tests.relations.features import FAMILIES, member_of
from tests.relations.life_tests import SAMPLES, STATED, conflict, records_of
from tests.relations.outcomes import outcome
from wcrte import Sample, distribution, fit, measure

CUT = stats.chi2(1).ppf(0.95)
SLACK = 0.005  # of an end's distance from the estimate; the manual allows 0.002 of the width
REACH = 12  # from the estimate, in log parameters; further out SciPy's formulas lose their digits


class LogGamma:
    """Prentice's form, by its definition."""

    def __init__(self, mu, sigma, Q):
        self.mu, self.sigma, self.q = mu, sigma, np.where(np.abs(Q) < 0.01, np.nan, Q)
        self.law = stats.loggamma(self.q**-2, loc=2 * np.log(np.abs(self.q)))

    def _standard(self, t):
        return self.q * (np.log(t) - self.mu) / self.sigma

    def logpdf(self, t):
        return self.law.logpdf(self._standard(t)) + np.log(np.abs(self.q) / self.sigma / t)

    def sf(self, t):
        w = self._standard(t)
        return np.where(self.q > 0, self.law.sf(w), self.law.cdf(w))

    def ppf(self, p):
        w = self.law.ppf(np.where(self.q > 0, p, 1 - p))
        return np.exp(self.mu + self.sigma * w / self.q)


# Each takes arrays of parameters, and gives SciPy's distribution.
MODELS = {name: family.distribution for name, family in FAMILIES.items()} | {
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "lognormal": lambda meanlog, sdlog: stats.lognorm(sdlog, scale=np.exp(meanlog)),
    "gengamma": LogGamma,
    "scipy.stats.invweibull": lambda c, scale: stats.invweibull(c, scale=scale),
    "scipy.stats.burr12": lambda c, d, scale: stats.burr12(c, d, scale=scale),
}
SIGNED = {name for family in FAMILIES.values() for name in family.signed}
# Members or limits of each family.
NESTED = {
    "weibull": ["exponential", "rayleigh"],
    "gamma": ["exponential"],
    "gengamma": ["weibull", "lognormal", "gamma", "pareto"],
    "gompertz": ["exponential"],
    "lomax": ["exponential"],
    "weibull3": ["weibull"],
    "scipy.stats.burr12": ["weibull", "loglogistic", "lomax"],
}


class Search:
    """Differential evolution inside the region, from the members that are extreme so far."""

    def __init__(self, fitted, time):
        self.fitted, self.time = fitted, time
        self.names = [name for name in fitted.params if name not in fitted.known_params]
        self.is_signed = np.array([name in SIGNED for name in self.names])
        self.rows = fitted.sample.to_frame().to_numpy().T  # a fourth is the entry
        self.has_exact = bool(np.any(self.rows[0] == self.rows[1]))

    def params(self, points):
        return np.where(self.is_signed, points, np.exp(points))

    def model(self, points):
        return MODELS[self.fitted.family](*self.params(points).T[..., None])

    def deviances(self, points):
        model, (lower, upper, counts, *entry) = self.model(points), self.rows
        masses = np.where(lower > 0, model.sf(lower), 1) - model.sf(upper)
        logliks = np.where(lower == upper, model.logpdf(lower), np.log(masses)) @ counts
        for ages in entry:
            reaching = np.where(ages > 0, model.sf(ages), 1)
            logliks -= np.log(np.where(reaching > 1e-6, reaching, np.nan)) @ counts  # or no digits
        if self.fitted.family == "weibull3" and self.has_exact:
            logliks[points[:, 0] < 0] = -np.inf  # a shape below 1 has an unbounded likelihood
        return np.where(logliks < np.inf, 2 * (self.fitted.loglik - logliks), np.inf)

    def values(self, points):
        """The parameters, the B10 life, the survival, and roughly the measure."""
        model, logs = self.model(points), np.log(self.time) + np.sinh(np.linspace(-2.5, 3.5, 60))
        heights = model.sf(np.exp(logs))
        rough = (heights * (1 - heights)) @ (np.exp(2 * logs) * np.gradient(logs))
        return np.column_stack([self.params(points), model.ppf(0.1), model.sf(self.time), rough])

    def members(self, rng, rounds=25, size=120):
        best = np.array([[self.fitted.params[name] for name in self.names]])
        points = best = np.where(self.is_signed, best, np.log(best))
        values = self.values(points)
        for _ in range(rounds):
            order = np.argsort(np.hstack([values, -values]), axis=0)[:4].ravel()
            parents, ones, others = points[rng.choice(order, (3, size))]
            steps = rng.normal(size=parents.shape) * 10 ** rng.uniform(-3, 0, (size, 1))
            trials = parents + rng.uniform(0, 1.2, (size, 1)) ** 2 * (ones - others) + steps
            trials = trials[np.abs(trials - best).max(axis=1) < REACH]
            trials = trials[self.deviances(trials) < CUT]
            points, values = np.vstack([points, trials]), np.vstack([values, self.values(trials)])
        return points, values

    def extreme_measures(self, points, rough):
        """In full, for the members whose rough measure is least and greatest."""
        family, params = self.fitted.family, self.params(points)
        if family == "weibull3":
            rough = np.where(params[:, 2] < 0, np.nan, rough)  # those are not lifetimes
        if family == "pareto" and self.has_exact:
            return []  # its interval holds the scale at the estimate
        for place in (np.nanargmin(rough), np.nanargmax(rough)):
            named = dict(zip(self.names, params[place], strict=True))
            model = MODELS[family](**named) if "." in family else distribution(family, **named)
            yield from filter(None, [outcome(measure, model).value])


def outside(values, interval, estimate):
    """The values beyond an end that is not marked as a bound."""
    values, marks = np.asarray(values, dtype=float), " ".join(interval.notes)
    low, high = (
        end + SLACK * np.nan_to_num(end - estimate, posinf=0, neginf=0) for end in interval
    )
    is_low = (values < low - 1e-9 * abs(low)) & ("lower end" not in marks)
    is_high = (values > high + 1e-9 * abs(high)) & ("upper end" not in marks)
    return values[is_low | is_high].tolist()


def escapes(fitted, seed):
    """For each quantity, its interval and the most distant values that lie outside it."""
    time = float(np.median(fitted.sample.to_frame()["upper"].replace(np.inf, np.nan).dropna()))
    search, estimates = Search(fitted, time), [fitted.quantile(0.1), fitted.survival(time)]
    intervals = fitted.params_interval()
    estimates = [*(fitted.params[name] for name in intervals), *estimates]
    intervals |= {"B10": fitted.quantile_interval(0.1), "survival": fitted.survival_interval(time)}
    with np.errstate(all="ignore"):
        points, values = search.members(np.random.default_rng(seed))
        assert len(points) > 100
        found = dict(zip(intervals, values.T.tolist(), strict=False))
        if not (whole := outcome(fitted.measure_interval)).refusal:
            intervals["measure"], estimates = whole.value, [*estimates, fitted.measure()]
            found["measure"] = list(search.extreme_measures(points, values[:, -1]))
    for name in NESTED.get(fitted.family, []):
        nested = outcome(fit, fitted.sample, name).value
        if nested and 2 * (fitted.loglik - nested.loglik) < CUT:
            found["B10"].append(nested.quantile(0.1))
            found["survival"].append(nested.survival(time))
            found.get("measure", []).extend(filter(None, [outcome(nested.measure).value]))
    with np.errstate(invalid="ignore"):
        beyond = map(outside, found.values(), intervals.values(), estimates)
        pairs = zip(intervals.items(), beyond, strict=True)
        return {name: (*ends, min(far), max(far)) for (name, ends), far in pairs if far}


def fit_of(sample, family):
    return fit(sample, family, known_params={"loc": 0} if "." in family else None)


@relation(
    {
        "family": list(MODELS),
        "censoring": SAMPLES["censoring"],
        "rounding": ["exact", *STATED],
        "size": [*SAMPLES["size"], "a tenth"],
        "rows": ["counted"],
    },
    conflict=conflict,
    slow=lambda case: case["family"] == "scipy.stats.burr12",
    in_ci=24,
)
def test_no_member_of_the_region_is_outside_an_interval(case):
    lifetimes = stats.burr12(2.5, 2, scale=10) if "." in case.family else member_of(case.family)
    fitted = outcome(fit_of, records_of(case, lifetimes).sample(), case.family)
    found = fitted.then(escapes, case.seed)
    assert not found.value
    return not found.refusal


@pytest.mark.parametrize(("family", "seed"), [("gengamma", 6), ("gengamma", 7), ("weibull3", 7)])
def test_nor_under_heavy_censoring_where_the_region_bends(family, seed):
    x = np.random.default_rng(seed).lognormal(2, 0.7, 200)
    assert not escapes(fit(Sample.from_status(np.minimum(x, 3), x < 3), family), seed)


def test_the_search_catches_an_interval_that_is_a_little_short(monkeypatch):
    """With a cut-off that is 5% higher, each end of the package's is about 2.5% short."""
    monkeypatch.setitem(globals(), "CUT", 1.05 * CUT)
    fitted = fit(np.random.default_rng(1).weibull(2, 40), "weibull")
    assert escapes(fitted, 1).keys() == {"shape", "scale", "B10", "survival", "measure"}
