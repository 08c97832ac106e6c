"""Conflicts, prices, other designs and families of rows come in the model's own components."""

import json
import random
import subprocess

import gurobipy
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pyscipopt
import pytest
from conftest import installed, splitter
from pyomo.common.collections import ComponentSet
from pyomo.gdp import Disjunction
from pyomo.opt import ReaderFactory

import grcfind
from grcfind import _binary


def plant(seed):
    """A splitter feeds three units with falling returns. It has one local optimum, and its multipliers are unique."""
    draw, m, units = random.Random(seed), pyo.ConcreteModel(), range(3)
    m.feed = pyo.Var(bounds=(1, draw.choice([6, 40])), initialize=5)
    m.share = pyo.Var(units, bounds=(0, 1), initialize=1 / 3)
    m.flow = pyo.Var(units, bounds=(0.1, 50), initialize=1)
    m.split = pyo.Constraint(units, rule=lambda m, u: m.flow[u] == m.share[u] * m.feed)
    m.shares = pyo.Constraint(expr=sum(m.share.values()) == 1)
    m.steam = pyo.Constraint(expr=sum(draw.uniform(1, 2) * m.flow[u] ** 2 for u in units) <= draw.uniform(20, 60))
    m.ratio = pyo.Constraint(expr=(-0.2, m.flow[0] - m.flow[1], draw.uniform(0.1, 0.3)))
    profit = sum(draw.uniform(5, 15) * pyo.log(1 + m.flow[u]) for u in units) - m.feed
    m.goal = pyo.Objective(expr=profit, sense=pyo.maximize) if seed % 2 else pyo.Objective(expr=-profit)
    for name in ("dual", "rc", "ipopt_zL_out", "ipopt_zU_out"):
        m.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return m


def rows_of(m):
    return list(m.component_data_objects(pyo.Constraint))


def near(values):
    return pytest.approx(values, rel=2e-3, abs=2e-4)


@pytest.mark.parametrize("seed", range(10))
def test_prices_agree_with_ipopt(seed, scip, tmp_path):
    peer = plant(seed)
    pyo.assert_optimal_termination(pyo.SolverFactory("ipopt", executable=installed("ipopt")).solve(peer))
    duals = {row.name: peer.dual[row] for row in rows_of(peer)}
    variables = peer.component_data_objects(pyo.Var)
    costs = {v.name: peer.ipopt_zL_out.get(v, 0) + peer.ipopt_zU_out.get(v, 0) for v in variables}
    assert abs(duals["shares"]) > 0.1

    for options in ({}, {"solver": scip, "gap": 1e-7}, {"solver": installed("ipopt"), "gap": 1e-12}):
        m = plant(seed)
        with grcfind.strengthened(m):
            pyo.SolverFactory("grcfind").solve(m, options=options)
        assert {row.name: m.dual[row] for row in rows_of(m)} == near(duals)
        assert {variable.name: cost for variable, cost in m.rc.items()} == near(costs)

    plant(seed).write(str(tmp_path / "m.nl"), io_options={"symbolic_solver_labels": True})
    result = json.loads(_binary.run("solve", "--json", str(tmp_path / "m.nl")))
    assert result["duals"] == near(duals) and result["reduced_costs"] == near(costs)

    subprocess.run([_binary.find(), str(tmp_path / "m"), "-AMPL", "quiet"], check=True)
    answer = ReaderFactory("sol")(str(tmp_path / "m.sol"), suffixes=["dual"]).solution(0)
    names = (tmp_path / "m.row").read_text().split()
    assert {names[int(symbol[1:])]: entry["Dual"] for symbol, entry in answer.constraint.items()} == near(duals)


def test_prices_of_a_disjunctive_model_and_of_a_kernel_block():
    m = pyo.ConcreteModel()
    m.x, m.y, m.dual = pyo.Var(bounds=(0, 9)), pyo.Var(initialize=1), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.y.fix()
    m.choice = Disjunction(expr=[[m.x == 2], [m.x >= 5]])
    m.constant, m.cost = pyo.Constraint(expr=m.y <= 2), pyo.Objective(expr=m.x**2)
    pyo.SolverFactory("grcfind").solve(m)
    assert m.dual[m.choice.disjuncts[0].constraint[1]] == near(4) and m.dual[m.constant] == 0

    k = pmo.block()
    k.x, k.dual = pmo.variable(lb=0, ub=9), pmo.suffix(direction=pmo.suffix.IMPORT)
    k.floor, k.cost = pmo.constraint(k.x >= 2), pmo.objective(k.x**2)
    pyo.SolverFactory("grcfind").solve(k)
    assert k.dual[k.floor] == near(4)


