"""The real solvers read the files that grcfind writes, and grcfind reads theirs. An absent solver is skipped."""

import json
import subprocess

import pytest


def grcfind(*args):
    done = subprocess.run(["grcfind", *map(str, args)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def own_optimum(path):
    result = json.loads(grcfind("solve", path, "--json", "--quiet", "--time-limit", "60s"))
    assert result["status"] == "optimal"
    return result["objective"]


# Each peer reads a file, writes it again under the further names, and returns the optimum.


def gurobi(path, *copies):
    gp = pytest.importorskip("gurobipy")
    with gp.Env(params={"OutputFlag": 0, "Threads": 1}) as env, gp.read(str(path), env) as m:
        for copy in copies:
            m.write(str(copy))
        m.optimize()
        return m.ObjVal


def scip(path, *copies):
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    m.readProblem(str(path))
    for copy in copies:
        m.writeProblem(str(copy), verbose=False)
    m.optimize()
    return m.getObjVal()


def cplex(path, *copies):
    m = pytest.importorskip("cplex").Cplex()
    for silence in (m.set_results_stream, m.set_log_stream, m.set_warning_stream):
        silence(None)
    m.read(str(path))
    for copy in copies:
        m.write(str(copy))
    m.solve()
    return m.solution.get_objective_value()


def xpress(path, *copies):
    m = pytest.importorskip("xpress").problem()
    m.controls.outputlog, m.controls.threads = 0, 1
    m.readProb(str(path))
    for copy in copies:
        m.writeProb(str(copy), "l" if copy.suffix == ".lp" else "")
    m.optimize()
    return m.attributes.objval


def variable(name, lower=None, upper=None, kind="continuous"):
    return {"name": name, "lower": lower, "upper": upper, "type": kind}


# The models are convex but for their conditions, since CPLEX takes no others. Each is a minimisation, since CPLEX
# negates the objective of a maximisation in MPS.
MODELS = {
    "names": (
        [variable(name, 0, 1) for name in ("e", "E1", "ee", "flow[a,'b c']", "1_in", "end", "S1", "max", "pwl")],
        "-2*e - E1 - ee - `flow[a,'b c']` - `1_in` - end - S1 - `max` - 3*pwl",
        {"constraints": [{"name": "e2", "expr": "pwl^2 <= 0.25"}]},
        -10.5,
    ),
    "bounds": (
        [variable("a"), variable("b", upper=-2), variable("n", 0, kind="integer"), variable("k", kind="integer")]
        + [variable("on", 1, 1, "binary"), variable("idle", 1, 2, "integer")],
        "a - b - n + k + on + 4",
        {"constraints": ["-3 <= a <= 5", "n/3 <= 2.5", "k >= -2.5", {"expr": "a + b", "free": True}]},
        -5,
    ),
    "quadratic": (
        [variable("x", -5, 5), variable("y", -5, 5), variable("u", -5, 5), variable("v", -5, 5)],
        "x^2 + x*y + y^2 - 3*x - u - v",
        {"constraints": ["u^2 + u*v + v^2 <= 3"]},
        -5,
    ),
    "huge": ([variable("n", 0, 100)], "-n", {"constraints": ["6e23*n <= 3e24"]}, -5),
    "sets": (
        [variable("x", 0, 4), variable("y", 0, 3), variable("z", 0, 5), variable("u", 0, 1), variable("v", -2, 0)],
        "-x - y - z - u + v",
        {"sos": [{"type": 2, "members": ["x", "y", "z"]}, {"type": 1, "members": ["u", "v"]}]},
        -10,
    ),
    "indicators": (
        [variable("x", 0, 4), variable("y", 0), variable("b", kind="binary")],
        "-x - 2*y + 3*b",
        {"constraints": ["x^2 <= 25", {"if": "b == 0", "expr": "1 <= y <= 2"}, {"if": "b == 1", "expr": "y == x + 1"}]},
        -11,
    ),
    "semi": (
        [variable("s", 2, 5, "semicontinuous"), variable("t", 3, kind="semicontinuous")],
        "s + t",
        {"constraints": ["s + t >= 0.5"]},
        2,
    ),
    "semi-integer": ([variable("n", 2, 9, "semiinteger")], "n", {"constraints": ["n >= 2.5"]}, 3),
}


def written(folder, name, extension):
    variables, objective, rest, optimum = MODELS[name]
    source, path = folder / "model.json", folder / f"model{extension}"
    source.write_text(json.dumps({"variables": variables, "objective": {"sense": "min", "expr": objective}, **rest}))
    grcfind("analyze", source, "-o", path, "--quiet")
    return path, pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("extension", [".lp", ".mps"])
@pytest.mark.parametrize("peer", [gurobi, scip, cplex, xpress])
def test_both_ways(tmp_path, peer, extension, name):
    if peer is xpress and name == "semi-integer":
        pytest.skip("Xpress has a spelling of its own")
    path, optimum = written(tmp_path, name, extension)
    copies = [tmp_path / "copy.lp", tmp_path / "copy.mps"]
    if peer is scip and name.startswith("semi"):
        copies = []  # SCIP leaves the condition out
    assert peer(path, *copies) == optimum
    for file in (path, *copies):
        assert own_optimum(file) == optimum, file.read_text()


@pytest.mark.parametrize("name", ["bounds", "quadratic", "huge", "sets"])
def test_nl_with_scip(tmp_path, name):
    path, optimum = written(tmp_path, name, ".nl")
    copies = [] if name == "sets" else [tmp_path / "copy.nl"]  # SCIP writes no sets
    assert scip(path, *copies) == optimum
    for file in (path, *copies):
        assert own_optimum(file) == optimum


@pytest.mark.parametrize("peer", [gurobi, scip])
def test_gzip(tmp_path, peer):
    path, optimum = written(tmp_path, "quadratic", ".mps.gz")
    assert peer(path) == optimum


def test_gurobi_nonlinear_sections(tmp_path):
    gp = pytest.importorskip("gurobipy")
    if gp.gurobi.version() < (14,):
        pytest.skip("the sections came with Gurobi 14")
    f, source = gp.nlfunc, tmp_path / "gurobi.lp"
    with gp.Env(params={"OutputFlag": 0}) as env, gp.Model(env=env) as m:
        x, y = m.addVar(0.5, 2, name="1_x"), m.addVar(-1, 2, name="y[a-b]")
        top, size, curve = m.addVar(0, 1.5), m.addVar(0, 9), m.addVar(-9, 9)
        m.addConstr(f.exp(x) * y - x / (y + 3) + f.signpow(y, 1.5) <= 3)
        m.addConstr(f.log2(x) + f.logistic(y) + f.sqrt(x) + 2**x - f.cos(y) >= 1)
        m.addGenConstrMax(top, [x, y], 0.7)
        m.addGenConstrNorm(size, [x, y], 1)
        m.addGenConstrPWL(x, curve, [0, 1, 1.2], [0, 1, 0.9])
        m.setObjective(f.log(x) + f.tanh(y) + curve + 0.1 * size + 1, gp.GRB.MAXIMIZE)
        m.write(str(source))
    optimum = pytest.approx(gurobi(source), rel=1e-3)
    assert own_optimum(source) == optimum
    grcfind("analyze", source, "-o", tmp_path / "stronger.lp", "--quiet")
    assert gurobi(tmp_path / "stronger.lp") == optimum


def test_xpress_keeps_its_spellings(tmp_path):
    xp = pytest.importorskip("xpress")
    m, source = xp.problem(), tmp_path / "xpress.lp"
    x, y = m.addVariable("x", 0.1, 2), m.addVariable("y", 0, 2)
    n = m.addVariable("n", 0, 7, threshold=2, vartype=xp.semiinteger)
    m.addConstraint(y * xp.exp(x) + xp.log10(x) <= 3, n >= x)
    m.setObjective(x + y - 0.1 * n + xp.log(x), sense=xp.maximize)
    m.writeProb(str(source), "l")
    optimum = pytest.approx(xpress(source), rel=1e-3)
    assert own_optimum(source) == optimum
    grcfind("analyze", source, "-o", tmp_path / "stronger.lp", "--quiet")
    assert xpress(tmp_path / "stronger.lp") == optimum


OSIL = """<?xml version="1.0" encoding="UTF-8"?>
<osil xmlns="os.optimizationservices.org"><instanceHeader><name>small</name></instanceHeader><instanceData>
<variables numberOfVariables="4">
<var name="x" lb="0.5" ub="3"/><var name="y" lb="-INF" ub="4"/>
<var name="b" type="B" ub="1"/><var name="s" type="D" lb="2" ub="5"/>
</variables>
<objectives numberOfObjectives="1"><obj maxOrMin="max" constant="1" numberOfObjCoef="3">
<coef idx="1">1</coef><coef idx="2">0.5</coef><coef idx="3">-0.2</coef></obj></objectives>
<constraints numberOfConstraints="2"><con name="cap" ub="6" constant="1"/><con name="need" lb="-0.5"/></constraints>
<linearConstraintCoefficients numberOfValues="4"><start><el mult="3" incr="2">0</el></start>
<colIdx><el mult="2" incr="1">1</el><el mult="2" incr="2">1</el></colIdx>
<value><el mult="2">1</el><el>-1</el><el>1</el></value>
</linearConstraintCoefficients>
<quadraticCoefficients numberOfQuadraticTerms="1">
<qTerm idx="0" idxOne="0" idxTwo="1" coef="2"/></quadraticCoefficients>
<nonlinearExpressions numberOfNonlinearExpressions="1">
<nl idx="-1"><ln><variable idx="0" coef="2"/></ln></nl></nonlinearExpressions>
<specialOrderedSets numberOfSOS="1">
<sos type="1" numberOfVar="2"><var idx="2"/><var idx="3"/></sos></specialOrderedSets>
</instanceData></osil>
"""


def test_osil_as_scip_reads_it(tmp_path):
    path = tmp_path / "model.osil"
    path.write_text(OSIL)
    assert own_optimum(path) == pytest.approx(scip(path), rel=1e-4)
