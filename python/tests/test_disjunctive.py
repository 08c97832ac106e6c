"""Pyomo.GDP models are taken as they are."""

import pyomo.environ as pyo
import pytest
from conftest import splitter
from pyomo.gdp import Disjunct, Disjunction

import grcfind


@pytest.fixture
def plant():
    """The splitter earns 1 for each unit that goes to a plant which takes 2 to 4 and costs 3, if that is built."""
    m = splitter()
    m.cost = pyo.Var(bounds=(0, 3))
    m.choice = Disjunction(expr=[[pyo.inequality(2, m.outlet[1], 4), m.cost == 3], [m.outlet[1] == 0, m.cost == 0]])
    m.profit.expr += m.outlet[1] - m.cost
    m.idle = pyo.BooleanVar()
    m.logic = pyo.LogicalConstraint(expr=m.idle.equivalent_to(m.choice.disjuncts[1].indicator_var))
    return m


def test_the_rows_are_in_the_models_own_variables(plant, scip, caplog):
    with grcfind.strengthened(plant) as analysis:
        assert analysis.kept and plant.choice.active and plant.logic.active
        for row in plant.grcfind.rows.values():
            assert all(v.model() is plant for v in pyo.expr.identify_variables(row.body))
        pyo.TransformationFactory("gdp.hull").apply_to(plant)
        pyo.SolverFactory("scip").solve(plant)
    assert pyo.value(plant.profit) == pytest.approx(1, abs=1e-4) and "changed" not in caplog.text


def test_the_solver_gives_values_to_the_model_itself(plant):
    result = pyo.SolverFactory("grcfind").solve(plant)
    assert pyo.value(plant.profit) == pytest.approx(1, abs=1e-3) == result.problem.lower_bound
    assert plant.choice.active and plant.choice.disjuncts[0].indicator_var.value and plant.idle.value is False

    plant.idle.fix(True)
    result = pyo.SolverFactory("grcfind").solve(plant, load_solutions=False)
    assert plant.cost.value == pytest.approx(3)
    plant.solutions.load_from(result)
    assert plant.cost.value == pytest.approx(0)


def test_a_change_in_a_disjunct_makes_the_rows_stale(plant, caplog):
    pyo.TransformationFactory("grcfind").apply_to(plant)
    pyo.SolverFactory("grcfind").solve(plant)
    assert not caplog.text
    plant.choice.disjuncts[0].constraint[2].set_value(plant.cost == 1)
    pyo.SolverFactory("grcfind").solve(plant)
    assert "replaces the rows" in caplog.text and pyo.value(plant.profit) == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize(
    "row",
    [
        lambda m: pyo.sqrt(m.x) >= 1,  # has no value at the optimum
        lambda m: m.x**1.5 + 1 / m.x >= 1,
        lambda m: pyo.log(m.x - 5) >= 1,  # has none anywhere
        lambda m: m.x >= m.free**2,  # has no M
        lambda m: m.x >= 0,  # the user's M is too small
    ],
)
def test_a_disjunct_that_is_off_cuts_off_nothing(row):
    m = pyo.ConcreteModel()
    m.x, m.free = pyo.Var(bounds=(-3, 4)), pyo.Var()
    m.on, m.off = Disjunct(), Disjunct()
    m.on.row, m.off.row = pyo.Constraint(expr=row(m)), pyo.Constraint(expr=m.x <= 0)
    m.choice = Disjunction(expr=[m.on, m.off])
    m.BigM = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    m.BigM[None] = 1
    m.least = pyo.Objective(expr=m.x)
    assert grcfind.analyze(m).root_bound.after <= -3 + 1e-6
    pyo.SolverFactory("grcfind").solve(m, options={"node_limit": 1000})
    assert m.x.value == pytest.approx(-3) and m.off.indicator_var.value


def test_a_disjunct_that_is_on_holds():
    m = pyo.ConcreteModel()
    m.unit = pyo.Block()
    m.x = pyo.Var(bounds=(-3, 9))
    m.unit.choice = Disjunction(expr=[[pyo.sqrt(m.x) == 2], [pyo.log(m.x) >= 2]])
    m.unit.least = pyo.Objective(expr=m.x)
    pyo.SolverFactory("grcfind").solve(m.unit)
    assert m.x.value == pytest.approx(4, abs=1e-3)