def test_missing_prices_are_explained(caplog):
    m = pyo.ConcreteModel()
    m.x, m.y, m.dual = pyo.Var(bounds=(-1, 1)), pyo.Var(bounds=(-1, 1)), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.point, m.cost = pyo.Constraint(expr=m.x**2 + m.y**2 <= 0), pyo.Objective(expr=m.x)
    pyo.SolverFactory("grcfind").solve(m, options={"node_limit": 100})
    assert not m.dual and "there are no duals" in caplog.text


def clash(add_variable, add_row):
    """Return the rows and the variable whose upper bound cannot hold together."""
    x, y, z = (add_variable(0, 2) for _ in range(3))
    add_row(z + x <= 9)
    return [add_row(x * y >= 5), add_row(x <= y)], y


def assert_is_the_clash(conflict, rows, variable, same):
    assert conflict.irreducible and any(same(row, rows[0]) for row in conflict.rows)
    assert all(any(same(row, other) for other in rows) for row in conflict.rows)
    assert any(same(bound.variable, variable) and bound.side == "upper" for bound in conflict.bounds)


@pytest.mark.parametrize("inner", [None, "scip"])
def test_a_pyomo_conflict(inner):
    m = pyo.ConcreteModel()
    m.x, m.rows, m.iis = pyo.VarList(), pyo.ConstraintList(), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    rows, variable = clash(lambda *bounds: (v := m.x.add(), setattr(v, "bounds", bounds))[0], m.rows.add)
    results = pyo.SolverFactory("grcfind").solve(m, options={"solver": installed(inner)} if inner else {})
    for conflict in (results.conflict, grcfind.analyze(m).conflict):
        assert_is_the_clash(conflict, rows, variable, lambda a, b: a is b)
    assert any(repair.row is rows[0] and repair.needed == near(4) for repair in results.conflict.repairs)
    assert m.iis[rows[0]] and m.iis[variable] and "cannot hold together: rows[2]" in results.solver.message
    assert "\\x3a" not in results.solver.message


def test_the_libraries_conflicts(gurobi_environment):
    m = gurobipy.Model(env=gurobi_environment)
    rows, variable = clash(m.addVar, m.addConstr)
    assert_is_the_clash(grcfind.analyze(m).conflict, rows, variable, lambda a, b: a is b)

    m = pyscipopt.Model()
    rows, variable = clash(lambda lower, upper: m.addVar(lb=lower, ub=upper), lambda row: m.addCons(row, name="same"))
    assert_is_the_clash(grcfind.analyze(m).conflict, rows, variable, lambda a, b: a.ptr() == b.ptr())


def test_a_conflict_names_the_rows_of_disjuncts():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 9))
    m.choice = Disjunction(expr=[[m.x <= 2], [m.x >= 5]])
    m.between, m.cost = pyo.Constraint(expr=(3, m.x, 4)), pyo.Objective(expr=m.x)
    rows = ComponentSet(pyo.SolverFactory("grcfind").solve(m).conflict.rows)
    assert rows == ComponentSet([m.choice, m.between, *(d.constraint[1] for d in m.choice.disjuncts)])


def test_the_best_designs(example):
    def optimum_with(flash, column):
        fixed = example.clone()
        fixed.built["flash"].fix(flash)
        fixed.built["column"].fix(column)
        pyo.SolverFactory("grcfind").solve(fixed)
        return pyo.value(fixed.cost)

    designs = pyo.SolverFactory("grcfind").solve(example, options={"solutions": 3}).solutions
    right = sorted(optimum_with(flash, column) for flash in (0, 1) for column in (0, 1))[:3]
    assert [design.objective for design in designs] == near(right) and not designs[0].differs
    designs[1].load()
    assert pyo.value(example.cost) == near(right[1]) and designs[1].differs[0].parent_component() is example.built

    refused = pyo.SolverFactory("grcfind").solve(example, load_solutions=False, options={"solutions": 3, "solver": "x"})
    assert "leave out solver=" in refused.solver.message


