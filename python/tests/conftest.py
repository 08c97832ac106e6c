"""The tests drive the installed package and its binary: run `pip install ".[test]"` first."""

import os
import shutil
from pathlib import Path

import pyomo.environ as pyo
import pytest

os.environ["OMP_NUM_THREADS"] = "1"  # the solvers' linear algebra would take every core


@pytest.fixture
def data():
    return Path(__file__).parents[2] / "testdata"


@pytest.fixture
def optimum():
    """Of the paper's Example 1."""
    return pytest.approx(-510.081, abs=0.06)


@pytest.fixture
def example():
    """Example 1, with indexed names, a block, a named expression, a mutable parameter and a fixed variable."""
    m = pyo.ConcreteModel("separation")
    species, outlets = ["a", "b c"], ["flash", "column", "top", "bottom"]
    m.feed = pyo.Var([1, 2], bounds=(0, 25))
    m.product = pyo.Var([1, 2], species, bounds=(0, 50))
    m.built = pyo.Var(["flash", "column"], domain=pyo.Binary)
    m.total = pyo.Param(initialize=1, mutable=True)
    m.purge = pyo.Var(initialize=0)
    m.purge.fix()

    m.splitter = s = pyo.Block()
    s.inlet = pyo.Var(species, bounds=(0, 50))
    s.outlet = pyo.Var(species, outlets, bounds=(0, 50))
    s.share = pyo.Var(outlets, bounds=(0, 1))
    s.split = pyo.Constraint(species, outlets, rule=lambda s, c, o: s.outlet[c, o] == s.share[o] * s.inlet[c])
    s.shares = pyo.Constraint(expr=sum(s.share.values()) + m.purge == m.total)

    fed = {"a": (0.55, 0.5), "b c": (0.45, 0.5)}
    to_top = {"a": (0.85, 0.975, 1, 0), "b c": (0.2, 0.05, 1, 0)}
    m.mix = pyo.Constraint(species, rule=lambda m, c: s.inlet[c] == fed[c][0] * m.feed[1] + fed[c][1] * m.feed[2])
    m.duty = pyo.Expression(["flash", "column"], rule=lambda m, o: sum(s.outlet[c, o] for c in species))
    m.rows = pyo.ConstraintList()
    for c in species:
        parts = list(zip(to_top[c], outlets, strict=True))
        m.rows.add(m.product[1, c] == sum(part * s.outlet[c, o] for part, o in parts))
        m.rows.add(m.product[2, c] == sum((1 - part) * s.outlet[c, o] for part, o in parts))
    for unit in m.built:
        m.rows.add(m.duty[unit] >= 2.5 * m.built[unit])
        m.rows.add(m.duty[unit] <= 25 * m.built[unit])
    m.rows.add(m.product[1, "a"] >= 4 * m.product[1, "b c"])
    m.rows.add(m.product[2, "b c"] >= 3 * m.product[2, "a"])
    m.rows.add(sum(m.product[1, :]) <= 15)
    m.rows.add(sum(m.product[2, :]) <= 18)
    sales = 35 * m.product[1, "a"] + 30 * m.product[2, "b c"]
    running = 10 * m.feed[1] + 8 * m.feed[2] + m.duty["flash"] + 4 * m.duty["column"]
    m.cost = pyo.Objective(expr=running + 2 * m.built["flash"] + 50 * m.built["column"] - sales)
    return m


@pytest.fixture
def scip():
    return installed("scip")


@pytest.fixture(scope="session")
def gurobi_environment():
    import gurobipy

    try:
        return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:  # the bundled licence runs out
        pytest.skip(str(error))


def installed(solver):
    return shutil.which(solver) or pytest.skip(f"{solver} is not on the PATH")


def splitter(units=None, block=None):
    """A splitter that would like to make more than it gets. Only its balance shows the relaxation that it cannot."""
    m = pyo.ConcreteModel("splitter") if block is None else block
    m.total = pyo.Param(initialize=1, mutable=True)
    m.extra = pyo.Var(bounds=(0, 0.2), initialize=0)
    m.extra.fix()
    m.inlet = pyo.Var(bounds=(0, 10), units=units)
    m.outlet = pyo.Var([1, 2], bounds=(0, 20), units=units)
    m.share = pyo.Var([1, 2], bounds=(0, 1))
    m.split = pyo.Constraint([1, 2])
    for k in m.share:
        m.split[k] = m.outlet[k] == m.share[k] * m.inlet
    m.shares = pyo.Constraint(expr=sum(m.share.values()) == m.total + m.extra)
    m.profit = pyo.Objective(expr=sum(m.outlet.values()) - m.inlet, sense=pyo.maximize)
    return m


def worst_violation(block):
    return max(-min(row.lslack(), row.uslack()) for row in block.component_data_objects(pyo.Constraint, active=True))
