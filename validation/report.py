"""Markdown tables, and their places in the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def markdown_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page: str, name: str, text: str) -> None:
    """Print `text`, and put it between the markers <!-- name --> and <!-- /name --> of a page."""
    print(text, end="\n\n", flush=True)
    path = DOCS / page
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    content, found = re.subn(
        f"{opening}.*?{closing}",
        lambda _: f"{opening}\n{text}\n{closing}",
        path.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    if found != 1:
        raise LookupError(f"docs/{page} needs exactly one pair of {opening} markers.")
    path.write_text(content, encoding="utf-8")
