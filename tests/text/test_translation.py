import ast
import re
from string import Formatter

from messages import ROOT, messages, plurals, translations


def fields(text):
    return {field for _text, field, _spec, _conversion in Formatter().parse(text) if field}


def test_every_message_has_its_russian_with_the_same_fields():
    russian = translations("ru")
    assert set(russian) == set(messages()), "run tests/support/messages.py"
    assert [
        message
        for message, forms in russian.items()
        for text in ([forms] if isinstance(forms, str) else forms)
        if not text or fields(text) != fields(message)
    ] == []


def test_no_sentence_in_the_window_or_on_the_sheet_bypasses_the_catalogue():
    known, strays = {*messages(), *plurals().values()}, []
    for folder in (ROOT / "relgui").iterdir():
        for path in folder.rglob("*.py"):
            tree = ast.parse(path.read_bytes())
            docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
            strays += [
                node.value
                for node in ast.walk(tree)
                if isinstance(node, ast.Constant) and isinstance(node.value, str)
                if node not in docstrings and node.value not in known
                if re.match(r"[A-Z][a-z]* [a-z]+", node.value)
            ]
    # These are matched against a library's errors and warnings.
    of_libraries = ("Object ", "Invalid enum", "Values in x")
    assert [text for text in strays if not text.startswith(of_libraries)] == []
