"""Commands that use every released flag, each as a case that takes a seed."""

import shlex
import statistics
from functools import partial

import wcrte
from tests.compatibility import shell
from tests.compatibility.comparison import lasting_part
from tests.compatibility.release_1.files import READINGS
from tests.compatibility.surface import flags_of

COMMANDS = ("analyze", "estimate", "test", "critical", "power", "search", "compare", "simulate")
_PLOT = "--plot figure.svg --force"
LINES = {
    "analyze": "analyze censored.csv --families weibull,exponential --n-resamples 999",
    "analyze omnibus": "analyze fluid.csv --alpha 3 --families weibull --significance 0.1 "
    "--null 'exponential(rate=0.1)' --n-resamples 1999 --workers 2",
    "analyze plot": f"analyze uniforms.csv --families rayleigh --n-resamples 499 {_PLOT}",
    "estimate": "estimate fluid.csv --alpha 1,2 --estimator empirical,vasicek,lstat --window 3 "
    "--positions 'i/(n+1)' --confidence-level 0.9 --method log",
    "estimate fitted": "estimate censored.csv --method fitted --family gamma --n-resamples 999",
    "estimate plot": f"estimate uniforms.csv --method asymptotic {_PLOT}",
    "test": "test uniforms.csv --statistic wcrte,ks,cvm,ad",
    "test positions": f"test uniforms.csv --estimator lstat --positions 'i/(n+1)' {_PLOT}",
    "test windowed": "test fluid.csv --null 'exponential(rate=0.1)' --alpha 3 --estimator vasicek "
    "--window 2 --alternative less --significance 0.1 --method exact",
    "test fitted": "test censored.csv --null weibull --statistic wcrte,omnibus --workers 2",
    "critical": "critical --n 8:12:2 --alpha 1,2 --significance 0.05,0.1",
    "critical schemes": f"critical --scheme 2,0*4 --scheme 0*4,2 --alternative less {_PLOT}",
    "critical windowed": "critical -n 10 --estimator vasicek --window 2 --method exact",
    "critical positions": "critical --n 10 --estimator lstat --positions 'i/(n+1)'",
    "power": f"power --n 8,10 --against A2,B2 {_PLOT}",
    "power windowed": "power -n 10 --against A2 --alpha 3 --estimator vasicek --window 2 "
    "--alternative less --significance 0.1",
    "power positions": "power --n 10 --against C2 --estimator lstat --positions 'i/(n+1)'",
    "power simulated": "power --scheme 2,0*7 --null exponential --against 'weibull(shape=2)' "
    "--statistic ad --method monte_carlo --n-resamples 5000 --workers 2",
    "power target": "power --target 0.8 --against A3 --censored 0.1 --max-n 60",
    "search": f"search --n 7 --r 5 --against A2,B2 --objective worst --top 3 {_PLOT}",
    "search short": "search -n 7 -r 5 --against 'weibull(shape=3, scale=0.5)' --alpha 1 --top 2 "
    "--null 'exponential(rate=1)' --alternative less --significance 0.1 --max-duration 1.5 "
    "--method exhaustive --workers 2",
    "compare": f"compare --n 5 --distribution exponential {_PLOT}",
    "compare chosen": "compare -n 6 --distribution B2 --alpha 3 --estimator lstat,vasicek "
    "--window 2 --positions 'i/(n+1)'",
    "compare simulated": "compare --scheme 2,0*4 --distribution uniform --method monte_carlo "
    "--n-resamples 5000 --workers 2",
    "simulate": "simulate --n 4000 --distribution 'weibull(shape=2)'",
    "simulate size": "simulate -n 2000 --distribution A2",
    "simulate scheme": f"simulate --scheme 9,0*18,9 --distribution B2 --output drawn.csv {_PLOT}",
}
_QUICKLY = {
    "analyze": "--families exponential --n-resamples 19",
    "estimate": "--method log",
    "test": "--null exponential --n-resamples 99",
}


def omnibus_flag():
    return "--statistic omnibus" if "--statistic" in flags_of("analyze") else ""


def full_line(name, seed):
    seeded = "" if name.startswith("critical") else f"--seed {seed}"
    return f"{LINES[name]} {seeded} {omnibus_flag() if name == 'analyze omnibus' else ''}"


def _outcome(name, seed):
    found = shell.outcome(full_line(name, seed), seed)
    result = found["result"]
    if "analyses" in result:
        result["analyses"] = [lasting_part(one, "omnibus" in name) for one in result["analyses"]]
    if "--output" in LINES[name]:
        found["written"] = wcrte.read_sample("drawn.csv").times.tolist() == result["times"]
    if "times" in result:
        result["times"] = {"count": len(result["times"]), "mean": statistics.fmean(result["times"])}
    return found


def reading_lines(command, quickly):
    for file, options in READINGS.items():
        flags = (f"--{key.replace('_', '-')} {shlex.quote(text)}" for key, text in options.items())
        yield f"{command} {file} {' '.join(flags)} {quickly}"


def all_lines():
    readings = [line for item in _QUICKLY.items() for line in reading_lines(*item)]
    return [full_line(name, 1) for name in LINES] + readings


def _readings(command, seed):
    found = []
    for line in reading_lines(command, _QUICKLY[command]):
        result = shell.document(line)["result"]
        result = result["analyses"][0] if command == "analyze" else result
        rows, key = ("tests", "statistic") if command == "test" else ("estimates", "value")
        found.append({"sample": result["sample"], key: result[rows][0][key]})
    return found


CASES = {name: partial(_outcome, name) for name in LINES} | {
    f"{command} files": partial(_readings, command) for command in _QUICKLY
}
