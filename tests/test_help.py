"""What ``help()`` shows of each public function and method."""

import inspect
import re
from pathlib import Path

import pytest

import cohalg

_SCREEN = 400  # characters: five lines of a terminal


def public():
    """Yield each public function, and each public method that the API page lists."""
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    calls = set(re.findall(r"(\w+)\(", page))
    for module in (cohalg, cohalg.reduce):
        for name in module.__all__:
            found = getattr(module, name)
            if inspect.isfunction(found) or (inspect.isclass(found) and name in calls):
                yield pytest.param(found, id=name)
            if inspect.isclass(found):
                for own, method in inspect.getmembers(found, inspect.isfunction):
                    if own in calls:
                        yield pytest.param(method, id=f"{name}.{own}")


@pytest.mark.parametrize("function", list(public()))
def test_the_signature_is_short_and_each_parameter_is_documented(function):
    signature, text = inspect.signature(function), inspect.getdoc(function)
    assert len(str(signature)) <= _SCREEN
    listed = re.findall(r"^\**([\w, ]+)\n {4}\S", text, re.MULTILINE)
    named = set(re.findall(r"``(\w+)", text.partition("Examples\n")[0]))
    documented = named.union(*(entry.split(", ") for entry in listed))
    assert set(signature.parameters) - {"self"} - documented == set()
