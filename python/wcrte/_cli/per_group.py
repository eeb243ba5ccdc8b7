"""Running a command on a file's one sample, or on each of its groups."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from wcrte._cli import arguments
from wcrte._cli.output import Output, Panel, heading, is_noted, note
from wcrte._samples.sample import Sample
from wcrte._utils.errors import WcrteError, holding_warnings, warn
from wcrte._utils.messages import shown

_Found = TypeVar("_Found")


def sample_record(sample: Sample, source: str) -> dict[str, Any]:
    return {"source": source} | sample.to_dict()


def for_each_sample(
    args: Namespace,
    work: Callable[[Sample], _Found],
    output_of: Callable[[Sample, _Found], Output],
    group_panels: Callable[[dict[str, Sample], dict[str, _Found]], Sequence[Panel]],
) -> Output:
    """A group on which the work fails is reported as such, unless it fails on them all."""
    if "group" not in args:
        sample = arguments.sample_of(args)
        output = output_of(sample, work(sample))
        return replace(output, result={"sample": sample_record(sample, args.file), **output.result})
    groups = arguments.groups_of(args)
    text: list[str] = []
    records: list[dict[str, Any]] = []
    found: dict[str, _Found] = {}
    errors: list[WcrteError] = []
    for label, sample in groups.items():
        record: dict[str, Any] = {"group": label, "sample": sample_record(sample, args.file)}
        start = len(text)
        text.append(heading(f"Group {label}", is_first=not text))
        try:
            with holding_warnings() as held:
                outcome = work(sample)
                output = output_of(sample, outcome)
        except WcrteError as error:
            errors.append(error)
            text += [f"No result ({sample.description})", note(str(error))]
            records.append(record | {"error": str(error)})
        else:
            found[label] = outcome
            text += output.text
            records.append(record | {"error": None, **output.result})
        for message, category in held.items():
            if args.json or not is_noted(message, text[start:]):
                warn(f"Group {shown(label)}: {message}", category)
    if not found:
        raise errors[0]
    return Output(text, {"groups": records}, group_panels(groups, found), output.seed)
