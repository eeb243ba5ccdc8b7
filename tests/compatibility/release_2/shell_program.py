"""Commands that use every flag that 614c7bc added, each as a case that takes a seed."""

from functools import partial
from pathlib import Path

import wcrte
from tests.compatibility import shell
from tests.compatibility.comparison import keys_of
from tests.compatibility.release_1 import shell_program as earlier
from tests.compatibility.release_2.python_program import lasting_analysis, lasting_comparison

COMMANDS = (*earlier.COMMANDS, "fit", "groups")
_PLOT = "--plot figure.svg --force"
_VISITS = "visits.csv --lower a --upper b --count units --ignore-columns note --group site"
_FIELD = "field.csv --group lot --censoring random"
_DAYS = "days.csv --resolution 1 --rounding up"
_RELATIVE = "--weight 0 --kind residual"
_SCIPY = "scipy.stats.rayleigh --known-params loc=0"
_QUICKLY = "--families weibull --n-resamples 39"
_WEAR = "'weibull(shape=2, scale=3)'"
_LOSSES = "--censoring-times 'exponential(rate=0.1)'"
_POWER = f"power --n 30 --null 'exponential(rate=0.35)' --against {_WEAR} --statistic ad"
LINES = {
    "analyze inspected": f"analyze {_VISITS} {_QUICKLY}",
    "analyze random": f"analyze {_FIELD} {_QUICKLY} {_RELATIVE}",
    "analyze rounded": f"analyze {_DAYS} --families {_SCIPY} --n-resamples 39",
    "analyze options": f"analyze fluid.csv {_QUICKLY} --statistic wcrte --estimator vasicek "
    "--window 2 --alternative less",
    "analyze positions": f"analyze fluid.csv {_QUICKLY} --statistic wcrte --estimator lstat "
    "--positions 'i/(n+1)'",
    "analyze tied": f"analyze days.csv {_QUICKLY}",
    "estimate inspected": f"estimate {_VISITS} --method log",
    "estimate random": f"estimate {_FIELD} {_RELATIVE} --age 0,1 --until 5 --method cloglog",
    "estimate rounded": f"estimate {_DAYS} --method log",
    "fit inspected": f"fit {_VISITS} --family exponential",
    "fit random": f"fit {_FIELD} --family rayleigh --alpha 3 {_RELATIVE} --age 1 --until 5",
    "fit rounded": f"fit {_DAYS} --family weibull --quantile 0.1,0.5 --survival 2 "
    f"--confidence-level 0.9 {_PLOT}",
    "fit scipy": f"fit uniforms.csv --family {_SCIPY}",
    "test inspected": f"test {_VISITS} --null weibull --statistic ad --n-resamples 1999",
    "test random": f"test {_FIELD} --null {_WEAR} {_RELATIVE} --n-resamples 999",
    "test rounded": f"test {_DAYS} --null {_SCIPY} --statistic ks --n-resamples 999",
    "test tied": "test days.csv --null weibull --statistic auto --n-resamples 39",
    "groups": f"groups {_FIELD} --alpha 3 {_RELATIVE} --age 0.5 --until 5 --confidence-level 0.9 "
    f"--n-resamples 99 {_PLOT}",
    "groups inspected": f"groups {_VISITS}",
    "groups rounded": "groups field.csv --group lot --resolution 0.05 --rounding up --until 5 "
    "--time hours --status status --failure 1 --delimiter , --decimal . --encoding utf-8 "
    "--ignore-lines 3 --nan-policy omit --layout auto",
    "groups marked": "groups marked.csv --group lot --censor-mark +",
    "groups removed": "groups removed.csv --group lot --removals out",
    "groups sheet": "groups lots.xlsx --group lot --sheet lots --scheme 1,0,0,2",
    "critical": "critical --n 10 --weight 0 --kind past",
    "power": "power --n 10 --against A2 --weight 0 --kind past",
    "power random": f"{_POWER} --limit 4 {_LOSSES} --n-resamples 2000",
    "power inspected": f"{_POWER} --inspections 1:4 --n-resamples 2000",
    "power rounded": f"{_POWER} --resolution 1 --rounding up --n-resamples 2000",
    "search": f"search --n 6 --r 5 --against A2 --top 2 {_RELATIVE}",
    "compare": "compare --n 5 --distribution uniform --estimator empirical --weight 0 --kind past",
    **{
        f"simulate {name}": f"simulate --n 2000 --distribution {_WEAR} {plan} --output drawn.csv "
        "--force"
        for name, plan in {
            "type-I": "--limit 3",
            "random": _LOSSES,
            "inspected": "--inspections 1:4",
            "rounded": "--limit 4 --resolution 1 --rounding up",
        }.items()
    },
}


def full_line(name, seed):
    return LINES[name] + ("" if name.startswith(("critical", "fit")) else f" --seed {seed}")


def _reading_lines():
    return earlier.reading_lines("fit", "--family exponential")


def all_lines():
    return [*(full_line(name, 1) for name in LINES), *_reading_lines()]


def _lasting_tests(section):
    held = ("name", "statistic", "pvalue", "method", "n", "r", "fit")
    tests = [keys_of(test) | {key: test[key] for key in held} for test in section["tests"]]
    return section | {"tests": tests}


def _lasting_draw(result):
    written = wcrte.read_sample("drawn.csv")
    rows = written.to_frame()
    return keys_of(result) | {
        "header": Path("drawn.csv").read_text().partition("\n")[0],
        "written": [written.n, written.r == result["r"], written.censoring, written.resolution],
        "mean": (rows["lower"] @ rows["count"] / written.n).item(),
    }


def _lasting_result(name, result):
    if name.endswith("tied"):
        return keys_of(result)
    if name.startswith("analyze"):
        return keys_of(result, 2) | {"analyses": list(map(lasting_analysis, result["analyses"]))}
    if name.startswith("test") and "groups" in result:
        return result | {"groups": list(map(_lasting_tests, result["groups"]))}
    if name.startswith("test"):
        return _lasting_tests(result)
    if name.startswith("groups "):
        return keys_of(result) | {"samples": result["samples"]}
    if name == "groups":
        return lasting_comparison(result)
    if name.startswith("power "):
        return {"rows": [keys_of(row) | {"power": row["power"]} for row in result["rows"]]}
    return _lasting_draw(result) if name.startswith("simulate") else result


def _outcome(name, seed):
    found = shell.outcome(full_line(name, seed), seed)
    result = _lasting_result(name, found["result"])
    # A fit's numbers are as precise as its profile likelihood, which the key tells the comparison.
    return found | {"result": {"profile": result} if name.startswith("fit") else result}


def _readings(seed):
    results = (shell.document(line)["result"] for line in _reading_lines())
    return [{"sample": one["sample"], "params": one["fit"]["params"]} for one in results]


CASES = {name: partial(_outcome, name) for name in LINES} | {"fit files": _readings}
