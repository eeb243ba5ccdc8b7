"""The objects that the release pickled."""

import wcrte
from tests.compatibility.release_2 import python_program as program


def objects():
    samples, estimates = program.make_samples(), program.make_estimates()
    noted = wcrte.read_sample("field.csv")  # its note names the column of lots
    auto = {"statistic": "auto", "n_resamples": 99, "rng": 1}
    return {
        "scheme": {"censored": samples["progressive"].scheme},
        "any sample": samples | {"noted": noted},
        "plan": program.make_plans(),
        "any estimate": estimates,
        "interval": {
            name: estimates[name].confidence_interval(rng=1)
            for name in ("complete", "rounded up", "batch")
        },
        "any fit": {
            f"{name}, {family}": fit
            for name, fits in program.make_fits().items()
            for family, fit in fits.items()
            if family == "weibull" or name in ("complete", "type-I")
        },
        "law": {"relative": program.make_law()},
        "exact test": program.make_exact_tests(),
        "any test": program.make_simulated_tests(seed=1, count=99)
        | {"auto": wcrte.gof_test(samples["rounded up"], "exponential", **auto)},
        "report": program.make_analyses(seed=1)
        | {f"{name} groups": one for name, one in program.make_comparisons(seed=1).items()}
        | {"analysed groups": program.make_group_analysis(seed=1)},
        "superseded report": {"tied": program.make_tied_analysis(seed=1)},
        "error": {
            "fit": wcrte.FitError("There is no maximum."),
            "warning": wcrte.DataWarning("A column is not used."),
        },
    }
