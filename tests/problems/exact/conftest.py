import pytest

from cohalg.problems import local
from cohalg.problems.exact import growth, node


@pytest.fixture
def feeble(monkeypatch):
    """No local search and weak bounds, so that the tree has to find and prove the optimum."""
    monkeypatch.setattr(local, "tabu_search", lambda problem, start, *more: start)
    monkeypatch.setattr(node, "_LEAST_ITERATIONS", 8)
    for name, value in {"_ITERATIONS": 8, "_ROOT_ITERATIONS": 8, "_THREE_POINT_SIZE": 0}.items():
        monkeypatch.setattr(growth, name, value)
