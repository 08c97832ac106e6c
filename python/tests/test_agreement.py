"""On seeded random models with every construct that a client offers, grcfind and the client's own solver agree.

GRCFIND_SEEDS sets the number of models for each client.
"""

import json
import math
import os
import random

import gurobipy
import numpy
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pyscipopt
import pytest
from gurobipy import GRB, nlfunc
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements
from pyscipopt.recipes.nonlinear import set_nonlinear_objective
from pyscipopt.recipes.piecewise import add_piecewise_linear_cons

import grcfind
from grcfind import _binary

pytestmark = [
    pytest.mark.parametrize("seed", range(int(os.environ.get("GRCFIND_SEEDS", 40)))),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]


def close(value):
    return pytest.approx(value, rel=2e-3, abs=2e-3)


def chosen(draw, seed, constructs):
    """Each construct comes in turn, with two others."""
    return [constructs[seed % len(constructs)], *draw.sample(constructs, 2)]


def splitter(add_variable, add_row):
    """Every model holds a splitter, so that it gains rows. Returns its variables, each between 0 and 5."""
    feed, top, bottom = (add_variable(0, 5) for _ in range(3))
    up, down = add_variable(0, 1), add_variable(0, 1)
    for row in (top == up * feed, bottom == down * feed, up + down == 1):
        add_row(row)
    return [feed, top, bottom]


def linear(draw, variables):
    return sum(draw.choice([-3, -2, -1, 1, 2, 3]) * variable for variable in variables)


def assert_analysis_fits(analysis, optimum):
    if optimum is None:
        assert analysis.best is None
        return
    sign, slack = (1 if analysis.sense == "min" else -1), 2e-3 * max(1, abs(optimum))
    assert analysis.status == "ok"
    assert analysis.root_bound.after is None or sign * analysis.root_bound.after <= sign * optimum + slack
    assert analysis.best is None or sign * analysis.best >= sign * optimum - slack


def assert_nothing_is_cut_off(analysis, without_rows, with_rows):
    """Return the optimum. Gurobi 14 and SCIP 10 each miss about one in 150 without the rows, which only add limits."""
    assert (with_rows is None) == (without_rows is None)
    if with_rows is not None:
        assert with_rows == close((min if analysis.sense == "min" else max)(with_rows, without_rows))
    return with_rows


def assert_file_has_optimum(path, optimum):
    solution = json.loads(_binary.run("solve", "--json", "--threads=1", "--time-limit=60", str(path)))
    assert solution["objective"] == (None if optimum is None else close(optimum))


# gurobipy


def gurobi_logic(m, draw, x, y):
    flags = [m.addVar(draw.choice([-2, 0]), draw.choice([1, 4]), vtype=draw.choice("CIB")) for _ in range(4)]
    draw.choice([m.addGenConstrAnd, m.addGenConstrOr])(flags[0], flags[1 : draw.randint(1, 3)])
    m.addGenConstrIndicator(flags[3], draw.randint(0, 1), x + y, draw.choice("<>="), 2)
    m.addConstr(flags[0] + flags[3] <= 0.5 + x)


def gurobi_function(m, draw, x, y):
    name, *arguments = draw.choice(
        [("Exp",), ("Log",), ("Logistic",), ("Sin",), ("Cos",), ("Pow", 1.5), ("ExpA", 2), ("LogA", 3), ("Abs",)]
    )
    shifted = m.addVar(0.5, 3)
    m.addConstr(shifted >= x - 2)
    getattr(m, f"addGenConstr{name}")(shifted, m.addVar(-9, 9), *arguments)


def gurobi_expression(m, draw, x, y):
    function = getattr(nlfunc, draw.choice("exp log log2 log10 logistic sin cos sqrt square tanh".split()))
    m.addConstr(m.addVar(-30, 30) == function(0.3 * x + 1) - y / (x + 1) + nlfunc.signpow(y - 2, 2))


def gurobi_cut(m, draw, x, y):
    row = m.addConstr(x + y <= 4)
    m.update()
    row.Lazy = draw.randint(1, 3)


