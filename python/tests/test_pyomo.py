import dataclasses
import math

import pyomo.environ as pyo
import pytest

import grcfind
from grcfind import _expression, _transformation


def worst_violation(block):
    return max(-min(row.lslack(), row.uslack()) for row in block.component_data_objects(pyo.Constraint, active=True))


def test_solver(example, optimum):
    solver = pyo.SolverFactory("grcfind")
    assert solver.available() and solver.version() >= (0, 1)
    pyo.assert_optimal_termination(solver.solve(example, options={"gap": 1e-5}))
    assert pyo.value(example.cost) == optimum
    assert worst_violation(example) < 1e-5


def test_solver_hands_over_to_scip(example, optimum, scip):
    solver = pyo.SolverFactory("grcfind")
    solver.options["solver"] = scip
    result = solver.solve(example, options={"lp/presolving": False})
    pyo.assert_optimal_termination(result)
    assert "optimal solution found" in result.solver.message and "rows added 0" not in result.solver.message
    assert pyo.value(example.cost) == optimum
    assert worst_violation(example) < 1e-5

    stopped = solver.solve(example, options={"limits/time": 0}, load_solutions=False)
    assert stopped.solver.termination_condition == pyo.TerminationCondition.maxIterations


def test_a_missing_solver_is_named(example):
    result = pyo.SolverFactory("grcfind", solver="absent").solve(example, load_solutions=False, timelimit=60)
    assert result.solver.status == pyo.SolverStatus.error and "cannot run the solver absent" in result.solver.message


def test_solver_reports_infeasibility(example):
    example.rows.add(example.product[1, "a"] >= 16)
    result = pyo.SolverFactory("grcfind").solve(example, load_solutions=False)
    assert result.solver.termination_condition == pyo.TerminationCondition.infeasible


def test_transformation(example, optimum):
    analysis = pyo.TransformationFactory("grcfind").apply_to(example)
    assert analysis is example.grcfind.analysis and len(example.grcfind.rows) == len(analysis.kept) > 0
    assert any(example.splitter.outlet["b c", "flash"].name in str(row.expr) for row in example.grcfind.rows.values())
    pyo.SolverFactory("grcfind").solve(example, options={"no_grc": 1})
    assert pyo.value(example.cost) == optimum


def test_transformation_brings_a_feasible_start(example, optimum):
    pyo.TransformationFactory("grcfind").apply_to(example)
    assert pyo.value(example.cost) == optimum and worst_violation(example) < 1e-5
    assert all(row.equality for row in example.grcfind.rows.values())


def test_transformation_without_a_start_keeps_the_values_and_adds_ranges(example):
    before = [v.value for v in example.component_data_objects(pyo.Var)]
    pyo.TransformationFactory("grcfind").apply_to(example, start=False)
    assert [v.value for v in example.component_data_objects(pyo.Var)] == before
    assert {round(row.ub - row.lb, 9) for row in example.grcfind.rows.values()} == {2e-6}


@pytest.mark.parametrize("change", [lambda m: m.total.set_value(0.9), lambda m: m.purge.fix(0.1)])
def test_applying_again_replaces_the_stale_rows(example, change):
    transformation = pyo.TransformationFactory("grcfind")
    transformation.apply_to(example)
    change(example)
    example.grcfind.deactivate()
    pyo.SolverFactory("grcfind").solve(example, options={"no_grc": 1})
    example.grcfind.activate()
    assert worst_violation(example.grcfind) > 0.1
    transformation.apply_to(example)
    assert len(example.grcfind.rows) > 0 and worst_violation(example.grcfind) < 1e-4


@pytest.mark.parametrize(("flows", "start"), [((1, 3), 0.25), ((0, 0), 0.5), ((None, 1), None)])
def test_a_new_variable_extends_the_start_point(example, flows, start):
    share = grcfind.NewVariable("q", "a/(a + b)", lower=0, upper=1, kept=True, otherwise=0.5)
    row = grcfind.Row("r", "", "", "", "q*(a + b) == a", [], kept=True, reason="")
    analysis = dataclasses.replace(grcfind.analyze(example), variables=[share], constraints=[row])
    example.feed.set_values(dict(enumerate(flows, 1)))
    block = _transformation._block(analysis, {"a": example.feed[1], "b": example.feed[2]})
    assert block.variables["q"].value == start and block.variables["q"].bounds == (0, 1)
    assert start is None or worst_violation(block) == 0


def test_transformation_leaves_the_users_component_alone(example):
    with pytest.raises(grcfind.GrcfindError, match="of its own"):
        pyo.TransformationFactory("grcfind").apply_to(example, name="splitter")
    copy = pyo.TransformationFactory("grcfind").create_using(example)
    assert hasattr(example, "splitter") and not hasattr(example, "grcfind") and len(copy.grcfind.rows) > 0


def test_analyze_a_model(example):
    example.name = "<script>"
    analysis = grcfind.analyze(example, explain=True, lp="highs")
    assert analysis.root_bound.after > analysis.root_bound.before
    assert "splitter.shares" in analysis.kept[0].premises and analysis.kept[0].derivation
    assert "<script>" not in analysis._repr_html_() and "splitter.inlet" in analysis._repr_html_()


def test_analyze_a_path(data, tmp_path):
    assert grcfind.analyze(data / "ex1_separation.json", output=tmp_path / "out.nl", time_limit=60).status == "ok"
    assert (tmp_path / "out.nl.proof.json").exists()
    with pytest.raises(grcfind.GrcfindError, match="absent.json"):
        grcfind.analyze("absent.json")


def test_expressions():
    names = {"x": 3, "a`b": 2, "exp": 5}
    assert _expression.expression("-x^2 + 2^-1^2 - 12/x/`a``b`*1e1", names) == -28.5
    assert _expression.expression("exp(`exp`) + max(x, 7, 1) - min(x, 7)", names) == math.exp(5) + 4
    assert _expression.row("-1e-06 <= x - 3 <= 1e-06", names) == (-1e-6, 0, 1e-6)
    with pytest.raises(grcfind.GrcfindError):
        _expression.expression("__import__(x)", names)
