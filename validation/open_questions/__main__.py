"""Write docs/open-questions.md and its pictures."""

from concurrent.futures import ProcessPoolExecutor

from validation.open_questions.figures import save_figures
from validation.open_questions.page import page
from validation.open_questions.results import compute
from validation.report import DOCS

if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        results = compute(pool)
    (DOCS / "open-questions.md").write_text(page(results), encoding="utf-8")
    save_figures(results, DOCS / "images")
    print("Wrote docs/open-questions.md")
