"""Recompute the paper's figures. Exit with 1 unless exactly the listed errata disagree."""

import argparse
import sys
from pathlib import Path

from validation.paper.audit import run_audit
from validation.paper.page import PAGE, cell_table, errata_page, summary


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.paper", description=__doc__)
    parser.add_argument("--cells", type=Path, metavar="CSV", help="write every comparison here")
    parser.add_argument(
        "--page",
        type=Path,
        nargs="?",
        const=PAGE,
        help="if the run passes, write the errata page (to docs/errata.md unless a path is given)",
    )
    options = parser.parse_args(arguments)
    audit = run_audit()
    print(summary(audit))
    if options.cells:
        cell_table(audit).to_csv(options.cells, index=False)
    if failures := audit.failures():
        print(*(f"FAILED {failure}" for failure in failures), sep="\n", file=sys.stderr)
        return 1
    print(f"\nEvery figure is within {audit.limit:.2f} standard errors, or is a listed erratum.")
    if options.page:
        options.page.write_text(errata_page(audit), encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
