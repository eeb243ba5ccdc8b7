"""What the plots draw, read back from their axes."""

import io
import sys

import matplotlib
import numpy as np
import pytest
from scipy import integrate, stats

import wcrte
from tests.plotting.reading_back import legend
from wcrte import InputError, datasets, plots

FLUID = datasets.insulating_fluid()
CENSORED = datasets.insulating_fluid_censored()


def band(ax):
    """The lower and upper edge of the first filled region, at each x."""
    x, y = ax.collections[0].get_paths()[0].vertices.T
    return np.transpose([(y[x == place].min(), y[x == place].max()) for place in np.unique(x)])


def area(collection):
    x, y = collection.get_paths()[0].vertices.T
    return abs(np.dot(x, np.roll(y, 1)) - np.dot(y, np.roll(x, 1))) / 2


def life_tests(removals, count, rng):
    """Run by hand on standard exponential units: the next failure, then random withdrawals."""
    alive, failures = rng.exponential(size=(count, len(removals) + sum(removals))), []
    for removed in removals:
        alive = np.sort(alive)
        failures.append(alive[:, 0])
        alive = rng.permuted(alive[:, 1:], axis=1)[:, removed:]
    return np.transpose(failures)


def test_an_exact_density_is_scipy_s(ax):
    law = stats.expon(scale=14)
    plots.null_density(wcrte.gof_test(FLUID, law, statistic="ks"), ax=ax)
    density, observed = ax.lines
    x, y = density.get_data()
    assert y == pytest.approx(stats.kstwo(19).pdf(x), abs=0.02)
    assert observed.get_xdata()[0] == pytest.approx(stats.kstest(FLUID.times, law.cdf).statistic)


@pytest.mark.parametrize("kind", ["law", "simulated"])
def test_the_shaded_tails_hold_the_level(ax, kind):
    if kind == "law":
        result = wcrte.null_distribution(20)
    else:
        result = wcrte.gof_test(FLUID, "exponential", rng=1)
    plots.null_density(result, significance=0.2, ax=ax)
    x, y = ax.lines[0].get_data()
    assert integrate.trapezoid(y, x) == pytest.approx(1, abs=0.003)
    tails = [collection.get_paths()[0].vertices[:, 0] for collection in ax.collections]
    assert tails[0].max() < x[y.argmax()] < tails[1].min()
    assert [area(tail) for tail in ax.collections] == pytest.approx([0.1, 0.1], abs=0.005)


def test_a_far_observation_is_marked_at_the_edge(ax):
    plots.null_density(
        wcrte.gof_test(FLUID, stats.expon(), statistic="ad", method="monte_carlo", rng=1), ax=ax
    )
    assert "off the scale" in legend(ax)[-1]
    assert ax.lines[-1].get_xdata()[0] == ax.get_xlim()[1]


@pytest.mark.parametrize("fitted", [False, True])
@pytest.mark.parametrize("sample", [FLUID, CENSORED], ids=["complete", "censored"])
def test_the_band_holds_whole_samples_as_often_as_it_says(ax, sample, fitted):
    removals = sample.scheme.removals if sample.scheme else [0] * sample.n
    plots.pp_plot(sample, "exponential" if fitted else stats.expon(), confidence_level=0.9, ax=ax)
    low, high = band(ax)
    times = life_tests(removals, 20_000, np.random.default_rng(2))
    if fitted:
        times /= (times @ np.add(removals, 1))[:, None] / sample.r
    uniforms = stats.expon.cdf(times)
    assert ((low <= uniforms) & (uniforms <= high)).all(axis=1).mean() == pytest.approx(0.9, 0.02)


def test_the_points_respect_the_scheme(ax):
    plots.pp_plot(CENSORED, stats.expon(scale=9), ax=ax)
    expected, observed = ax.lines[-1].get_data()
    times = life_tests(CENSORED.scheme.removals, 20_000, np.random.default_rng(3))
    assert expected == pytest.approx(stats.expon.cdf(times).mean(axis=0), abs=0.004)
    assert observed == pytest.approx(1 - np.exp(-CENSORED.times / 9))


def test_a_wrong_model_puts_points_outside_the_band(ax):
    assert "outside the band" in legend(plots.pp_plot(FLUID, "rayleigh", ax=ax))


def test_a_huge_sample_is_thinned_and_has_no_band(ax):
    plots.pp_plot(np.random.default_rng(4).random(100_001), ax=ax)
    assert legend(ax) == ["500 of 100,001 failures"]


