"""gurobipy and pyscipopt models are taken directly."""

import json

import gurobipy
import pyscipopt
import pytest
from gurobipy import GRB, nlfunc

import grcfind
from grcfind import _binary

# Deprecated ways to write a model are still ways in which users write them.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def pool(add_variable, add_row):
    """Haverly's pool, whose best profit is 400. Returns the profit."""
    a, b, c1, c2 = (add_variable(f"flow {name}", 300) for name in ("a", "b", "c1", "c2"))
    x, y, sulfur = add_variable("out[x]", 100), add_variable("out[y]", 200), add_variable("end", 3)
    add_row(a + b == x + y)
    add_row(3 * a + b == sulfur * x + sulfur * y)
    add_row(sulfur * x + 2 * c1 <= 2.5 * (x + c1))
    add_row(sulfur * y + 2 * c2 <= 1.5 * (y + c2))
    add_row(x + c1 <= 100)
    add_row(y + c2 <= 200)
    return 9 * (x + c1) + 15 * (y + c2) - 6 * a - 16 * b - 10 * (c1 + c2)


@pytest.fixture
def gurobi(gurobi_environment):
    return gurobipy.Model("plant", gurobi_environment)


@pytest.fixture
def scip_model():
    model = pyscipopt.Model("plant")
    model.hideOutput()
    model.setObjective(pool(lambda name, upper: model.addVar(name, ub=upper), model.addCons), "maximize")
    return model


def test_gurobi_gets_the_rows_and_loses_them_again(gurobi):
    gurobi.setObjective(pool(lambda name, upper: gurobi.addVar(ub=upper, name=name), gurobi.addConstr), GRB.MAXIMIZE)
    assert grcfind.analyze(gurobi).model == "plant"
    size = gurobi.NumVars, gurobi.NumConstrs, gurobi.NumQConstrs
    with grcfind.strengthened(gurobi, effort="full") as analysis:
        assert any("`out[x]`" in row.expr for row in analysis.kept) and gurobi.NumQConstrs > size[2]
        assert gurobi.NumVars > size[0] and all(v.Start < GRB.INFINITY for v in gurobi.getVars())
        gurobi.optimize()
    assert gurobi.ObjVal == pytest.approx(400, rel=1e-4)
    gurobi.update()
    assert (gurobi.NumVars, gurobi.NumConstrs, gurobi.NumQConstrs) == size
    assert all(v.Start == GRB.UNDEFINED for v in gurobi.getVars())


def splitter(add_variable, add_row):
    """Return a row that makes shares sum to 1, and a profit of 1 that is 6 if they sum to 1.5."""
    a, b, feed, u, v = (add_variable(name, upper) for name, upper in zip("abfuv", (1, 1, 10, 10, 10), strict=True))
    add_row(u == a * feed)
    add_row(v == b * feed)
    return add_row(a + b == 1), u + v - 0.9 * feed


@pytest.mark.parametrize("copy", ["copy", "relax"])
def test_no_copy_of_a_gurobi_model_gets_stale_rows(gurobi, copy):
    shares, profit = splitter(lambda name, upper: gurobi.addVar(ub=upper, name=name), gurobi.addConstr)
    gurobi.setObjective(profit, GRB.MAXIMIZE)
    with grcfind.strengthened(gurobi) as analysis:
        gurobi.optimize()
        inside = getattr(gurobi, copy)()
    after = getattr(gurobi, copy)()
    assert analysis.kept and inside.NumConstrs > after.NumConstrs == 1 and gurobi.ObjVal == pytest.approx(1)
    for model in (inside, after):
        model.getConstrs()[0].RHS = 1.5
        model.optimize()
        assert model.ObjVal == pytest.approx(6, abs=1e-3)


def test_a_change_inside_the_block_removes_the_rows(gurobi, caplog):
    shares, profit = splitter(lambda name, upper: gurobi.addVar(ub=upper, name=name), gurobi.addConstr)
    gurobi.setObjective(profit, GRB.MAXIMIZE)
    with grcfind.strengthened(gurobi):
        gurobi.getVars()[0].UB = 0.9
        gurobi.optimize()
        assert not caplog.text
        shares.RHS = 1.5
        gurobi.optimize()
    assert gurobi.ObjVal == pytest.approx(6, abs=1e-3)

    caplog.clear()
    scip = pyscipopt.Model()
    scip.hideOutput()
    shares, profit = splitter(lambda name, upper: scip.addVar(name, ub=upper), scip.addCons)
    scip.setObjective(profit, "maximize")
    with grcfind.strengthened(scip):
        scip.optimize()
    assert not caplog.text
    with grcfind.strengthened(scip) as analysis:
        scip.chgRhs(shares, 1.5)
        scip.optimize()
    assert analysis.kept and scip.getObjVal() == pytest.approx(6, abs=1e-3)


@pytest.mark.parametrize("function", ["signpower(<x>-1,1.85)", "entropy(<x>)"])
def test_scip_functions_that_only_a_file_can_state(tmp_path, function):
    model = pyscipopt.Model()
    model.hideOutput()
    (tmp_path / "m.cip").write_text(f"""STATISTICS
  Problem name : m
OBJECTIVE
  Sense : minimize
VARIABLES
  [continuous] <x>: obj=1, original bounds=[0,9]
CONSTRAINTS
  [nonlinear] <law>: -0.5 <= {function} <= 4;
END
""")
    model.readProblem(str(tmp_path / "m.cip"))
    analysis = grcfind.analyze(model)
    model.optimize()
    assert analysis.best in (None, pytest.approx(model.getObjVal(), abs=1e-4))
    assert bool(analysis.warnings) == (analysis.best is None) == function.startswith("entropy")


