"""The commands, run in this process."""

import json
import math
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import wcrte

FLUID = np.loadtxt(Path(wcrte.__file__).parent / "data" / "insulating_fluid.csv", skiprows=1)


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_the_demo_analyses_both_samples_with_a_caveat(document):
    complete, censored = document("analyze --families exponential,pareto")["result"]["analyses"]
    assert complete["estimates"][0]["value"] == pytest.approx(218.2337, abs=1e-4)
    assert censored["estimates"][0]["value"] == pytest.approx(5.722271, abs=1e-6)
    simulated = np.sort(np.random.default_rng(1).random((100_000, 19)))
    survival = 1 - np.arange(1, 19) / 19
    weights = (survival - survival**2) / 2
    observed = np.diff(stats.expon.cdf(FLUID * 0.0696) ** 2) @ weights
    upper = np.mean(np.diff(simulated**2) @ weights >= observed)
    assert complete["null_test"]["pvalue"] == pytest.approx(2 * upper, abs=0.01)
    for analysis in (complete, censored):
        assert analysis["null_test"]["method"] == "exact"
        assert "too large" in analysis["notes"][-1]
    measures = {family["family"]: family["measure"] for family in complete["families"]}
    assert measures["exponential"] == pytest.approx(0.75 * FLUID.mean() ** 2)
    assert measures["pareto"] == "inf"


def test_the_demo_prints_the_same_each_time(run):
    first, second = (run("analyze --families weibull --n-resamples 99") for _ in range(2))
    assert first == second
    assert first[1].count("exact null distribution") == 2


def test_estimates(document, run):
    line = "estimate fluid.csv --estimator empirical,vasicek --window 9"
    rows = document(line)["result"]["estimates"]
    assert [row["value"] for row in rows] == pytest.approx([218.2337, 264.3016], abs=1e-4)
    assert [row["window"] for row in rows] == [None, 9]
    assert re.search(r"vasicek +9 +264.3016", run(line)[1])
    assert "not the whole measure" in " ".join(run("estimate censored.csv")[1].split())


def test_two_times_have_an_estimate_but_no_interval(document):
    Path("two.txt").write_text("1 3")
    (row,) = document("estimate two.txt --plot two.png")["result"]["estimates"]
    assert (row["value"], row["standard_error"], row["interval"]) == (1, None, None)


def test_a_fixed_null_agrees_with_scipy(document):
    (test,) = document("test fluid.csv --null 'exp(rate=0.2)' --statistic ks")["result"]["tests"]
    law = stats.kstwo(19)
    assert test["pvalue"] == pytest.approx(stats.kstest(FLUID, stats.expon(scale=5).cdf).pvalue)
    assert (test["low"], test["high"]) == ("-inf", pytest.approx(law.isf(0.05)))
    assert test["rejected"] is bool(test["statistic"] > law.isf(0.05))


def test_the_seed_alone_decides_a_simulated_result(document):
    line = "test fluid.csv --null exponential --statistic ad"
    first, threaded, other = (
        document(f"{line} {flags}")["result"]
        for flags in ("--seed 5", "--seed 5 --workers 2", "--seed 6")
    )
    assert first == threaded != other
    assert first["tests"][0]["pvalue"] == pytest.approx(0.045, abs=0.008)


def test_critical_values(document):
    rows = document("critical --n 10:20:10")["result"]["rows"]
    expected = [0.04072965, 0.10161959, 0.05544779, 0.09838832]
    assert [row[end] for row in rows for end in ("low", "high")] == pytest.approx(expected, 1e-6)
    (row,) = document("critical --scheme 10,0*9 --alternative less --significance 0.025")["result"][
        "rows"
    ]
    assert (row["low"], row["high"], row["window"]) == (pytest.approx(0.04493639), "inf", None)


def test_power_and_sample_size(document):
    rows = document("power -n 20 --against 'B2,beta(shape1=1, shape2=1.5)'")["result"]["rows"]
    assert [row["power"] for row in rows] == pytest.approx([0.501945, 0.317357], abs=1e-5)
    (found,) = document("power --target 0.5 --against B2 --plot size.png")["result"]["rows"]
    assert found["n"] == 20


def test_compare(document):
    rows = document("compare --n 10 --distribution exponential --window 2")["result"]["rows"]
    bias = {row["estimator"]: row["bias"] for row in rows}
    assert (bias["empirical"], bias["unbiased"]) == pytest.approx((-0.75 / 10, 0), abs=1e-8)


def test_search_lists_every_scheme_best_first(document):
    rows = document("search --n 7 --r 6 --against A2 --top all")["result"]["rows"]
    assert len({row["scheme"] for row in rows}) == math.comb(6, 5)
    assert rows == sorted(rows, key=lambda row: -row["power"])