def test_measure_curves(ax):
    orders = np.array([0.5, 2, 3])
    plots.measure_curve([1, 2, 3], ["exponential", stats.pareto(3)], alpha=orders, ax=ax)
    estimate, exponential, pareto = (line.get_ydata() for line in ax.lines)
    assert estimate[1] == pytest.approx((4 - 1 + 9 - 4) * (2 / 9) / 2)
    assert exponential == pytest.approx(2**2 * (orders + 1) / orders**2)
    assert np.isnan(pareto).tolist() == [True, False, False]
    assert "infinite" in legend(ax)[-1]


def test_a_censored_curve_says_where_it_stops(ax):
    assert "last failure, 7.35" in legend(plots.measure_curve(CENSORED, alpha=[1, 2], ax=ax))[0]


def test_one_power_curve_for_each_alternative_and_test(ax):
    table = wcrte.power(
        [20, 10], ["B2", "C2"], statistic=["wcrte", "entropy"], n_resamples=200, rng=1
    )
    plots.power_curves(table, ax=ax)
    assert legend(ax) == ["B2, wcrte", "C2, wcrte", "B2, entropy", "C2, entropy", "level 0.05"]
    assert [list(line.get_xdata()) for line in ax.lines[:4]] == [[10, 20]] * 4
    assert ax.lines[1].get_ydata()[1] == pytest.approx(0.406646, abs=1e-5)


def test_a_test_without_an_order_is_a_level_line(ax):
    table = wcrte.power(10, "A2", alpha=[1, 2], statistic=["wcrte", "ks"], n_resamples=200, rng=1)
    curve, level = plots.power_curves(table, ax=ax).lines[:2]
    assert list(curve.get_xdata()) == [1, 2]
    assert set(level.get_ydata()) == {table["power"].iloc[-1]}


def test_plans_and_options_tell_power_curves_apart(ax):
    designs = [12, 16, wcrte.Plan(12, limit=0.8), wcrte.Plan(16, limit=0.8)]
    table = wcrte.power(designs, "A2", weight=[0, 1], n_resamples=100, rng=1)
    plans = ["no censoring", "type-I censoring at 0.8"]
    labels = [f"{plan}, weight {weight}" for plan in plans for weight in (0, 1)]
    assert legend(plots.power_curves(table.assign(own=range(8)), ax=ax))[:-1] == labels
    assert list(ax.lines[2].get_ydata()) == list(table["power"][[4, 6]])


def test_the_error_s_title_names_the_member(ax):
    table = wcrte.compare_estimators(5, "uniform", 1, weight=0, kind="past", estimator="empirical")
    assert "estimating CPE" in plots.mse_curves(table, ax=ax).get_title("left")


def test_mse_curves_ring_the_best_window(ax):
    table = wcrte.compare_estimators(12, "uniform", estimator=["ebrahimi", "empirical"])
    curve, ring, level = plots.mse_curves(table.iloc[::-1], ax=ax).lines[1:] + ax.lines[:1]
    assert list(curve.get_xdata()) == [1, 2, 3, 4, 5]
    assert list(curve.get_ydata()) + list(level.get_ydata()[:1]) == list(table["mse"])
    assert ring.get_xdata()[0] == table["window"][table["best_window"]].iloc[0]


def test_schemes_are_ranked_from_the_top(ax):
    table = wcrte.search_schemes(7, 6, "A2", top=3)
    plots.scheme_ranking(table, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == list(table["scheme"])
    assert ax.yaxis_inverted()


@pytest.mark.parametrize("designs", [10, [10, 12]], ids=["on the axis", "in the legend"])
def test_labels_stay_text(ax, designs):
    labels = ["$x^{$", "_lot $1 to $2"]
    plots.power_curves(wcrte.power(designs, dict(zip(labels, ["A2", "B2"], strict=True))), ax=ax)
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    assert all(f">{label}<" in picture.getvalue() for label in labels)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plots.null_density(0.3), "TestResult"),
        (lambda: plots.measure_curve(), "nothing to draw"),
        (lambda: plots.measure_curve(FLUID, alpha=2), "at least 2"),
        (lambda: plots.power_curves(wcrte.compare_estimators(4, "uniform")), "`power`"),
        (lambda: plots.mse_curves(wcrte.compare_estimators([4, 5], "uniform")), "values of n"),
    ],
)
def test_refusals(draw, message):
    with pytest.raises(InputError, match=message):
        draw()


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plots.null_density(wcrte.null_distribution(20))
