"""Which columns count units: all those of a row, or those that failed and those that did not."""

import pandas as pd

from wcrte._reading import vocabulary
from wcrte._reading.candidates import Candidate, share_in_order
from wcrte._reading.choice import Choice, titles
from wcrte._utils.errors import InputError

_SHORT_RUN = 5  # counts may run 1, 2, 3 by chance, but not much further
_LEAST_MASS = 10  # a table of counts nearly always has a row with fewer units


def take_numbers_failed(choice: Choice) -> None:
    """A table with the number that failed in each row, beside the number that did not."""
    failed = choice.taken.get("count") or _numbers_failed(choice)
    if failed is None:
        return
    if "removals" in choice.taken:
        if _are_counts(failed):
            choice.take("count", failed)
        return
    roles = ["survivors"] + ["inspected"] * ("time" in choice.taken)
    partners = choice.having(*roles)
    if "count" not in choice.taken:
        if _are_counts(failed):
            partners += [c for c in choice.having("removals", "removed", "censored") if c.is_whole]
        elif failed.name.startswith("fail"):
            partners += [c for c in choice.having("removed", "censored") if c.exceeds_one]
    if len(partners) == 1 and ("count" in choice.taken or not choice.having("count")):
        choice.take("count", failed)
        choice.take("inspected" if partners[0].role == "inspected" else "removals", partners[0])
    elif "count" in choice.taken or not _are_counts(failed):
        return
    elif failed.role == "failures" and "lower" in choice.taken and not partners:
        choice.take("count", failed)
        choice.cautions.append(
            f"The units in each interval are counted in {failed.column.label}. Any that survived "
            "must have a row too, with no upper end."
        )
    elif failed.role != "status" or len(failed.codes) > 2:
        raise _without_survivors(choice, failed)


def _numbers_failed(choice: Choice) -> Candidate | None:
    found = [
        c
        for c in choice.free
        if c.is_whole and (c.role in ("failures", "failed") or c.name in ("event", "failed"))
    ]
    return found[0] if len(found) == 1 and set(choice.having("status")) <= set(found) else None


def _are_counts(failed: Candidate) -> bool:
    return failed.role == "failures" or failed.exceeds_one


def _without_survivors(
    choice: Choice, failed: Candidate, units: Candidate | None = None
) -> InputError:
    column = failed.column
    other = ""
    if units is not None:
        other = (
            f" If instead {units.column.title} counts the units in each row, "
            f"{units.column.taking('count')}."
        )
    elif choice.origin.has_options and failed.role != "failures":
        other = " If it holds the codes of a status, name a failure's with `failure`."
    return choice.error(
        f"{column.label} seems to count failures, but no one column counts the units that "
        f"survived. If every unit failed, at the time in its row, {column.taking('count')}. "
        "Otherwise add a column named removals, of the units withdrawn at each time, or one named "
        "inspected, if each unit was inspected once. Failures found at repeated inspections need "
        "the columns lower, upper and count, and a row with no upper end for the survivors." + other
    )


def take_count(choice: Choice) -> None:
    found = choice.having("count") or choice.having("n") or choice.having("weight")
    if len(found) > 1:
        advice = "Choose one with `count`" if choice.origin.has_options else "Keep one"
        raise choice.error(f"the columns {titles(found)} could each count units. {advice}.")
    if not found or _is_covariate(found[0], choice):
        return
    count, column = found[0], found[0].column
    if count.role != "count":
        is_mass = count.role == "weight" and count.least > 1
        if count.counts_rows or is_mass or "removals" in choice.taken:
            raise question(choice, count, ["count"])
        # Beside smaller whole numbers, n may be the number at risk or the number tested.
        for other in choice.having(None) if choice.status is None else []:
            if other.exceeds_one and not other.counts_rows and share_in_order(other, count) == 1:
                raise _without_survivors(choice, other, count)
    choice.take("count", count)
    said = f"Each row stands for the number of units in {column.label}."
    if count.role == "weight":
        choice.cautions.append(f"{said} If it is something else, {column.ignoring()}.")
    elif count.name not in ("count", "counts"):
        choice.notes.append(said)


def _is_covariate(candidate: Candidate, choice: Choice) -> bool:
    """A serial number or a mass, which is then named in a warning like any unused column."""
    if candidate.role == "count":
        return False
    if candidate.counts_rows:
        times = choice.taken.get("time") or choice.taken["lower"]
        return candidate.column.place < times.column.place or len(candidate.values) > _SHORT_RUN
    has_ids = any(c.column.name for c in choice.having("label"))
    is_censored = choice.status is not None or "removals" in choice.taken
    return (
        candidate.role == "weight" and is_censored and (has_ids or candidate.least >= _LEAST_MASS)
    )


def ask_about_grouped_rows(choice: Choice) -> None:
    """Intervals that all differ, beside whole numbers, are most often a table of counts."""
    ends = pd.DataFrame({part: choice.taken[part].column.cells for part in ("lower", "upper")})
    wholes = [c for c in choice.having(None, "failed") if c.exceeds_one and not c.counts_rows]
    if wholes and ("removals" in choice.taken or not ends.duplicated().any()):
        raise question(choice, wholes[0], ["count"])
    if "removals" in choice.taken:
        raise choice.error(
            f"{choice.taken['removals'].column.label} counts withdrawals, but no column counts the "
            "failures in each interval. Add one named count."
        )


def question(choice: Choice, candidate: Candidate, parts: list[str]) -> InputError:
    column = candidate.column
    counted = "failures" if "removals" in choice.taken else "units"
    conditions = {
        "status": "it tells failures from censored units",
        "count": f"it counts the {counted} in each row",
        "removals": "it counts the units withdrawn at each time",
    }
    ways = {part: f"If {conditions[part]}, {column.taking(part)}" for part in parts}
    if "status" in ways and candidate.codes & vocabulary.ANSWERS.keys():
        ways["status"] += (
            ", and name a failure's code with `failure` unless it is 1 or true"
            if choice.origin.has_options
            else ", with 1 or true for a failure"
        )
    ignoring = column.ignoring()
    if choice.origin.has_options and len(choice.free) == len(choice.taken) == 1:
        ignoring = choice.origin.giving("layout", "column")
    return choice.error(
        f"{column.label} could change the answer. {'. '.join(ways.values())}. Otherwise {ignoring}."
    )