GUROBI = [
    gurobi_logic,
    gurobi_function,
    gurobi_expression,
    gurobi_cut,
    lambda m, draw, x, y: m.addRange(x - y, -1, draw.randint(0, 2)),
    lambda m, draw, x, y: m.addConstr(x * y - y * y >= draw.randint(-3, 1)),
    lambda m, draw, x, y: m.addConstr(x <= GRB.INFINITY),
    lambda m, draw, x, y: m.addConstr(m.addVar(-3, 6, vtype=draw.choice("IB")) <= x - 0.5),
    lambda m, draw, x, y: m.addConstr(m.addVar(draw.choice([1.5, 2, 5]), 4.5, vtype=draw.choice("SN")) <= x),
    lambda m, draw, x, y: m.addSOS(draw.randint(1, 2), [x, y, m.addVar(-1, 2)], draw.sample(range(9), 3)),
    lambda m, draw, x, y: m.addGenConstrMax(m.addVar(0, 4), [x, y], draw.choice([None, 1])),
    lambda m, draw, x, y: m.addGenConstrMin(m.addVar(0, 4), [x, y], draw.choice([None, 1])),
    lambda m, draw, x, y: m.addGenConstrNorm(m.addVar(0, 4), [x, y], draw.choice([0, 1, 2, GRB.INFINITY])),
    lambda m, draw, x, y: m.addGenConstrPWL(x, m.addVar(-5, 5), [0, 2, 5], [1, -2, 3]),
    lambda m, draw, x, y: m.addGenConstrPoly(x, m.addVar(-5, 5), [1, -3, 1]),
    lambda m, draw, x, y: m.addConstr(m.addMVar(2, ub=3).sum() <= x),
]


def gurobi_model(seed, environment):
    draw, m = random.Random(seed), gurobipy.Model(env=environment)
    m.Params.Threads = 1
    flows = splitter(m.addVar, m.addConstr)
    for construct in chosen(draw, seed, GUROBI):
        construct(m, draw, *draw.sample(flows, 2))
    m.update()
    m.ModelSense = draw.choice([GRB.MINIMIZE, GRB.MAXIMIZE])
    goal = linear(draw, [v for v in m.getVars() if v.UB < GRB.INFINITY]) + 2
    if seed % 4 == 0:
        m.setObjectiveN(goal, 0, weight=draw.choice([-2, 3]))
    else:
        m.setObjective(goal + [0, flows[0] * flows[1], nlfunc.sin(flows[1])][seed % 4 - 1])
    return m


def test_gurobipy(seed, gurobi_environment, tmp_path):
    def optimum(model):
        model.optimize()
        return model.ObjVal if model.SolCount else None

    m, right = gurobi_model(seed, gurobi_environment), optimum(gurobi_model(seed, gurobi_environment))
    with grcfind.strengthened(m, threads=1) as analysis:
        right = assert_nothing_is_cut_off(analysis, right, optimum(m))
    assert_analysis_fits(analysis, right)
    if not any("cannot read" in warning for warning in analysis.warnings):
        grcfind.analyze(m, output=tmp_path / "m.json", threads=1)
        assert_file_has_optimum(tmp_path / "m.json", right)


# pyscipopt


def scip_flags(m, x, count):
    flags = [m.addVar(vtype="B") for _ in range(count)]
    m.addCons(pyscipopt.quicksum(flags) <= x + 0.5)
    return flags


def scip_function(m, draw, x, y):
    function = draw.choice([pyscipopt.exp, pyscipopt.log, pyscipopt.sqrt, pyscipopt.sin, pyscipopt.cos, abs])
    m.addCons(m.addVar(lb=-30, ub=30) == function(0.3 * x + 1) - y / (x + 1) + y**1.5)


