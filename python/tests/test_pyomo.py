import dataclasses
import math
import pickle

import pyomo.environ as pyo
import pytest
from conftest import installed, splitter, worst_violation
from pyomo.util.check_units import assert_units_consistent

import grcfind
from grcfind import _expression, _result, _transformation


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
    assert _expression.value("-x^2 + 2^-1^2 - 12/x/`a``b`*1e1", names) == -28.5
    assert _expression.value("exp(`exp`) + max(x, 7, 1) - min(x, 7)", names) == math.exp(5) + 4
    assert _expression.row("-1e-06 <= x - 3 <= 1e-06", names, {}) == (-1e-6, 0, 1e-6)
    assert _expression.row("x >= 2", names, {}) == (2, 3, None)
    assert _expression.readable("0.333333333333*`x[1.23456789]` <= 1e-07") == "0.33333*x[1.23456789] <= 1e-07"
    with pytest.raises(grcfind.GrcfindError):
        _expression.value("__import__(x)", names)


def test_rows_that_the_model_cannot_hold_are_dropped(example):
    texts = ["x*q <= exp(x)", "x <= t*p", "erf(x) <= 1"]
    rows = [grcfind.Row("r", "", "", "", text, [], kept=True, reason="") for text in texts]
    added = [grcfind.NewVariable(name, "x", 0, 1, kept=True) for name in "pq"]
    whole = dataclasses.replace(grcfind.analyze(example), constraints=rows, variables=added, start={"x": 1, "t": 2})
    held = _result.expressible(whole, {"x"}, {"exp"})
    assert held.kept == rows[:1] and [v.kept for v in held.variables] == [False, True] and held.start == {"x": 1}
    assert "2 of the rows" in held.warnings[0]


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("inner", [None, "scip", "bonmin"])
def test_results_hold_the_bounds(example, optimum, sense, inner):
    example.cost.set_value(int(sense) * example.cost.expr)
    example.cost.sense = sense
    options = {"solver": installed(inner)} if inner else {"gap": 0.1}
    problem = pyo.SolverFactory("grcfind").solve(example, options=options).problem
    bound, best = (problem.lower_bound, problem.upper_bound)[:: int(sense)]
    assert problem.sense == sense and best == pytest.approx(pyo.value(example.cost))
    assert -math.inf < int(sense) * bound <= -510.08


def test_the_transformation_says_when_the_model_is_infeasible(example, caplog):
    example.rows.add(example.product[1, "a"] >= 16)
    assert pyo.TransformationFactory("grcfind").apply_to(example).status == "infeasible"
    assert "proved the model 'separation' infeasible" in caplog.text


def test_a_transformed_model_can_be_pickled(tmp_path, caplog):
    m = splitter()
    pyo.TransformationFactory("grcfind").apply_to(m, html=tmp_path / "page.html")
    for copy in (pickle.loads(pickle.dumps(m)), m.clone()):
        pyo.SolverFactory("grcfind").solve(copy)
        assert len(copy.grcfind.rows) > 0 and pyo.value(copy.profit) == pytest.approx(0, abs=1e-4)
    assert not caplog.text


@pytest.mark.parametrize("start", [True, False])
def test_a_transformed_model_passes_the_check_of_units(start):
    m = splitter(pyo.units.kg / pyo.units.s)
    assert pyo.TransformationFactory("grcfind").apply_to(m, start=start).kept
    assert_units_consistent(m)
    pyo.SolverFactory("grcfind").solve(m, options={"no_grc": 1, "node_limit": 1})
    assert pyo.value(m.profit) == pytest.approx(0, abs=1e-4)


def test_a_model_whose_variables_are_all_fixed():
    m = splitter()
    for variable, value in ((m.inlet, 4), (m.outlet, 2), (m.share, 0.5)):
        variable.fix(value)
    analysis = pyo.TransformationFactory("grcfind").apply_to(m)
    assert analysis.best == 0 and not analysis.kept and "not fixed" in analysis.warnings[0]
    pyo.assert_optimal_termination(pyo.SolverFactory("grcfind").solve(m))
    m.inlet.fix(5)
    result = pyo.SolverFactory("grcfind").solve(m)
    assert result.solver.termination_condition == "infeasible" and "split[1]" in result.solver.message


def test_crossed_bounds_are_named(example):
    example.spare = pyo.Var(bounds=(2, 1))
    assert '"spare" has crossed bounds' in grcfind.analyze(example).warnings[0]
    example.feed[2].setlb(30)
    with pytest.raises(grcfind.GrcfindError, match=r'^separation: variable "feed\[2\]" has crossed bounds'):
        grcfind.analyze(example)
    result = pyo.SolverFactory("grcfind").solve(example)
    assert result.solver.termination_condition == "infeasible" and "feed[2]" in result.solver.message


def test_expr_if_is_analysed_and_then_solved_or_explained():
    m = splitter()
    m.tariff = pyo.Constraint(expr=pyo.Expr_if(IF=m.inlet >= 5, THEN=m.outlet[1], ELSE=m.outlet[2]) <= 2)
    assert pyo.TransformationFactory("grcfind").apply_to(m).kept
    result = pyo.SolverFactory("grcfind").solve(m, load_solutions=False)
    assert pyo.check_optimal_termination(result) or result.solver.message.startswith("tariff uses Expr_if")


def test_tee_shows_the_log(example, capsys):
    grcfind.analyze(example)
    assert not capsys.readouterr().out
    pyo.TransformationFactory("grcfind").apply_to(example, tee=True)
    assert "proposing rows" in capsys.readouterr().out
    pyo.SolverFactory("grcfind").solve(example, tee=True)
    assert "search" in capsys.readouterr().out
    with pytest.raises(grcfind.GrcfindError, match="^invalid argument.*effort"):
        grcfind.analyze(example, tee=True, effort="heroic")


def test_the_page_and_the_warnings_name_the_model(example, tmp_path):
    example.second = pyo.Objective(expr=example.feed[1])
    analysis = grcfind.analyze(example, html=tmp_path / "page.html")
    assert analysis.warnings[0].startswith("separation: further objectives")
    assert "<h1>separation</h1>" in (tmp_path / "page.html").read_text()
