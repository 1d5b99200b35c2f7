import importlib.util
import subprocess
import sys

import cvxpy
import pytest

import cohalg
import suite
from cohalg.solvers import generic
from cohalg.solvers.dispatch import solver_name
from cohalg_cli.main import main

OPTIONAL = {"CVXOPT"} & set(cvxpy.installed_solvers())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solver", ["clarabel", "admm", "ScS", *OPTIONAL])
@pytest.mark.parametrize("name", suite.NAMES)
def test_the_back_ends_agree(name, solver, capfd):
    model, expected = suite.case(name)
    bound, size = cohalg.solve(model, solver), max(1, abs(expected))
    assert (bound.solver, bound.status) == (solver.lower(), "converged")
    assert bound.value == pytest.approx(expected, abs=2e-5 * size)
    gap = expected - bound.lower if model.sign > 0 else bound.upper - expected
    assert -1e-6 * size <= gap <= 2e-5 * size
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif("SDPA" not in cvxpy.installed_solvers(), reason="sdpa-python is not installed")
def test_sdpa_is_safe_and_silent(capfd):
    model, expected = suite.case("complex")
    assert expected - 1 < cohalg.solve(model, "sdpa").lower <= expected
    assert capfd.readouterr().out == ""


def test_scs_claims_no_bound_without_a_limit_on_the_trace():
    bound = cohalg.solve(suite.unbounded_trace(), "scs")
    assert (bound.value, bound.lower) == (pytest.approx(1, abs=1e-5), -float("inf"))


@pytest.mark.parametrize(("name", "field"), [("complex", "C"), ("quaternion", "H")])
def test_the_suite_has_blocks_over_each_field(name, field):
    assert field in {block.field for block in suite.case(name)[0].blocks}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("limit", "status"),
    [
        ({"time_limit": 0}, "time limit"),
        *(({"max_iterations": count}, "iteration limit") for count in (1, 2, 5, 30)),
    ],
)
def test_scs_is_safe_and_silent_when_cut_short(limit, status, capfd):
    model, expected = suite.case("settled items")
    bound = cohalg.solve(model, "scs", **limit)
    assert bound.status == status
    assert -100 < bound.lower <= expected
    assert capfd.readouterr() == ("", "")


def test_scs_is_given_the_tolerance():
    model = suite.case("settled items")[0]
    rough, fine = (cohalg.solve(model, "scs", tolerance=t).iterations for t in (0.5, 1e-6))
    assert rough < fine


def test_a_solver_s_exception_becomes_a_solver_error(monkeypatch):
    monkeypatch.setattr("scs.solve", lambda *args, **options: 1 / 0)
    with pytest.raises(cohalg.SolverError, match="scs failed: division by zero"):
        cohalg.solve(suite.case("real")[0], "scs")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("best", "no solver 'best': choose from auto, clarabel, admm, .*scs"),
        (None, "no solver None"),
        ("OSQP", "osqp solves no semidefinite program: choose from auto"),
        ("gurobi", "gurobi solves no semidefinite program"),
        ("MOSEK", r'mosek is not installed: run pip install "\.\[mosek\]"'),
    ],
)
def test_a_solver_that_cannot_be_used_is_refused(name, message, monkeypatch):
    capable, installed = generic._solvers()
    monkeypatch.setattr(generic, "_solvers", lambda: (capable, installed - {"mosek"}))
    with pytest.raises(cohalg.InputError, match=message):
        solver_name(name)


def test_the_built_in_solvers_do_not_load_cvxpy():
    code = (
        "import sys; from cohalg.solvers.dispatch import solver_name;"
        "print(*map(solver_name, ['Auto', 'CLARABEL', 'admm']), 'cvxpy' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output == "auto clarabel admm False\n"


@pytest.mark.skipif(not importlib.util.find_spec("mosek"), reason="MOSEK is not installed")
class TestMosekWithoutALicence:
    @pytest.fixture(autouse=True)
    def no_licence(self, tmp_path, monkeypatch):
        monkeypatch.setenv("MOSEKLM_LICENSE_FILE", str(tmp_path / "mosek.lic"))
        monkeypatch.setenv("HOME", str(tmp_path))

    def test_it_takes_a_model_and_every_option(self):
        request = generic.Request("mosek", deadline=1e9, max_iterations=50)
        with pytest.raises(cohalg.InputError, match="MOSEK has no valid licence"):
            generic.run(suite.case("quaternion")[0], request)

    @pytest.mark.parametrize(
        "line", ["bandwidth Q 4", "mincut Q 3 --sizes 2,3,3", "partition Q 3 --sizes 4,4"]
    )
    def test_a_command_ends_with_one_message(self, line, capfd):
        assert main([*line.split(), "--solver", "mosek"]) == 2
        out, err = capfd.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        assert "MOSEKLM_LICENSE_FILE" in err