@pytest.mark.parametrize(
    ("design", "scheme"), [("--n 300", None), ("--scheme 1,0*298,1", "1,0*298,1")]
)
def test_what_simulate_writes_is_read_back_exactly(run, document, design, scheme):
    line = f"simulate {design} --distribution 'weibull(shape=0.1)' --seed 3"
    times = document(f"{line} --output sample.csv")["result"]["times"]
    assert wcrte.read_sample("sample.csv") == wcrte.Sample(times, scheme)
    assert run(line)[1] == Path("sample.csv").read_text()
    assert stats.kstest(times, stats.weibull_min(0.1).cdf).pvalue > 0.01


def test_simulate_reports_a_new_seed(run):
    _, sample, err = run("simulate --n 5 --distribution uniform")
    assert run("simulate --n 5 --distribution uniform")[1] != sample
    assert run(f"simulate --n 5 --distribution uniform --seed {err.split()[-1]}")[1] == sample


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fly", "invalid choice"),
        ("estimate", "FILE"),
        ("estimate absent.csv", "Cannot read absent.csv"),
        ("estimate fluid.csv --alph 2", "unrecognized"),
        ("estimate fluid.csv --alpha nan", "--alpha: expected a number"),
        ("estimate fluid.csv --alpha 0", "--alpha must be greater than 0"),
        ("estimate fluid.csv --window 3", "--window is 3, .* set --estimator"),
        ("estimate fluid.csv --method fitted", "use --method smoothed"),
        ("estimate fluid.csv --confidence-level 95", "--confidence-level must"),
        ("estimate fluid.csv --seed -1", "--seed"),
        ("test fluid.csv", "The sample holds 72.89.* use --null"),
        ("test fluid.csv --null 'weibull(2)'", "--null is"),
        ("test fluid.csv --null cauchy", "--null"),
        ("analyze fluid.csv --null weibull", "--families weibull"),
        ("analyze --scheme 0*19", "--scheme describes a file"),
        ("analyze --group lot", "--group describes a file"),
        ("analyze fluid.csv --statistic ks --window 2", "--window is 2, but the ks test"),
        ("estimate censored.csv --until 99", "--until is 99"),
        ("fit fluid.csv", "required: --family"),
        ("fit fluid.csv --family weibull --quantile 10", "--quantile must lie"),
        ("fit fluid.csv --family weibull --survival -1", "--survival must hold"),
        ("fit fluid.csv --family weibull --weight -1", "--weight is the p"),
        ("fit fluid.csv --family scipy.stats.norm --known-params loc", "names with values"),
        ("fit fluid.csv --family scipy.stats.norm --known-params c=1", "--known-params names"),
        ("test fluid.csv --known-params loc=0", "needs a family in --null"),
        ("groups fluid.csv", "required: --group"),
        ("power --target 0.5 --against A2 --limit 1", "--limit does not go with --target"),
        ("simulate --scheme 2,0 --distribution A2 --limit 1", "--scheme .* leave --limit out"),
        ("simulate --n 9 --distribution A2 --inspections 2,1", "--inspections must"),
        ("critical", "--n, .* or --scheme"),
        ("critical --n 1", "--n must be"),
        ("critical --n 2:1e9", "at most 10,000"),
        ("critical --n 10 --significance 1e-12", "--significance asks"),
        ("critical --scheme 0*10000000000", "limits"),
        ("critical --n 10:30 --plot many.png", "12 densities"),
        ("power --n 10 --against A2 --censored 0.5", "needs --target"),
        ("power --n 10 --against A2 --target 0.5", "does not go with --target"),
        ("power --against A2 --target 80", "--target must lie"),
        ("search --n 100 --r 20 --against A2 --method exhaustive", "Use --method local"),
        ("simulate --n 2e7 --distribution uniform", "read back"),
        ("simulate --n 5 --distribution 'uniform(min=-1)'", "--distribution must be non-negative"),
        ("simulate --n 5 --distribution uniform --plot a.png --output a.png", "same file"),
        ("simulate --n 5 --distribution uniform --output fluid.csv", "--force"),
        ("simulate --n 5 --distribution uniform --output . --force", "folder"),
        ("estimate fluid.csv --plot plot.doc", ".png"),
        ("estimate fluid.csv --plot absent/plot.png", "cannot be written"),
    ],
)
def test_bad_input_gives_one_line_and_changes_nothing(run, line, message):
    before = files()
    status, out, err = run(line)
    assert (status, out, err.count("\n"), files()) == (2, "", 1, before)
    assert re.match(f"wcrte: error: .*{message}", err)
    assert "`" not in err


@pytest.mark.parametrize(
    ("text", "flags", "r"),
    [
        ("time\n1\nn/a\n2\n3\n", "--nan-policy omit", 3),
        ("time\n999\n1,234\n", "--decimal .", 2),
        ("1 2 2+ 3", "--censor-mark +", 3),
        ("time,my flag\n1,1\n1,0\n2,1\n", "--status 'my flag'", 2),
        ("time\n1\nlost\n2\n", "--ignore-lines 3", 2),
    ],
)
def test_the_flag_in_a_file_s_error_can_be_pasted(run, document, text, flags, r):
    Path("data.csv").write_text(text)
    assert flags in run("estimate data.csv")[2]
    assert document(f"estimate data.csv {flags}")["result"]["sample"]["r"] == r


