"""What the benchmarks share: reference values, whole-process runs, and tables."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
from rich.console import Console
from rich.table import Table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import ROWS, family

__all__ = ["ROWS", "Run", "command", "family", "show"]


@dataclass(frozen=True)
class Run:
    """One whole process. ``mebibytes`` is the peak resident size, summed with its workers'."""

    output: str
    seconds: float
    mebibytes: int

    @property
    def json(self) -> dict:
        return json.loads(self.output)


def command(line: str) -> Run:
    """Run ``cohalg`` with the arguments in ``line``."""
    with tempfile.TemporaryFile("w+") as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [Path(sys.executable).with_name("cohalg"), *line.split()], stdout=output
        )
        while process.poll() is None:
            try:
                members = [process, *process.children()]
                peak = max(peak, sum(member.memory_info().rss for member in members))
                process.wait(0.1)
            except (psutil.Error, subprocess.TimeoutExpired):
                continue
        seconds = time.perf_counter() - started
        if process.returncode:
            raise SystemExit(f"cohalg {line} ended with status {process.returncode}")
        output.seek(0)
        return Run(output.read(), seconds, peak >> 20)


def show(title: str, header: list[str], rows: list[list[object]]) -> None:
    """Print a table."""
    table = Table(*header, title=title, title_justify="left", box=None)
    for row in rows:
        table.add_row(*(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row))
    Console(markup=False, highlight=False, width=120).print(table, "")