SCIP = [
    scip_function,
    lambda m, draw, x, y: m.addCons(-1 <= (x - y <= draw.randint(0, 2))),
    lambda m, draw, x, y: m.addCons(x * y - y**3 >= draw.randint(-3, 1)),
    lambda m, draw, x, y: m.addCons(m.addVar(vtype=draw.choice("IB"), lb=0, ub=1) * y <= x - 0.5),
    lambda m, draw, x, y: m.addCons(m.addVar(vtype="I", lb=-3, ub=6) <= x - 0.5),
    lambda m, draw, x, y: m.addCons(m.addVar(lb=None) == x * y - 2),
    lambda m, draw, x, y: m.addConsIndicator(x + y <= 2, *scip_flags(m, x, 1), activeone=draw.random() < 0.5),
    lambda m, draw, x, y: m.addConsSOS1([x, y]),
    lambda m, draw, x, y: m.addConsSOS2([x, m.addVar(ub=2), y]),
    lambda m, draw, x, y: m.addConsCardinality([x, y, m.addVar(ub=2)], 2),
    lambda m, draw, x, y: m.addConsAnd(scip_flags(m, x, 2), *scip_flags(m, y, 1)),
    lambda m, draw, x, y: m.addConsOr(scip_flags(m, x, 2), *scip_flags(m, y, 1)),
    lambda m, draw, x, y: m.addConsXor(scip_flags(m, x, 3), True),
    lambda m, draw, x, y: m.addConsLogicor(scip_flags(m, x, 3)),
    lambda m, draw, x, y: m.addConsKnapsack(scip_flags(m, x, 3), [2, 3, 4], 5),
    lambda m, draw, x, y: m.addConsDisjunction([x <= 1, y >= 3]),
    lambda m, draw, x, y: m.addMatrixCons(m.addMatrixVar(2, ub=3) <= x),
    lambda m, draw, x, y: add_piecewise_linear_cons(m, x, m.addVar(lb=-5, ub=5), [0, 2, 5], [1, -2, 3]),
]


def scip_model(seed):
    draw, m = random.Random(seed), pyscipopt.Model()
    m.hideOutput()
    m.setParam("misc/allowstrongdualreds", False)  # they are not safe with a disjunction
    flows = splitter(lambda lower, upper: m.addVar(lb=lower, ub=upper), m.addCons)
    for construct in chosen(draw, seed, SCIP):
        construct(m, draw, *draw.sample(flows, 2))
    goal = linear(draw, [v for v in m.getVars() if not m.isInfinity(v.getUbOriginal())]) + 2
    sense = draw.choice(["minimize", "maximize"])
    if seed % 7 == 1:
        set_nonlinear_objective(m, goal + flows[0] * flows[1], sense)
    elif seed % 7:
        m.setObjective(goal, sense)
    return m


def test_pyscipopt(seed, tmp_path):
    def optimum(model):
        model.optimize()
        return model.getObjVal() if model.getNSols() else None

    solved, presolved, m = (scip_model(seed) for _ in range(3))
    right = optimum(solved)
    presolved.presolve()
    with grcfind.strengthened(m, threads=1) as analysis:
        right = assert_nothing_is_cut_off(analysis, right, optimum(m))
    assert_analysis_fits(analysis, right)
    for begun in (solved, presolved):
        assert grcfind.analyze(begun, threads=1).root_bound == analysis.root_bound
    if not any("cannot read" in warning for warning in analysis.warnings):
        grcfind.analyze(solved, output=tmp_path / "m.json", threads=1)
        assert_file_has_optimum(tmp_path / "m.json", right)


# Pyomo. Its file for SCIP loses some constructs, so the peer's model states those as disjunctions.


def new(m, lower, upper, domain=pyo.Reals):
    variable = m.x.add()
    variable.domain, variable.bounds = domain, (lower, upper)
    return variable


def add(block, component):
    block.add_component(f"part{len(list(block.component_objects()))}", component)
    return component


def either(block, *cases):
    return add(block, Disjunction(expr=[list(case) for case in cases], xor=False))


