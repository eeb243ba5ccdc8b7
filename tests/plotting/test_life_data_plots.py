"""The survival curve, the probability plot, and the plots of ages and groups."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from scipy import optimize, stats

import wcrte
from tests.plotting.reading_back import boxes, legend
from wcrte import InputError, Sample, plots
from wcrte._plotting.probability_plot import probability_paper
from wcrte._plotting.subjects import subjects_of
from wcrte._plotting.survival_plot import survival_curves

TIMES, STATUS = np.array([1.0, 2, 3, 5, 8, 9]), np.array([1, 0, 1, 1, 1, 0])
CENSORED = Sample.from_status(TIMES, STATUS)
KAPLAN_MEIER = stats.ecdf(stats.CensoredData.right_censored(TIMES, STATUS == 0)).sf
INSPECTED = Sample.from_intervals([0, 10, 20, 40], [10, 20, 40, None], counts=[2, 3, 4, 1])
NO_FAILURES = Sample.from_status([4, 4], [0, 0])


def paper(x, family, level=None):
    return probability_paper(subjects_of(x, family, "family"), level)


def test_the_curve_is_scipy_s_kaplan_meier(ax):
    plots.survival_plot(CENSORED, "exponential", ax=ax)
    curve, marks, fitted = (line.get_data() for line in ax.lines)
    between = np.array([0.5, 2.5, 4, 6, 8.5])
    assert np.interp(between, *curve) == pytest.approx(KAPLAN_MEIER.evaluate(between))
    assert curve[0][-1] == 9
    assert np.array(marks) == pytest.approx(np.array([[2, 9], KAPLAN_MEIER.evaluate([2, 9])]))
    assert fitted[1] == pytest.approx(np.exp(-fitted[0] * 4 / TIMES.sum()))


def test_intervals_are_boxes_with_no_line_through_them(ax):
    plots.survival_plot(INSPECTED, ax=ax)
    expected = [[0, 10, 0.8, 1], [10, 20, 0.5, 0.8], [20, 40, 0.1, 0.5]]
    assert boxes(ax.collections[0]) == pytest.approx(np.array(expected))
    assert not np.nansum(np.abs(np.diff(ax.lines[0].get_ydata())))
    assert legend(ax)[0] == "Turnbull"


def test_heavy_censoring_fills_the_axes_and_counts_are_not_expanded(ax):
    many = Sample.from_status([1, 2, 9], [1, 1, 0], counts=[10**8, 10**8, 10**11])
    bottom, top = plots.survival_plot(many, "weibull", ax=ax).get_ylim()
    assert 0.997 < bottom < 1 - 2 / 1002 < 1 < top < 1.001
    assert len(paper(many, "weibull", 0.95).traces[0].points) == 2


def test_a_thinned_curve_stays_on_the_whole_one():
    times = np.append(np.random.default_rng(1).random(20_000), np.full(5000, 0.5))
    (curves,) = survival_curves(subjects_of(times, None, "families"))
    steps = curves.steps
    assert len(steps) < 2500
    assert steps["after"].to_numpy() == pytest.approx(stats.ecdf(times).sf.evaluate(steps["upper"]))
    assert (steps["before"] - steps["after"])[steps["upper"] == 0.5].item() == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("family", "textbook"),
    [
        ("weibull", lambda p: np.log(-np.log1p(-p))),
        ("lognormal", stats.norm.ppf),
        ("loglogistic", stats.logistic.ppf),
        ("pareto", lambda p: -np.log1p(-p)),
        (stats.norm, stats.norm.ppf),
    ],
)
def test_each_family_has_its_textbook_paper(family, textbook):
    found = paper(CENSORED, family)
    (trace,) = found.traces
    for table in (found.ticks, trace.points, trace.line):
        assert np.corrcoef(textbook(table["probability"]), table["height"])[0, 1] > 1 - 1e-12
    assert found.is_log is (family is not stats.norm)
    time = np.log(trace.line["time"]) if found.is_log else trace.line["time"]
    assert np.corrcoef(time, trace.line["height"])[0, 1] > 1 - 1e-12
    labels = found.ticks["label"].astype(float).to_numpy()
    assert labels == pytest.approx(100 * found.ticks["probability"].to_numpy())


def test_an_exact_failure_is_at_the_middle_of_its_step():
    failures = TIMES[STATUS == 1]
    middles = 1 - (KAPLAN_MEIER.evaluate(failures) + KAPLAN_MEIER.evaluate(failures - 0.1)) / 2
    points = paper(CENSORED, "weibull").traces[0].points
    assert points["probability"].to_numpy() == pytest.approx(middles)


def test_the_band_is_the_likelihood_s():
    def excess(ratio):  # of the deviance of 4 exponential failures over its limit
        return 8 * (ratio - 1 - np.log(ratio)) - stats.chi2(1).ppf(0.9)

    line = paper(CENSORED, "exponential", 0.9).traces[0].line
    for end, bracket in (("low", (1, 9)), ("high", (0.01, 1))):
        ratios = (line["time"] / line[end]).to_numpy()
        assert ratios == pytest.approx(optimize.brentq(excess, *bracket), rel=1e-4)


def test_intervals_on_the_paper_reach_its_margins(ax):
    plots.probability_plot(INSPECTED, stats.expon(), ax=ax)
    (left, _), (bottom, _) = ax.get_xlim(), ax.get_ylim()
    a, b, c = np.log(-np.log([0.8, 0.5, 0.1]))
    expected = [[left, 10, bottom, a], [10, 20, a, b], [20, 40, b, c]]
    assert boxes(ax.collections[0]) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("draw", [plots.survival_plot, plots.probability_plot])
def test_groups_keep_their_labels_even_without_a_fit(ax, draw):
    draw({"$x^{$": CENSORED, "_b": 2 * TIMES, 7: NO_FAILURES}, "weibull", ax=ax)
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    assert all(f">{text}<" in picture.getvalue() for text in ("$x^{$", "_b", "7 (no weibull fit)"))


def test_groups_of_one_shape_are_parallel():
    first, second = paper({"a": TIMES, "b": 3 * TIMES}, "weibull").traces
    assert (second.line["time"] / first.line["time"]).to_numpy() == pytest.approx(3)


def test_the_measure_against_age(ax):
    ages = np.array([0, 1.5, 2.5])
    plots.age_curve([1, 2, 3, 4], stats.uniform(0, 4), age=ages, weight=0, ax=ax)
    estimate, uniform = (line.get_ydata() for line in ax.lines)
    assert estimate == pytest.approx([3 / 16 + 1 / 4 + 3 / 16, 2 / 9 + 2 / 9, 1 / 4])
    assert uniform == pytest.approx((4 - ages) / 6)


def test_a_fit_stops_where_its_censored_sample_does(ax):
    plots.age_curve(wcrte.fit(CENSORED, "exponential"), weight=0, ax=ax)
    ages, values = ax.lines[1].get_data()
    rate = 4 / TIMES.sum()
    assert values == pytest.approx(np.expm1(-rate * (9 - ages)) ** 2 / (2 * rate))
    assert "CRTE (alpha = 2) up to 9" in ax.get_title("left")


def test_the_order_s_curve_takes_any_member(ax):
    plots.measure_curve(distribution="uniform", alpha=[1, 2], weight=0, kind="past", ax=ax)
    assert ax.lines[0].get_ydata() == pytest.approx([1 / 4, 1 / 6])
    assert (ax.get_ylabel(), ax.get_xlabel()[-4:]) == ("CPTE", "CPE)")


@pytest.mark.parametrize(
    ("ratios", "columns"), [(False, "low high"), (True, "ratio_low ratio_high")]
)
def test_a_comparison_shows_its_intervals(ax, ratios, columns):
    groups = {"a": range(1, 31), "b": range(5, 45), "c": NO_FAILURES}
    result = wcrte.compare_groups(groups, until=20)
    plots.group_comparison(result, ratios=ratios, ax=ax)
    bar = ax.collections[0].get_segments()[1]
    assert bar[:, 0] == pytest.approx(result.table.loc[1, columns.split()].to_numpy(dtype=float))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b", "c\n(left out)"]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plots.probability_plot(TIMES), "none was given"),
        (lambda: plots.probability_plot(TIMES, ["weibull", "gamma"]), "several"),
        (lambda: plots.probability_plot(NO_FAILURES, stats.expon()), "No unit failed"),
        (lambda: plots.survival_plot({}), "no groups"),
        (lambda: plots.survival_plot({"a": [1, -2]}), "group 'a'"),
        (lambda: plots.age_curve(TIMES, age=3), "at least 2 ages"),
        (lambda: plots.age_curve(CENSORED, until=99), "`until` is 99"),
        (lambda: plots.group_comparison({}), "compare_groups"),
    ],
)
def test_refusals(draw, message):
    with pytest.raises(InputError, match=message):
        draw()


def test_the_numbers_need_no_matplotlib():
    modules = "import wcrte._rbridge"
    code = f"import sys; {modules}; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
