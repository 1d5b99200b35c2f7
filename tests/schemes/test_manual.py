import doctest
from pathlib import Path


def test_the_examples_of_the_algebra_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = Path(__file__).parents[2] / "docs" / "algebra.md"
    failed, attempted = doctest.testfile(str(manual), module_relative=False, encoding="utf-8")
    assert attempted > 0
    assert failed == 0