@pytest.mark.parametrize(
    ("line", "words", "count"),
    [
        ("test lots.csv --null 'exponential(rate=1)' --ignore-columns lot", "has ties", 1),
        ("test lots.csv --null 'exponential(rate=1)' --group lot", "has ties", 2),
        ("analyze lots.csv --families exponential --n-resamples 19", "'lot' is not used", 1),
        ("estimate lots.csv --method log", "'lot' is not used", 1),
        ("fit lots.csv --family exponential", "'lot' is not used", 1),
        ("test lots.csv --null 'exponential(rate=1)' --alpha 0.05", "is the Tsallis order", 1),
        ("test lots.csv", "'lot' is not used", 1),  # refused, since these are no uniforms
    ],
)
def test_a_message_is_shown_once(run, line, words, count):
    rows = [f"{lot},{time}" for lot in "ab" for time in (0.3, 0.3, 1.1, 1.7, 2.9)]
    Path("lots.csv").write_text("\n".join(["lot,time", *rows]))
    _, out, err = run(line)
    assert " ".join((out + err).split()).count(words) == count
    assert run(f"{line} --json")[2].count(words) == count


@pytest.mark.parametrize("flags", ["", "--group lot"])
def test_the_json_of_a_test_has_the_sample_as_it_was_tested(document, flags):
    rng = np.random.default_rng(0)
    lives, ages = 10 * rng.weibull(1.5, 300), rng.integers(1, 13, 300)
    months = np.ceil(np.minimum(lives, ages))
    rows = [f"a,{time},{failed}" for time, failed in zip(months, lives <= ages, strict=True)]
    Path("months.csv").write_text("\n".join(["lot,time,status", *rows]))
    found = document(f"test months.csv --null weibull --statistic auto --n-resamples 19 {flags}")
    sample = found["result"].get("groups", [found["result"]])[0]["sample"]
    assert (sample["censoring"], sample["scheme"], sample["resolution"]) == ("random", None, 1)


def test_warnings_and_notes_speak_of_flags(run):
    Path("tied.txt").write_text(f"1{' 2.718281828459' * 8} 3 4 5")
    status, out, err = run(
        "analyze tied.txt --families weibull --statistic omnibus --alpha 0.05 --json"
    )
    assert status == 0
    assert "warning: --alpha is the Tsallis order" in err
    assert "`" not in out + err
    assert any("--window 4" in note for note in json.loads(out)["result"]["analyses"][0]["notes"])
    assert len(json.loads(out)["warnings"]) == err.count("\n")


def test_only_force_replaces_a_file_and_never_the_input(run):
    Path("old.svg").write_text("1 2 3")
    assert run("estimate fluid.csv --plot old.svg")[0] == 2
    assert "is the input" in run("estimate old.svg --plot ./old.svg --force")[2]
    assert Path("old.svg").read_text() == "1 2 3"
    assert run("critical --n 10 --plot old.svg --force")[0] == 0
    assert "<svg" in Path("old.svg").read_text()


def test_outputs_are_checked_before_the_input_is_read(run):
    Path("old.png").touch()
    assert "exists" in run("analyze absent.csv --plot old.png")[2]


def test_ctrl_c_before_a_file_is_in_place_leaves_the_old_one(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupt)
    before = files()
    assert run("simulate --n 5 --distribution uniform --output fluid.csv --force")[0] == 130
    assert files() == before


def test_a_failed_plot_still_prints_the_result(run):
    line = "compare --n 5 --distribution 'pareto(shape=3)' --estimator empirical --plot mse.png"
    status, out, err = run(line)
    assert (status, Path("mse.png").exists()) == (2, False)
    assert "inf" in out
    assert "nothing to draw" in err


def test_without_matplotlib(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, out, err = run("critical --n 10 --plot density.png")
    assert (status, out) == (1, "")
    assert "pip install matplotlib" in err


@pytest.mark.parametrize(
    "line",
    [
        "analyze censored.csv --families pareto --null 'exponential()' --n-resamples 99",
        "test censored.csv --null gamma --statistic omnibus --n-resamples 99",
        "power --scheme 5,0*5 --against A2,B2 --statistic ks --n-resamples 200",
        "search --n 7 --r 6 --against A2,C2 --top 2",
        "compare --n 6,8 --distribution uniform",
        "simulate --n 5 --distribution uniform",
    ],
)
def test_plots_are_written(run, line):
    status, _, err = run(f"{line} --plot plot.PDF")
    assert status == 0, err
    assert Path("plot.PDF").read_bytes().startswith(b"%PDF")


def test_a_file_s_name_is_not_mathtext(run):
    Path("$x^{$ 液.csv").write_text("1 2 4")
    assert run("estimate '$x^{$ 液.csv' --plot plot.png")[::2] == (0, "")
