import ast
import inspect
import re
from pathlib import Path

import wcrte
from wcrte._distributions.named import _builders
from wcrte._gof.statistic import all_options
from wcrte._utils.messages import Dialect, phrase, shown, speaking, spelled


class Loud(Dialect):
    language = "r"

    def name(self, name, starts_sentence):
        return name.upper() + "!" * starts_sentence

    def setting(self, name, value):
        return f"{name.upper()} <- {value!r}"


def test_only_the_marked_parts_are_spelled():
    with speaking(Loud()):
        text = (
            f"`x` has {phrase('a list', r='a vector')}, {shown('`x`')}; x is None. Give `top=None`."
        )
        assert str(wcrte.InputError(text)) == "X! has a vector, ''x''; x is None. Give TOP <- None."
    assert spelled('Give `method="auto"`.') == 'Give `method="auto"`.'


def public_words():
    words = set(wcrte.__all__) | set(all_options())
    for build in _builders().values():
        words |= set(inspect.signature(build).parameters)
    for owner in (wcrte, wcrte.plots):
        for value in (getattr(owner, name) for name in owner.__all__):
            members = inspect.getmembers(value, callable) if isinstance(value, type) else []
            words |= {name for name, _ in members}
            for function in (value, *(member for _, member in members)):
                if inspect.isfunction(function):
                    words |= set(inspect.signature(function).parameters)
    return words


def test_every_name_that_a_message_marks_is_one_that_users_can_give():
    marked = set()
    for path in Path(wcrte.__file__).parent.rglob("*.py"):
        if not {"_cli", "_rbridge"} & set(path.parts):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
            for node in set(ast.walk(tree)) - docstrings:
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    marked |= set(re.findall(r"(?:^|[\s(])`(\w+)[`=]", node.value))
    assert len(marked) > 30
    assert marked - public_words() == set()
