"""The archive of a release's pickles, and what is asked of each object once it is loaded."""

import io
import pickle
import tarfile
from functools import cache

import wcrte
from tests.compatibility import description
from tests.compatibility.comparison import keys_of
from tests.compatibility.description import draws, plain, shows
from wcrte import plots


def _contents(release):
    """An object is stored again after use, if that has filled cached properties."""
    for kind, objects in release.stored.objects().items():
        for name, value in objects.items():
            yield f"{kind}/{name}", (content := pickle.dumps(value, 4))
            used = pickle.loads(content)
            before = set(vars(used))
            plain(used), repr(used), getattr(used, "distribution", None)
            if set(vars(used)) != before:
                yield f"{kind}/{name}, used", pickle.dumps(used, 4)


def write_archive(release):
    with tarfile.open(release.records / "pickles.tar.xz", "x:xz") as archive:
        for name, content in _contents(release):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


@cache
def stored(release):
    with tarfile.open(release.records / "pickles.tar.xz") as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def load(release, name):
    return pickle.loads(stored(release)[name])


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


def _of_any_sample(sample, seed):
    twin = wcrte.Sample(sample)
    return plain(sample) | {
        "equal": sample == twin,
        "rows": description.rows_of(sample),
        "loglik": wcrte.fit(sample, "exponential").loglik,
    }


def _of_plan(plan, seed):
    drawn, lost = plan.sample("exponential", rng=seed), plan.censoring_times
    return plain(plan) | {
        "losses": lost and lost.cdf(0.5).item(),
        "drawn": [drawn.n, drawn.resolution, drawn.rounding],
    }


def _of_any_test(test, seed):
    quantiles = {"critical_values": test.critical_values(0.1), "ppf": test.ppf(0.5)}
    return plain(test) | plain(quantiles) | {"printed": shows(repr(test), test.statistic)}


def _of_report(report, seed):
    """Whatever a stored report holds is given back, even if today's would say otherwise."""
    return plain(report) | {"printed": len(repr(report)) > 0}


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
    "any sample": _of_any_sample,
    "plan": _of_plan,
    "any estimate": lambda estimate, seed: description.of_any_estimate(estimate),
    "any fit": lambda fit, seed: description.of_any_fit(fit),
    "any test": _of_any_test,
    "report": _of_report,
    "superseded report": lambda report, seed: keys_of(_of_report(report, seed)),
    "error": lambda error, seed: {"text": str(error)},
}


def answers(release, name, seed):
    value, kind = load(release, name), name.split("/")[0]
    is_quick = kind == "fit" and name.endswith("used")  # a profile is slow; one a family will do
    found = description.of_fit(value, profile=False) if is_quick else _QUESTIONS[kind](value, seed)
    if hasattr(value, "to_dict"):
        found["keys"] = keys_of(plain(value.to_dict()), depth=1)
    return found | {
        "is public": type(value) is getattr(wcrte, type(value).__name__),
        "class": type(value).__name__,
    }
