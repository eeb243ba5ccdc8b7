"""The objects that the release pickled."""

import wcrte
from tests.compatibility.release_1 import python_program as program


def objects():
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
