"""Reference values and inputs that the tests share."""

import json
import os
from pathlib import Path

import pytest

import cohalg

#: One row for each graph of van Dam and Sotirov (2015): their numbers, and recomputed ones.
ROWS = json.loads((Path(__file__).parent / "reference" / "bandwidth.json").read_text())

_FAMILIES = {
    "H": "hamming",
    "Q": "hypercube",
    "GH": "generalized_hamming",
    "J": "johnson",
    "K": "kneser",
}


def family(name: str) -> cohalg.Graph:
    """Return the graph that a name such as ``"K 9 3"`` stands for."""
    letter, *parameters = name.split()
    return getattr(cohalg, _FAMILIES[letter])(*map(int, parameters))


def data_path(relative: str) -> Path:
    """Return a file of the public test data, or skip the test if there is no such data."""
    folder = os.environ.get("COHALG_TEST_DATA")
    if not folder:
        pytest.skip("COHALG_TEST_DATA does not name a folder of public test data")
    return Path(folder) / relative


#: The start of a program whose writes fail after 1,000 bytes a file, as on a full disk.
FULL_DISK = """
import resource, sys
sys.dont_write_bytecode = True
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
"""