def test_gurobi_takes_rows_that_are_not_quadratic(gurobi):
    a, b, t = gurobi.addVar(ub=1), gurobi.addVar(ub=1), gurobi.addVar(ub=100)
    gurobi.addConstr(a == nlfunc.exp(-0.05 * t))
    gurobi.addConstr(b == nlfunc.exp(-0.04 * t))
    gurobi.setObjective(b - a, GRB.MAXIMIZE)
    with grcfind.strengthened(gurobi) as analysis:
        assert any("^" in row.expr for row in analysis.kept)
        gurobi.optimize()
    assert gurobi.ObjVal == pytest.approx(0.8**4 - 0.8**5, abs=1e-4)


def switched(m, x, y):
    on = m.addVar(vtype="B")
    m.addConstr((on == 0) >> (y <= 1))
    m.addConstr((on == 1) >> (y + x <= 3.5))


def semi_continuous(m, x, y):
    z = m.addVar(5, 9, vtype="S")
    m.addConstr(y <= 1 + z)
    m.addConstr(z <= x)


def ordered_set(m, x, y):
    z = m.addVar(1, 2)
    m.addSOS(GRB.SOS_TYPE2, [x, y, z], [2, 3, 1])


def logic(m, x, y):
    yes, no, both, either = (m.addVar(value, value, vtype="B") for value in (1, 0, 0, 1))
    both.UB, either.LB = 1, 0
    m.addGenConstrAnd(both, [yes, no])
    m.addGenConstrOr(either, [yes, no])
    m.addConstr(y == both + 2 * either)


@pytest.mark.parametrize(
    "state",
    [
        lambda m, x, y: m.addConstr(1.23456789e-5 * y <= 1.23456789e-5 * x),
        lambda m, x, y: m.addRange(y - x, -1, 1),
        lambda m, x, y: m.addConstr(y * y + 2 * x * y - x <= 7),
        lambda m, x, y: m.addConstr(y == nlfunc.logistic(x) - nlfunc.log2(x) / -x + nlfunc.signpow(1 - x, 2) + 2**x),
        lambda m, x, y: m.addConstr(nlfunc.sqrt(y) + nlfunc.square(x) <= 5.5),
        lambda m, x, y: m.setObjective(nlfunc.log(x) - (y - 1) ** 4 + 3, GRB.MAXIMIZE),
        lambda m, x, y: m.addGenConstrNL(y, nlfunc.sin(x) * x),
        lambda m, x, y: m.addGenConstrMax(y, [x], 3),
        lambda m, x, y: m.addGenConstrMin(y, [x]),
        lambda m, x, y: m.addGenConstrAbs(y, x),
        lambda m, x, y: m.addGenConstrExp(x, y),
        lambda m, x, y: m.addGenConstrPow(x, y, 1.5),
        switched,
        semi_continuous,
        ordered_set,
        logic,
    ],
)
def test_each_kind_of_gurobi_constraint_keeps_its_meaning(gurobi, tmp_path, state):
    x, y = gurobi.addVar(2, 2, name="same"), gurobi.addVar(0, 10, name="same")
    gurobi.setObjective(y + 1, GRB.MAXIMIZE)
    state(gurobi, x, y)
    grcfind.analyze(gurobi, output=tmp_path / "out.json")
    gurobi.optimize()
    solution = json.loads(_binary.run("solve", "--json", str(tmp_path / "out.json")))
    assert solution["objective"] == pytest.approx(gurobi.ObjVal, rel=2e-4)


def test_a_gurobi_constraint_that_is_left_out_costs_the_start_point(gurobi, tmp_path):
    x, y = gurobi.addVar(ub=2), gurobi.addVar(ub=10, obj=-1)
    gurobi.addGenConstrPWL(x, y, [0, 1, 2], [0, 3, 1], name="tariff")
    analysis = grcfind.analyze(gurobi)
    assert analysis.best is None and not analysis.start and "tariff" in analysis.warnings[0]
    with pytest.raises(grcfind.GrcfindError, match="writes no file"):
        grcfind.analyze(gurobi, output=tmp_path / "out.json")


@pytest.mark.parametrize("start", [True, False])
def test_scip_gets_the_rows_and_loses_them_again(scip_model, start):
    size = scip_model.getNVars(), scip_model.getNConss()
    for _ in range(2):
        with grcfind.strengthened(scip_model, start, effort="full") as analysis:
            assert any("`out[x]`" in row.expr for row in analysis.kept)
            assert scip_model.getNConss() == size[1] + len(analysis.kept)
            assert not start or any(scip_model.checkSol(point, original=True) for point in scip_model.getSols())
            scip_model.optimize()
        assert scip_model.getObjVal() == pytest.approx(400, rel=1e-4)
        assert scip_model.getVal(scip_model.getVars()[1]) == pytest.approx(100, rel=1e-3)
        assert (scip_model.getNVars(), scip_model.getNConss()) == size
    scip_model.optimize()
    assert grcfind.analyze(scip_model).best == pytest.approx(400) == scip_model.getObjVal()


def test_what_scip_does_not_write_is_reported(scip_model):
    scip_model.addConsIndicator(scip_model.getVars()[0] <= 1, scip_model.addVar(vtype="B"), name="switch")
    analysis = grcfind.analyze(scip_model)
    assert analysis.best is None and "switch" in analysis.warnings[0]
    scip_model.addVar("end")
    with pytest.raises(grcfind.GrcfindError, match="name of its own"):
        grcfind.analyze(scip_model)


def test_anything_else_is_refused():
    with pytest.raises(grcfind.GrcfindError, match="not dict"):
        grcfind.analyze({})
