import sys

import pytest

import cohalg
from cohalg.plot import canvas

MAGIC = {"png": b"\x89PNG", "svg": b"<?xml", "PDF": b"%PDF"}


@pytest.mark.parametrize("suffix", MAGIC)
@pytest.mark.parametrize("line", ["bandwidth Q 3 --method eig", "algebra Q 3 --fix 0"])
def test_each_kind_of_file(cli, tmp_path, line, suffix):
    assert cli(f"{line} --plot {tmp_path}/picture.{suffix}").status == 0
    assert (tmp_path / f"picture.{suffix}").read_bytes().startswith(MAGIC[suffix])


@pytest.mark.parametrize(("name", "cause"), [("a.jpg", ".png"), ("no/a.png", "does not exist")])
def test_a_bad_path_is_refused_before_any_work(cli, tmp_path, name, cause):
    outcome = cli(f"bandwidth K 9 3 --plot {tmp_path}/{name}")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_missing_extra_is_named(cli, tmp_path, monkeypatch):
    for module in [name for name in sys.modules if name.startswith("matplotlib.")] + ["matplotlib"]:
        monkeypatch.setitem(sys.modules, module, None)
    outcome = cli(f"bandwidth Q 2 --plot {tmp_path}/a.png")
    assert outcome.status == 2
    assert "[plot]" in outcome.err


@pytest.mark.parametrize("n", [1, 3, 20_000])
def test_a_name_is_no_markup_at_any_size(tmp_path, n):
    graph = cohalg.Graph(n, [(v, v + 1) for v in range(n - 1)], name=r"$\nonsense{$")
    figure = cohalg.plot_bandwidth(graph, cohalg.bandwidth(graph))
    canvas.save(figure, tmp_path / "a.png")
    assert graph.name in figure.get_suptitle()


def test_a_negative_parameter_is_no_option(cli):
    assert "positive integers" in cli("orbitals H -1 2").err
