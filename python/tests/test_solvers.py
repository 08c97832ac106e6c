"""Other solvers read what grcfind writes, and find the original's optimum."""

import gurobipy
import pyscipopt
import pytest

import grcfind


@pytest.mark.parametrize(
    ("name", "extension", "value"),
    [
        ("ex1_separation", ".lp", -510.081),
        ("ex1_separation", ".nl", -510.081),
        ("ex2_batch", ".nl", 1.49186),
        ("ex3_power_flow", ".nl", 30.7033),
        ("ex4_flash_reconciliation", ".nl", 21.8736),
    ],
)
def test_scip(data, tmp_path, name, extension, value):
    grcfind.analyze(data / f"{name}.json", output=tmp_path / f"out{extension}")
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / f"out{extension}"))
    model.setParam("limits/gap", 1e-4)
    model.optimize()
    assert model.getObjVal() == pytest.approx(value, rel=2e-4)


def test_scip_reads_its_suffixes_and_its_start_file(data, tmp_path, optimum):
    analysis = grcfind.analyze(data / "ex1_separation.json", solver="scip", output=tmp_path / "out.nl")
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "out.nl"))
    assert {c.name for c in model.getConss() if not c.isChecked()} == {row.name for row in analysis.kept}
    model.optimize()
    assert model.getObjVal() == optimum

    grcfind.analyze(data / "ex1_separation.json", solver="scip", output=tmp_path / "out.lp")
    model.readProblem(str(tmp_path / "out.lp"))
    start = model.readSolFile(str(tmp_path / "out.lp.sol"))
    assert model.checkSol(start, original=True) and model.getSolObjVal(start) == optimum


def test_a_pyomo_model_carries_scips_suffixes(example, tmp_path):
    with grcfind.strengthened(example, solver="scip") as analysis:
        example.write(str(tmp_path / "out.nl"))
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "out.nl"))
    assert sum(not c.isChecked() and not c.isEnforced() for c in model.getConss()) == len(analysis.kept) > 0


def test_a_local_solver_gets_only_the_start_point(example, optimum):
    with grcfind.strengthened(example, solver="bonmin"):
        assert len(example.grcfind.rows) == 0 and example.cost() == optimum


def test_gurobi(data, tmp_path, optimum, gurobi_environment):
    assert grcfind.analyze(data / "ex1_separation.json", solver="gurobi", output=tmp_path / "out.lp").kept
    model = gurobipy.read(str(tmp_path / "out.lp"), gurobi_environment)
    model.read(str(tmp_path / "out.lp.mst"))
    model.update()
    assert sum(v.Obj * v.Start for v in model.getVars()) == optimum
    model.optimize()
    assert model.ObjVal == optimum


@pytest.mark.filterwarnings("ignore:Using the Community license")
def test_xpress(data, tmp_path, optimum):
    xpress = pytest.importorskip("xpress")
    grcfind.analyze(data / "ex1_separation.json", solver="xpress", output=tmp_path / "out.lp")
    try:
        problem, log = xpress.problem(), []
    except xpress.InterfaceError as error:  # the bundled licence runs out
        pytest.skip(str(error))
    problem.addMessageCallback(lambda _problem, _data, line, _kind: log.append(line))
    problem.readProb(str(tmp_path / "out.lp"))
    problem.readSlxSol(str(tmp_path / "out.lp.slx"), "a")
    problem.optimize()
    assert problem.attributes.objval == optimum and "accepted: Feasible solution" in str(log)