def test_a_stalled_search_is_no_limit():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 1), initialize=1)
    m.cost = pyo.Objective(expr=pyo.sin(1 / m.x) / m.x)
    results = pyo.SolverFactory("grcfind").solve(m, options={"time_limit": 60})
    assert results.solver.termination_condition in ("other", "unbounded"), results.solver.message


def periods():
    m, time = pyo.ConcreteModel(), range(1, 7)
    m.period = pyo.Block(time, ["day", "dark night"], rule=lambda block, *_: splitter(block=block) and None)
    for block in m.period.values():
        block.profit.deactivate()
        block.shares.set_value(sum(block.share.values()) == 1)
    m.profit = pyo.Objective(expr=sum(block.profit.expr for block in m.period.values()), sense=pyo.maximize)
    return m


def test_a_family_is_shown_and_pasted_once():
    m = periods()
    analysis = grcfind.analyze(m, snippet="pyomo")
    (family,) = analysis.row_families
    assert len(family.members) == 12 and family.indices == ["i", "j"] and "period[i,j].inlet" in family.expr
    assert family.rests_on == "rows" and family.for_any_data and len(analysis.snippet.splitlines()) == 4
    exec(analysis.snippet, {"model": m})
    assert grcfind.analyze(m).root_bound.before == near(analysis.root_bound.after) != analysis.root_bound.before


def test_a_row_that_rests_on_data_says_so():
    def reach(change):
        m = splitter()
        m.most = pyo.Param(initialize=10, mutable=True)
        m.inlet.setub(m.most)
        change(m)
        return {(row.rests_on, row.for_any_data) for row in grcfind.analyze(m).kept}

    def pinned(m):
        m.extra.unfix()
        m.extra.setub(m.most - 10)
        m.shares.set_value(sum(m.share.values()) == 1 + m.extra)

    assert reach(lambda m: m.shares.set_value(sum(m.share.values()) == 1)) == {("rows", True)}
    assert reach(lambda m: m.shares.set_value(sum(m.share.values()) == m.total)) == {("rows", False)}
    assert reach(lambda m: m.shares.set_value(sum(m.share.values()) == 1 + m.extra)) == {("rows", False)}
    assert reach(lambda m: m.shares.set_value(sum(m.share.values()) <= 1)) == {("signs", True)}
    assert reach(pinned) == {("bounds", False)}


def battery():
    """A battery trades on a price curve. Its voltage rises with its charge, and with its current."""
    m, time = pyo.ConcreteModel(), range(1, 13)
    m.current, m.voltage = pyo.Var(time, bounds=(-1200, 1200)), pyo.Var(time, bounds=(600, 950))
    m.charge, m.power = pyo.Var(time, bounds=(0.1, 0.9)), pyo.Var(time)
    before = {t: m.charge[t - 1] if t > 1 else 0.5 for t in time}
    m.coulomb = pyo.Constraint(time, rule=lambda m, t: m.charge[t] == before[t] + m.current[t] / 2500)
    m.ohm = pyo.Constraint(
        time, rule=lambda m, t: m.voltage[t] == 650 + 120 * (m.charge[t] + before[t]) + 0.03 * m.current[t]
    )
    m.watt = pyo.Constraint(time, rule=lambda m, t: m.power[t] == m.current[t] * m.voltage[t] / 1000)
    m.end = pyo.Constraint(expr=m.charge[12] >= 0.5)
    m.cost = pyo.Objective(expr=sum((0.1 + 0.01 * (t % 4)) * m.power[t] for t in time))
    return m


def test_a_pasted_store_gives_the_reported_bound():
    m = battery()
    analysis = grcfind.analyze(m, snippet="pyomo")
    assert len(analysis.kept) >= 12 and len(analysis.snippet.splitlines()) < 15
    exec(analysis.snippet, {"model": m})
    assert grcfind.analyze(m).root_bound.before == near(analysis.root_bound.after) and analysis.gap_closed > 0.1
