"""Fills in the site's front page from the README, and the API reference from `__all__`."""

import inspect
import re
from pathlib import Path

from sphinx.application import Sphinx

import wcrte

README = Path(__file__).parents[2] / "README.md"
SECTIONS = {
    "function": "Functions",
    "class": "Classes",
    "exception": "Errors and warnings",
}


def front_page() -> str:
    """The README. Its table of pages orders the menu, so a page that it omits fails the build."""
    text = README.read_text(encoding="utf-8")
    table = "\n".join(re.findall(r"^\|.*", text.partition("## The manual")[2], re.M))
    pages = "\n".join(dict.fromkeys(re.findall(r"\]\(docs/([\w-]+)\.md\)", table)))
    text = re.sub(r"\]\((?!http|#)", "](../", text).replace("](../docs/", "](")
    return f"{text}\n```{{toctree}}\n:hidden:\n\n{pages}\n```\n"


def kind_of(value: object) -> str:
    if isinstance(value, type):
        return "exception" if issubclass(value, Exception) else "class"
    return "module" if inspect.ismodule(value) else "function"


def described(kind: str, name: str) -> str:
    members = "   :members:\n" * (kind in ("class", "module"))
    bases = "   :show-inheritance:\n" * (kind == "exception")
    return f"```{{eval-rst}}\n.. auto{kind}:: wcrte.{name}\n{members}{bases}```\n"


def api_reference() -> str:
    kinds = {name: kind_of(getattr(wcrte, name)) for name in wcrte.__all__}
    parts = []
    for kind, heading in SECTIONS.items():
        parts += [f"## {heading}\n", *(described(kind, n) for n in kinds if kinds[n] == kind)]
    for name in (name for name in kinds if kinds[name] == "module"):
        parts += [f"## {name.capitalize()}\n", described("module", name)]
    return "\n".join(parts)


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = front_page()
    elif page == "api":
        source[0] += "\n" + api_reference()


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