def pyomo_sets(m, draw, x, y, peer):
    fixed = new(m, 0, 2)
    fixed.fix(draw.choice([0, 0, 1]))
    pool = [x, y, fixed, new(m, -1, 2), new(m, 0, 2)]
    m.unpriced.append(pool[-1])
    for level in (draw.randint(1, 2), 2):
        members = draw.sample(pool, 3)
        if peer:
            either(m, *([v == 0 for v in members[:at] + members[at + level :]] for at in range(4 - level)))
        else:
            add(m, pyo.SOSConstraint(var=m.x, index=[v.index() for v in members], sos=level))


def pyomo_complementarity(m, draw, x, y, peer):
    kind = draw.randrange(4)
    sides, cases = [
        ((x >= 1, y >= 0), ([x == 1], [x >= 1, y == 0])),
        ((x <= 3, y + x >= 2), ([x == 3], [x <= 3, y + x == 2])),
        ((y - 2, pyo.inequality(1, x, 3)), ([x == 1, y >= 2], [x >= 1, x <= 3, y == 2], [x == 3, y <= 2])),
        ((pyo.inequality(1, x + y, 3), y - 1), ([x + y == 1, y >= 1], [x <= 2, y == 1], [x + y == 3, y <= 1])),
    ][kind]
    if peer:
        either(m, *cases)
    else:
        add(m, Complementarity(expr=complements(*sides)))


def pyomo_nested(m, draw, x, y, peer):
    """Three levels, whose inner choices a logical constraint ties together."""

    def choice(block, depth):
        pair = [add(block, Disjunct()) for _ in range(2)]
        for disjunct in pair:
            side, by_logarithm = draw.choice([-1, 1, 2, 3]), draw.random() < 0.5
            if side > 0 and by_logarithm and not peer:
                add(disjunct, pyo.Constraint(expr=pyo.log(x) >= math.log(side)))
            else:
                add(disjunct, pyo.Constraint(expr=x >= side))
        add(block, Disjunction(expr=pair))
        return [choice(disjunct, depth - 1) for disjunct in pair][0] if depth else pair

    first, second = choice(m, 2), choice(m, 1)
    add(m, pyo.LogicalConstraint(expr=first[0].indicator_var.equivalent_to(second[1].indicator_var)))


def pyomo_logic(m, draw, x, y, peer):
    flags, switch = add(m, pyo.BooleanVar(range(3))), either(m, [x <= 1], [y >= 2, x * y <= 9])
    count = draw.choice([pyo.exactly, pyo.atleast, pyo.atmost])
    add(m, pyo.LogicalConstraint(expr=count(2, *flags.values())))
    add(m, pyo.LogicalConstraint(expr=flags[0].xor(flags[1]).implies(switch.disjuncts[0].indicator_var)))
    add(m, pyo.LogicalConstraint(expr=pyo.lnot(flags[0])))


def pyomo_function(m, draw, x, y, peer):
    function = draw.choice([pyo.exp, pyo.log, pyo.log10, pyo.sqrt, pyo.sin, pyo.cos, abs])
    named = add(m, pyo.Expression(expr=function(add(m, pyo.Param(initialize=0.3, mutable=True)) * x + 1)))
    add(m, pyo.Block()).row = pyo.Constraint(expr=new(m, -30, 30) == named - y / (x + 1) + y**1.5)


def pyomo_piecewise(m, draw, x, y, peer):
    method = draw.choice(["SOS2", "DCC", "CC", "MC", "INC"])
    shape = {"pw_pts": [0, 2, 5], "f_rule": [1, -2, 3], "pw_constr_type": "EQ", "pw_repn": "CC" if peer else method}
    add(m, pyo.Piecewise(new(m, -5, 5), x, **shape))


PYOMO = [
    pyomo_sets,
    pyomo_complementarity,
    pyomo_nested,
    pyomo_logic,
    pyomo_function,
    pyomo_piecewise,
    lambda m, draw, x, y, peer: m.rows.add((-1, x - y, draw.randint(0, 2))),
    lambda m, draw, x, y, peer: m.rows.add(x + y <= -1).deactivate(),
    lambda m, draw, x, y, peer: m.rows.add(new(m, -3, 6, draw.choice([pyo.Integers, pyo.Binary])) * y <= x - 0.5),
]


