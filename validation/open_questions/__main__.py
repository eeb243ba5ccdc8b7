"""Write docs/open-questions.md and its pictures. With `members`, only that table is made."""

import sys
from concurrent.futures import ProcessPoolExecutor

from validation.open_questions.figures import save_figures
from validation.open_questions.members import compute_members, members_table
from validation.open_questions.page import page
from validation.open_questions.results import compute
from validation.report import DOCS, publish

if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["members"]):
        sys.exit("The only table that can be made alone is members.")
    with ProcessPoolExecutor() as pool:
        members = members_table(compute_members(pool))
        results = None if sys.argv[1:] else compute(pool)
    if results is not None:
        (DOCS / "open-questions.md").write_text(page(results), encoding="utf-8")
        save_figures(results, DOCS / "images")
    publish("open-questions.md", "members", members)
    print("Wrote docs/open-questions.md")
