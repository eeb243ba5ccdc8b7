"""The censored generator against bccp::rtype2, on the same uniforms."""

from typing import Any

import wcrte
from validation.against_r.comparison import EPSILON, Comparison, compare
from validation.against_r.samples import SCHEMES
from validation.against_r.session import call, is_installed, recorded, version

# bccp inverts F by uniroot, to an absolute tolerance; times near 1e7 make that a small share.
_UNIROOT_TOLERANCE = EPSILON**0.25
_FAMILIES = {
    "uniform": {"min": 0, "max": 1e7},
    "exponential": {"rate": 1e-7},
    "weibull": {"shape": 1.7, "scale": 1e7},
}


def _row(package: str, cases: list[dict[str, Any]], live: bool) -> Comparison:
    differences = [
        wcrte.Scheme(case["removals"]).from_uniforms(
            case["uniforms"], wcrte.distribution(case["family"], **case["params"])
        )
        - case["times"]
        for case in cases
    ]
    return compare(
        "`Scheme.from_uniforms`, draw for draw",
        "bccp::rtype2",
        package,
        differences,
        _UNIROOT_TOLERANCE,
        "absolute, in times near 1e7",
        live=live,
    )


def _live_cases() -> list[dict[str, Any]]:
    cases = []
    for text in (*SCHEMES, "4", "0,0"):
        removals = wcrte.Scheme(text).removals
        for family, params in list(_FAMILIES.items()) * 4:
            uniforms, times = call("bccp_draw", len(cases), removals, family, params).T
            design = {"removals": removals, "family": family, "params": params}
            cases.append(design | {"uniforms": uniforms, "times": times})
    return cases


def comparisons() -> list[Comparison]:
    rows = [_row(*recorded("bccp_rtype2"), live=False)]
    if is_installed("bccp"):
        rows.append(_row(version("bccp"), _live_cases(), live=True))
    return rows