def pyomo_model(seed, peer=False):
    draw, m = random.Random(seed), pyo.ConcreteModel()
    m.x, m.rows, m.unpriced = pyo.VarList(), pyo.ConstraintList(), []
    flows = splitter(lambda lower, upper: new(m, lower, upper), m.rows.add)
    for construct in chosen(draw, seed, PYOMO):
        construct(m, random.Random(draw.random()), *draw.sample(flows, 2), peer)
    priced = [v for v in m.x.values() if not any(v is other for other in m.unpriced)]
    m.goal = pyo.Objective(expr=linear(draw, priced) + 2, sense=draw.choice([pyo.minimize, pyo.maximize]))
    return m


def solved(solver, model, goal):
    result = pyo.SolverFactory(solver).solve(model, load_solutions=False)
    if result.solver.termination_condition == pyo.TerminationCondition.infeasible:
        return None
    pyo.assert_optimal_termination(result)
    model.load_solution(result.solution(0)) if isinstance(model, pmo.block) else model.solutions.load_from(result)
    return pyo.value(goal)


def test_pyomo(seed, scip, caplog):
    def by_scip(model):
        pyo.TransformationFactory("gdp.bigm").apply_to(model, bigM=100)
        return solved("scip", model, model.goal)

    m, peer = pyomo_model(seed), pyomo_model(seed, peer=True)
    right = by_scip(peer.clone())
    expected = None if right is None else close(right)
    assert solved("grcfind", m, m.goal) == expected
    assert_analysis_fits(grcfind.analyze(m, threads=1), right)
    with grcfind.strengthened(peer, threads=1):
        assert by_scip(peer) == expected
    assert "switched off" not in caplog.text


# pyomo.kernel


def kernel_model(seed):
    draw, m = random.Random(seed), pmo.block()
    m.x, m.rows, m.inner = pmo.variable_list(), pmo.constraint_list(), pmo.block_list([pmo.block()])

    def variable(lower, upper, **keywords):
        m.x.append(pmo.variable(lb=lower, ub=upper, **keywords))
        return m.x[-1]

    x, y = draw.sample(splitter(variable, lambda row: m.rows.append(pmo.constraint(row))), 2)
    m.side = pmo.parameter(3)
    constructs = [
        lambda: pmo.linear_constraint([x, y], [1, -1], lb=-1, ub=1),
        lambda: pmo.matrix_constraint(numpy.array([[1, 2], [2, 1]]), ub=6, x=[x, y], sparse=False),
        lambda: pmo.constraint(pmo.expression(x * y) + variable(-2, 4, domain_type=pmo.IntegerSet) <= m.side),
        lambda: pmo.constraint(pmo.exp(x) >= variable(0, 9, value=2, fixed=True)),
        lambda: pmo.piecewise([0, 2, 5], [1, -2, 3], input=x, output=variable(-5, 5), repn=draw.choice(["sos2", "cc"])),
        lambda: pmo.conic.quadratic(variable(0, 4), [x, y]),
        lambda: pmo.sos1([variable(0, 1), variable(0, 2)]),
    ]
    for number, construct in enumerate(chosen(draw, seed, constructs)):
        setattr(m.inner[0], f"part{number}", construct())
    m.goal = pmo.objective(linear(draw, m.x) + 2, sense=draw.choice([pmo.minimize, pmo.maximize]))
    return m


def test_pyomo_kernel(seed, scip, caplog):
    peer, m = kernel_model(seed), kernel_model(seed)
    right = solved("scip", peer, peer.goal)
    expected = None if right is None else close(right)
    assert solved("grcfind", m, m.goal) == expected
    with grcfind.strengthened(m, threads=1) as analysis:
        assert solved("scip", m, m.goal) == expected and m.grcfind.active
        m.x[0].ub = 6
        assert not m.grcfind.active
    assert_analysis_fits(analysis, right)
    assert not hasattr(m, "grcfind")
