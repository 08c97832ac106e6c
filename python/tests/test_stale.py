"""Rows that were proved for an earlier state of the model never reach any solver."""

import pickle

import pyomo.environ as pyo
import pytest
from conftest import splitter
from pyomo.gdp import Disjunct, Disjunction
from pyomo.gdp.util import get_transformed_constraints

import grcfind

strengthen = pyo.TransformationFactory("grcfind").apply_to


def solve(model, **options):
    pyo.assert_optimal_termination(pyo.SolverFactory("grcfind").solve(model, options=options))


def pinned_by_bounds(m):
    m.extra.unfix()
    m.extra.setub(0)


def replace_outlet(m):
    """The model is written as before, but the old rows hold on to the old variables."""
    m.kept = [m.outlet]
    for name in ("outlet", "share", "split", "shares", "profit"):
        m.del_component(name)
    m.outlet = pyo.Var([1, 2], bounds=(0, 20))
    m.share = pyo.Var([1, 2], bounds=(0, 1))
    m.split = pyo.Constraint([1, 2], rule=lambda m, k: m.outlet[k] == m.share[k] * m.inlet)
    m.shares = pyo.Constraint(expr=sum(m.share.values()) == m.total + m.extra)
    m.profit = pyo.Objective(expr=sum(m.outlet.values()) - m.inlet, sense=pyo.maximize)


CHANGES = {
    "parameter": (None, lambda m: m.total.set_value(1.2), 2),
    "fixed value": (None, lambda m: m.extra.fix(0.1), 1),
    "freed variable": (None, lambda m: m.extra.unfix(), 2),
    "bound": (pinned_by_bounds, lambda m: m.extra.setub(0.2), 2),
    "deactivated row": (None, lambda m: m.shares.deactivate(), 10),
    "deleted row": (None, lambda m: m.del_component("shares"), 10),
    "edited row": (None, lambda m: m.split[1].set_value(m.outlet[1] == 2 * m.share[1] * m.inlet), 10),
    "replaced variable": (None, replace_outlet, 0),
}


@pytest.mark.parametrize("on_sub_block", [False, True])
@pytest.mark.parametrize("noticed_by", ["solver", "transformation"])
@pytest.mark.parametrize("change", CHANGES)
def test_stale_rows_are_replaced(change, noticed_by, on_sub_block, caplog):
    prepare, alter, profit = CHANGES[change]
    top = pyo.ConcreteModel()
    top.units = pyo.Block([1])
    m = splitter(block=top.units[1] if on_sub_block else top)
    if prepare:
        prepare(m)
    strengthen(m, name="rows")
    old = m.rows
    alter(m)
    if noticed_by == "solver":
        solve(top)
    else:
        assert strengthen(top).root_bound.after >= profit - 1e-6
    assert m.rows is not old and "replaces the rows" in caplog.text
    solve(top, no_grc=1)
    assert pyo.value(m.profit) == pytest.approx(profit, abs=1e-3)


def test_fresh_rows_stay_whatever_the_values_and_the_name(caplog):
    m = splitter()
    strengthen(m)
    block, m.name, m.inlet.value = m.grcfind, "another", 7
    solve(m)
    solve(m)
    assert m.grcfind is block and block.active and not caplog.text


def test_an_analysis_passes_over_added_rows():
    m = splitter()
    strengthen(m)
    m.total = 1.2
    assert grcfind.analyze(m).root_bound.after == pytest.approx(2) and not m.grcfind.active


def test_a_users_block_that_holds_an_analysis_is_not_ours():
    top = pyo.ConcreteModel()
    top.unit = pyo.Block()
    top.unit.analysis = grcfind.analyze(splitter(block=top.unit))
    assert grcfind.analyze(top).kept


