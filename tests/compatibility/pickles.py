"""The objects that the release pickled, and what is asked of each once it is loaded."""

import io
import pickle
import tarfile
from functools import cache

import wcrte
from tests.compatibility import description
from tests.compatibility import python_program as program
from tests.compatibility.comparison import RECORDS
from tests.compatibility.description import draws, plain, shows
from wcrte import plots

ARCHIVE = RECORDS / "pickles.tar.xz"


def _objects():
    censored, null = program.censored(), wcrte.distribution("exponential", rate=0.1)
    batch = program.make_estimates()["frame"]
    try:
        wcrte.estimate([1, -2, 3])
    except wcrte.InputError as error:
        refusal = error
    return {
        "scheme": {"censored": censored.scheme, "fresh": wcrte.Scheme.type_ii(9, 4)},
        "sample": {"complete": program.fluid(), "censored": censored},
        "estimate": program.make_estimates(),
        "interval": {
            "single": wcrte.estimate(censored).confidence_interval(method="log"),
            "frame": batch.confidence_interval(0.9, "log"),
        },
        "fit": {name: wcrte.fit(censored, name) for name in program.FAMILIES}
        | {"complete": wcrte.fit(program.LIFETIMES, "weibull")},
        "law": program.make_laws(),
        "exact test": program.make_exact_tests(),
        "simulated test": program.make_simulated_tests(seed=1, count=99),
        "analysis": {
            "complete": wcrte.analyze(
                program.LIFETIMES, families=["weibull", "pareto"], n_resamples=99, rng=1
            ),
            "censored": wcrte.analyze(
                censored, families="exponential", null=null, n_resamples=99, rng=1
            ),
        },
        "error": {"input": refusal, "warning": wcrte.TiesWarning("There are ties.")},
    }


def _contents():
    """An object is stored again after use, if that has filled cached properties."""
    for kind, objects in _objects().items():
        for name, value in objects.items():
            yield f"{kind}/{name}", (content := pickle.dumps(value, 4))
            used = pickle.loads(content)
            before = set(vars(used))
            plain(used), repr(used), getattr(used, "distribution", None)
            if set(vars(used)) != before:
                yield f"{kind}/{name}, used", pickle.dumps(used, 4)


def write_archive():
    with tarfile.open(ARCHIVE, "x:xz") as archive:
        for name, content in _contents():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


@cache
def stored():
    with tarfile.open(ARCHIVE) as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def load(name):
    return pickle.loads(stored()[name])


def _of_scheme(scheme, seed):
    twin = wcrte.Scheme(str(scheme))
    return plain(scheme) | {
        "printed": repr(scheme),
        "equal": scheme == twin and hash(scheme) == hash(twin),
        "expected": plain(scheme.expected_uniforms()),
        "drawn": len(scheme.sample("uniform", rng=seed)),
    }


def _of_sample(sample, seed):
    return plain(sample) | {
        "printed": shows(repr(sample), sample.n),
        "equal": sample == wcrte.Sample(sample.times, sample.scheme),
        "value": wcrte.estimate(sample).value,
        "plotted": draws(plots.pp_plot, sample, "exponential"),
    }


def _of_interval(interval, seed):
    return plain(interval) | {"pair": plain(tuple(interval)), "printed": "%" in repr(interval)}


def _of_law(law, seed):
    return description.of_law(law) | {"plotted": draws(plots.null_density, law)}


def _of_test(test, seed):
    parts = {name: part.critical_values(0.1) for name, part in test.components.items()}
    return description.of_test(test) | {
        "parts": plain(parts),
        "plotted": draws(plots.null_density, test),
    }


def _of_analysis(analysis, seed):
    return plain(analysis) | {
        "printed": shows(repr(analysis), analysis.estimates["value"][0]),
        "usable tests": [_of_test(test, seed) for test in analysis.tests.values()],
        "measures": [plain(fit.measure()) for fit in analysis.fits.values()],
    }


_QUESTIONS = {
    "scheme": _of_scheme,
    "sample": _of_sample,
    "estimate": description.of_estimate,
    "interval": _of_interval,
    "fit": lambda fit, seed: description.of_fit(fit),
    "law": _of_law,
    "exact test": _of_test,
    "simulated test": _of_test,
    "analysis": _of_analysis,
    "error": lambda error, seed: {"text": str(error)},
}


def answers(name, seed):
    value, kind = load(name), name.split("/")[0]
    is_quick = kind == "fit" and name.endswith("used")  # a profile is slow; one a family will do
    found = description.of_fit(value, profile=False) if is_quick else _QUESTIONS[kind](value, seed)
    return found | {
        "is public": type(value) is getattr(wcrte, type(value).__name__),
        "class": type(value).__name__,
    }
