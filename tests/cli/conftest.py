import json
import shlex
from typing import NamedTuple

import pytest

from cohalg_cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def record(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))

    @property
    def rows(self):
        return [line.split() for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys):
    """Run a command line in this process."""
    return lambda line: Outcome(main(shlex.split(line)), *capsys.readouterr())
