import pytest

import cohalg
from cohalg_cli.app import app


@pytest.mark.parametrize("command", ["bandwidth", "algebra"])
@pytest.mark.parametrize(("name", "cause"), [("a.jpg", ".png, .svg"), ("no/a.png", "folder")])
def test_a_plot_is_checked_before_the_graph_is_read(cli, tmp_path, command, name, cause):
    status, out, err = cli(f"{command} no-such-graph --plot {tmp_path / name}")
    assert (status, out) == (2, "")
    assert cause in err


def test_ctrl_c_still_plots(cli, monkeypatch, tmp_path):
    result = cohalg.bandwidth(cohalg.hypercube(2), "eig", jobs=1)

    def interrupted(*arguments, **options):
        raise cohalg.Interrupted(result)

    monkeypatch.setattr(cohalg, "bandwidth", interrupted)
    assert cli(f"bandwidth Q 2 --plot {tmp_path}/a.png").status == 130
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("method", "warned"), [("auto", True), ("qap", False)])
def test_rows_that_may_be_cut_short_say_so(cli, method, warned):
    assert ("may prove more" in cli(f"bandwidth Q 3 --jobs 1 --method {method}").out) == warned


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("H -1 2", "must be positive"),
        ("J -5 -2", "must be positive"),
        ("Q 3 --seed -1", "--seed"),
        ("Q 3 -x", "No such option"),
    ],
)
def test_a_negative_parameter_is_not_an_option(cli, words, cause):
    status, _, err = cli(f"bandwidth {words}")
    assert status == 2
    assert cause in err


@pytest.mark.parametrize("name", [c.callback.__name__ for c in app.registered_commands])
def test_help_fits_80_columns(cli, name):
    assert max(map(len, cli(f"{name} --help").out.splitlines())) <= 80
