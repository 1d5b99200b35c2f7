import json
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def samples():
    """The folder of frozen version 1 certificates."""
    return Path(__file__).parents[1] / "reference" / "certificates-v1"


@pytest.fixture(scope="session")
def load(samples):
    return lambda name: json.loads((samples / f"{name}.json").read_text())
