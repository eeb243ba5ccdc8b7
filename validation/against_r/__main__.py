"""Compare the package with R and write the report. Exit with 1 if any row fails."""

import argparse
import sys
from pathlib import Path

from validation.against_r.report import GROUPS, report
from validation.against_r.session import HERE, MissingRError


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.against_r", description=__doc__)
    parser.add_argument(
        "--output",
        type=Path,
        default=HERE.parents[1] / "docs" / "validation-r.md",
        help="where to write the report (default: docs/validation-r.md)",
    )
    output = parser.parse_args(arguments).output
    try:
        groups = {name: compute() for name, compute in GROUPS.items()}
    except MissingRError as error:
        print(error, file=sys.stderr)
        return 1
    output.write_text(report(groups), encoding="utf-8")
    rows = [row for group in groups.values() for row in group]
    failures = [row for row in rows if not row.passes]
    for row in failures:
        print(f"FAILED {row}", file=sys.stderr)
    print(f"{len(rows) - len(failures)} of {len(rows)} rows pass; the report is {output}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