def test_the_context_manager_leaves_nothing_behind(scip, caplog):
    m = splitter()
    before = list(m.component_map())
    for total, profit in ((1, 0), (1.2, 2)):
        m.total = total
        with grcfind.strengthened(m) as analysis:
            assert len(m.grcfind.rows) == len(analysis.kept) > 0
            pyo.SolverFactory("scip").solve(m)
        assert pyo.value(m.profit) == pytest.approx(profit, abs=1e-4)
    with pytest.raises(KeyError), grcfind.strengthened(m):
        raise KeyError
    assert list(m.component_map()) == before and not caplog.text


@pytest.mark.parametrize("solver", ["scip", "gurobi_direct", "scip_direct", "appsi_gurobi"])
@pytest.mark.parametrize("change", CHANGES)
def test_stale_rows_switch_themselves_off(change, solver, scip, caplog):
    prepare, alter, profit = CHANGES[change]
    m = splitter()
    if prepare:
        prepare(m)
    with grcfind.strengthened(m):
        m = pickle.loads(pickle.dumps(m.clone())) if change == "parameter" else m
        assert m.grcfind.active
        alter(m)
        pyo.SolverFactory(solver).solve(m)
    assert pyo.value(m.profit) == pytest.approx(profit, abs=1e-3) and "switched off" in caplog.text


@pytest.mark.parametrize("inside", [True, False])
def test_a_persistent_solver_loses_stale_rows(inside, gurobi_environment):
    def profit_at(total):
        m.total = total
        solver.remove_constraint(m.shares)
        solver.add_constraint(m.shares)
        solver.solve()
        return pytest.approx(pyo.value(m.profit), abs=1e-3)

    m, solver = splitter(), pyo.SolverFactory("gurobi_persistent")
    with grcfind.strengthened(m):
        solver.set_instance(m)
        assert profit_at(1) == 0 and solver.get_model_attr("NumConstrs") > 1
        assert not inside or profit_at(1.2) == 2
    assert profit_at(1.3) == 3


def test_a_scaled_copy_gets_no_stale_rows(scip):
    m = splitter()
    strengthen(m)
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.inlet] = 10
    scaled = pyo.TransformationFactory("core.scale_model").create_using(m)
    scaled.total = 1.2
    pyo.SolverFactory("scip").solve(scaled)
    assert pyo.value(scaled.scaled_profit) == pytest.approx(2, abs=1e-3) and m.grcfind.active


def test_a_change_behind_a_named_expression_or_a_bound_is_seen():
    def changed(alter):
        m = splitter()
        m.most, m.rest = pyo.Param(initialize=10, mutable=True), pyo.Expression(expr=m.share[2])
        m.inlet.setub(m.most)
        m.shares.set_value(m.share[1] + m.rest == 1)
        strengthen(m)
        alter(m)
        return not m.grcfind.active

    assert changed(lambda m: m.rest.set_value(0))
    assert changed(lambda m: m.most.set_value(11))
    assert changed(lambda m: m.inlet.fix(12))
    assert not changed(lambda m: m.most.set_value(9))
    assert not changed(lambda m: m.inlet.fix(3))
    assert not changed(lambda m: m.add_component("more", pyo.Constraint(expr=m.inlet <= 4)))
    assert not changed(lambda m: m.profit.set_value(m.inlet))


@pytest.mark.parametrize("method", ["gdp.bigm", "gdp.hull"])
def test_rows_that_were_copied_out_of_a_disjunct_are_switched_off_too(method, scip):
    top = pyo.ConcreteModel()
    top.on, top.off = Disjunct(), Disjunct()
    m = splitter(block=top.on)
    top.profit = pyo.Objective(expr=m.profit.expr - 99 * top.off.binary_indicator_var, sense=pyo.maximize)
    top.choice = Disjunction(expr=[top.on, top.off])
    assert strengthen(m).kept
    m.del_component("profit")
    pyo.TransformationFactory(method).apply_to(top, assume_fixed_vars_permanent=True)
    rows = [copy for row in m.grcfind.rows.values() for copy in get_transformed_constraints(row)]
    pyo.SolverFactory("scip").solve(top)
    assert rows and all(row.active for row in rows)
    m.total = 1.2
    pyo.SolverFactory("scip").solve(top)
    assert not any(row.active for row in rows)
