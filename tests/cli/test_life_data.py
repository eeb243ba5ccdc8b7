"""Counts, intervals, groups, plans and the family of measures, from the shell."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import wcrte

COUNTED = "hours,status,count\n10,1,1\n20,1,1\n30,1,1\n40,1,1\n40,0,96\n"
LOTS = {"a": np.arange(1.0, 13), "b": 2 * np.arange(1.0, 13)}


@pytest.fixture(autouse=True)
def files(folder):
    Path("counted.csv").write_text(COUNTED)
    Path("overlap.csv").write_text("lower,upper\n1,4\n2,6\n5,9\n3,7\n8,12\n10,\n")
    rows = [f"{lot},{time},1\n" for lot, times in LOTS.items() for time in times]
    Path("lots.csv").write_text("".join(["lot,time,status\n", *rows, "c,30,0\nc,30,0\n"]))


def words(text):
    return " ".join(text.split())


def test_the_reading_flags(document):
    Path("odd.csv").write_text("a,b,c,mass\n0,10,3,1\n10,20,5,2\n20,,2,3\n")
    line = "fit odd.csv --family exponential --lower a --upper b --count c --ignore-columns mass"
    found = document(line)
    assert (found["result"]["sample"]["n"], found["warnings"]) == (10, [])
    # Of the 17 chances to fail within ten hours, 8 were taken.
    assert found["result"]["fit"]["params"]["rate"] == pytest.approx(math.log(17 / 9) / 10)
    line = "estimate counted.csv --censoring random --resolution 10 --rounding up"
    sample = document(line)["result"]["sample"]
    assert (sample["censoring"], sample["resolution"], sample["rounding"]) == ("random", 10, "up")


def test_the_flags_for_dates_entry_and_detection_limits(document, run):
    rows = ["2020-01-01,2020-01-08,2020-01-29", "2020-01-01,2020-01-15,2020-02-19"]
    Path("dates.csv").write_text("\n".join(["a,b,c", *rows]))
    line = "fit dates.csv --family exponential --start-date a --entry b --end-date c"
    rate = document(f"{line} --time-unit weeks")["result"]["fit"]["params"]["rate"]
    assert rate == pytest.approx(2 / (3 + 5))
    Path("lead.csv").write_text("Pb,PbCen\n1,TRUE\n1,FALSE\n")
    assert "--censored-side left" in words(run("fit lead.csv --family exponential")[2])
    line = "fit lead.csv --family exponential --failure FALSE --censored-side left"
    rate = document(line)["result"]["fit"]["params"]["rate"]
    assert 1 / math.expm1(rate) + 1 / rate == pytest.approx(1)  # the score is 0


def test_a_fit_with_its_intervals(document, run):
    line = "fit counted.csv --family exponential --quantile 0.1 --survival 50 --weight 0"
    result = document(f"{line} --confidence-level 0.9 --plot fit.png")["result"]
    rate = 4 / (10 + 20 + 30 + 40 * 97)

    def excess(ratio):  # of the deviance of 4 exponential failures over its limit
        return 8 * (ratio - 1 - math.log(ratio)) - stats.chi2(1).ppf(0.9)

    rates = rate * np.array([optimize.brentq(excess, *ends) for ends in ((0.01, 1), (1, 9))])
    (quantile,), (survival,) = result["quantiles"], result["survival"]
    fitted = {"value": result["fit"]["params"]["rate"]}
    fitted["interval"] = result["fit"]["params_interval"]["rate"]
    for found, of_rate in (
        (fitted, lambda rate: rate),
        (quantile, lambda rate: -math.log(0.9) / rate),
        (survival, lambda rate: np.exp(-50 * rate)),
        (result["measure"], lambda rate: 1 / (2 * rate)),
    ):
        assert found["value"] == pytest.approx(of_rate(rate))
        ends = [found["interval"]["low"], found["interval"]["high"]]
        assert ends == pytest.approx(sorted(of_rate(rates)), rel=1e-4)
    assert result["fit"]["covariance"]["rate"]["rate"] == pytest.approx(rate**2 / 4, rel=1e-4)
    assert re.search(r"quantile 0.1 +103.7801", run(line)[1])


def test_an_end_that_is_only_a_bound_is_named(run):
    times = 10 + 5 * np.random.default_rng(4).weibull(2.5, 10)
    Path("few.csv").write_text("\n".join(["time", *map(str, times)]))
    assert "lower end for shape may be too high" in words(run("fit few.csv --family weibull3")[1])


def test_known_parameters(document):
    known = "scipy.stats.weibull_min --known-params c=1,loc=0"
    mean = wcrte.datasets.insulating_fluid().times.mean()
    quick = "--statistic ad --n-resamples 19"
    fits = [
        document(f"fit fluid.csv --family {known}")["result"]["fit"],
        document(f"test fluid.csv --null {known} {quick}")["result"]["tests"][0]["fit"],
        document(f"analyze fluid.csv --families {known} {quick}")["result"]["analyses"][0][
            "families"
        ][0],
    ]
    assert [one["params"]["scale"] for one in fits] == pytest.approx([mean] * 3, rel=1e-6)


def test_a_family_that_reaches_below_zero_has_no_measure(document):
    result = document("fit fluid.csv --family scipy.stats.norm --plot normal.png")["result"]
    assert result["measure"] is None


def test_the_members_and_ranges_of_an_estimate(document):
    line = "estimate counted.csv --censoring random --weight 0 --age 0,15 --until 30"
    whole, older = (row["value"] for row in document(f"{line} --plot a.png")["result"]["estimates"])
    assert whole == pytest.approx(10 * 0.99 * 0.01 + 10 * 0.98 * 0.02)
    assert older == pytest.approx(10 * (98 / 99) * (1 / 99))


def test_an_estimate_from_intervals_shows_its_range(run):
    out = run("estimate overlap.csv --kind past --weight 0")[1]
    assert out.startswith("CPTE estimates")
    assert re.search("least +greatest", out)


@pytest.mark.parametrize(
    ("line", "key", "name"),
    [
        ("critical --n 6 --weight 0,1 --kind past", "low", "weight"),
        ("power --n 6 --against A2 --weight 0,1", "power", "weight"),
        ("power --n 6 --against A2 --kind past,residual --alpha 3", "power", "kind"),
        ("compare --n 6 --distribution A2 --estimator empirical --weight 0,1", "mse", "weight"),
    ],
)
def test_studies_run_through_the_members(document, line, key, name):
    first, second = document(line + " --plot study.png" * (key == "mse"))["result"]["rows"]
    assert first[name] != second[name]
    assert first[key] != pytest.approx(second[key], rel=1e-3)


def test_a_sample_size_takes_the_estimator_s_option(document):
    line = "power --target 0.5 --against A3 --estimator lstat --positions 'i/(n+1)'"
    rows = document(f"{line} --weight 0,1")["result"]["rows"]
    assert [(row["positions"], row["weight"]) for row in rows] == [("i/(n+1)", 0), ("i/(n+1)", 1)]


def test_an_analysis_of_groups(document, run):
    line = "analyze lots.csv --group lot --families exponential --statistic ad --n-resamples 39"
    result = document(f"{line} --plot lots.png")["result"]
    assert [(row["group"], row["r"]) for row in result["table"]] == [("a", 12), ("b", 12), ("c", 0)]
    for analysis, times in zip(result["analyses"], LOTS.values(), strict=False):
        assert (analysis["sample"]["source"], analysis["statistic"]) == ("lots.csv", "ad")
        assert analysis["families"][0]["params"]["rate"] == pytest.approx(1 / times.mean())
    out = run(f"{line} --null 'exponential(rate=0.1)'")[1]
    assert "wcrte groups takes one limit" in words(out)
    assert out.count("exact null distribution") == 2


@pytest.mark.parametrize(
    ("line", "number", "ratio"),
    [
        ("estimate --method log", lambda one: one["estimates"][0]["value"], 4),
        ("fit --family exponential", lambda one: one["fit"]["params"]["rate"], 1 / 2),
        ("test --null exponential --statistic wang", lambda one: one["tests"][0]["pvalue"], 1),
    ],
)
def test_a_group_without_failures_does_not_stop_the_others(document, line, number, ratio):
    a, b, c = document(f"{line} lots.csv --group lot --plot lots.png")["result"]["groups"]
    assert number(b) / number(a) == pytest.approx(ratio)
    assert (a["error"], c["group"], c["sample"]["r"]) == (None, "c", 0)
    assert c["error"]


def test_a_warning_names_its_group(document):
    Path("tied.csv").write_text("lot,time\na,1\na,2\na,4\nb,1\nb,1\nb,3\n")
    found = document("test tied.csv --group lot --null 'exponential()' --statistic ks")
    assert [text[:30] for text in found["warnings"]] == ["Group 'b': The sample has ties"]


def test_a_warning_that_a_report_of_groups_notes_is_shown_once(run):
    rows = ["2,1,182", "4,1,1100", "6,1,1878", "8,1,437", "6.5,0,1402"]
    lines = [f"lot: {lot},{row}\n" for lot in "ab" for row in rows]
    Path("cut.csv").write_text("".join(["lot,time,status,count\n", *lines]))
    flags = "--resolution 2 --rounding up --families weibull --n-resamples 19"
    _, out, err = run(f"analyze cut.csv --group lot {flags}")
    assert words(out + err).count("is biased") == 1


def test_a_flag_that_suits_no_group_is_refused(run):
    assert run("fit lots.csv --group lot --family nothing")[:2] == (2, "")


def test_comparing_groups(document):
    line = "groups lots.csv --group lot --weight 0 --n-resamples 199 --plot lots.png"
    result = document(line)["result"]
    assert [row["ratio"] for row in result["table"]] == [1, pytest.approx(2), None]
    assert (result["name"], result["df"]) == ("CRTE", 1)


@pytest.mark.parametrize(
    "command",
    ["estimate", "fit --family weibull", "test --null weibull --n-resamples 99", "analyze"],
)
def test_a_sample_s_notes_are_shown_once(run, command):
    Path("modes.csv").write_text("hours,mode\n1,Wear\n2,Crack\n3,Wear\n4,Crack\n6,Suspended\n")
    quick = "--families exponential --n-resamples 19" * (command == "analyze")
    assert words(run(f"{command} modes.csv {quick}")[1]).count("are pooled") == 1


@pytest.mark.parametrize(
    ("flags", "plan"),
    [
        ("--limit 1", {"limit": 1}),
        ("--limit 1e-9", {"limit": 1e-9}),
        ("--censoring-times 'exponential()'", {"censoring_times": "exponential"}),
        ("--inspections 0.1:1.3:0.4", {"inspections": [0.1, 0.5, 0.9, 1.3]}),
        ("--resolution 0.1", {"resolution": 0.1}),
        (
            "--resolution 0.3 --rounding up --limit 1",
            {"resolution": 0.3, "rounding": "up", "limit": 1},
        ),
    ],
)
def test_a_simulated_plan_is_read_back_exactly(document, flags, plan):
    line = f"simulate --n 60 --distribution 'weibull(shape=2)' {flags} --seed 3 --output drawn.csv"
    result = document(line)["result"]
    drawn = wcrte.Plan(60, **plan).sample(wcrte.distribution("weibull", shape=2), rng=3)
    assert wcrte.read_sample("drawn.csv") == drawn
    assert (sum(row["count"] for row in result["rows"]), result["r"]) == (60, drawn.r)


def test_power_under_plans(document):
    line = "power --n 40 --against A3 --statistic ad --limit 0.05,0.9 --n-resamples 200"
    short, long = document(f"{line} --plot plans.png")["result"]["rows"]
    assert (short["plan"], short["r"]) == ("type-I censoring at 0.05", None)
    assert short["power"] < 0.9 < long["power"]


@pytest.mark.parametrize(
    "line",
    [
        "analyze overlap.csv --families weibull",
        "simulate --n 9 --distribution uniform --limit 1e-9 --seed 1",
    ],
)
def test_a_sample_that_cannot_be_tested_is_still_drawn(run, line):
    status, _, err = run(f"{line} --plot plot.svg")
    assert status == 0, err
    picture = Path("plot.svg").read_text(encoding="utf-8")
    assert "Survival curve" in picture
    assert "P-P" not in picture
