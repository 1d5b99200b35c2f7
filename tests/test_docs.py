"""Run the code of the README and the manual, and check their links and the list of public names.

Each page runs in order, in a folder of its own. That takes in its ``python`` and ``pycon`` blocks,
and the ``cohalg`` lines of its ``sh`` and ``console`` blocks. Only `SKIPPED` leaves any out.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import cohalg

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

SKIPPED = {
    "needs a cluster": r"--scheduler|scheduler=",
    "needs a data file": r"\w\.(dat|mtx|col|g6)(?![\w-])",
    "is marked as slow": r"# slow\b",
}
SEARCHES = {"bandwidth", "mincut", "partition", "qap"}  # these commands get a short time limit


def snippets(page):
    """Yield each piece of code as (language, source, the output shown)."""
    for language, body in FENCE.findall(page.read_text(encoding="utf-8")):
        if language in ("python", "pycon"):
            yield "python", body, ""
        elif language == "sh":
            for line in re.findall(r"^cohalg .*", body.replace("\\\n", " "), re.MULTILINE):
                yield "sh", line, ""
        elif language == "console":
            for line, shown in re.findall(r"^\$ (cohalg .*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                yield "sh", line, shown


def reason_to_skip(source):
    return next((why for why, pattern in SKIPPED.items() if re.search(pattern, source)), None)


def cases():
    """Yield each page's code, and each piece that is left out as a skipped case of its own."""
    for page in PAGES:
        kept = []
        for snippet in snippets(page):
            if why := reason_to_skip(snippet[1]):
                skip = pytest.mark.skip(reason=f"{page.name}: {snippet[1].splitlines()[0]} {why}")
                yield pytest.param(page, [snippet], id=f"{page.name}-skipped", marks=skip)
            else:
                kept.append(snippet)
        if kept:
            yield pytest.param(page, kept, id=page.name)


def run_python(page, source, names):
    if not source.startswith(">>>"):
        exec(compile(source, page.name, "exec"), names)
        return
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    test.globs = names
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)


def run_command(line, shown):
    words = shlex.split(line, comments=True)[1:]
    if words[0] in SEARCHES:
        words += ["--time-limit", "1"]
    program = [sys.executable, "-c", "from cohalg_cli.main import run; run()"]
    done = subprocess.run([*program, *words], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    if shown and words[0] not in {*SEARCHES, "verify"}:  # their output depends on the time
        assert done.stdout.split() == shown.split(), line


@pytest.mark.parametrize(("page", "code"), list(cases()))
def test_the_code_runs(page, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, source, shown in code:
        if language == "python":
            run_python(page, source, names)
        else:
            run_command(source, shown)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    text = re.sub(r"`[^`]*`", "", prose(page))
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", text):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_api_page_lists_every_public_name():
    listed = set(re.findall(r"`([\w.]+)[`(]", prose(ROOT / "docs" / "api.md")))
    public = {*cohalg.__all__, *(f"reduce.{name}" for name in cohalg.reduce.__all__)}
    assert public - listed == set()
