"""Why is it infeasible? An order for premium meets a shortage of sweet crude."""

import pyomo.environ as pyo
from blending import build

import grcfind  # noqa: F401  (it registers the solver)

m = build()
m.order = pyo.Constraint(expr=m.sold["premium"] >= 150)
m.shortage = pyo.Constraint(expr=m.bought["sweet"] <= 40)

results = pyo.SolverFactory("grcfind").solve(m, load_solutions=False)
conflict = results.conflict
print(results.solver.termination_condition)
for row in conflict.rows:  # these are the model's own constraints
    print(f"  {row.name}: {row.expr}")
for bound in conflict.bounds:
    print(f"  the {bound.side} bound of {bound.variable.name}: {bound.value:g}")
for repair in conflict.repairs:
    part = repair.variable if repair.row is None else repair.row
    print(f"move {part.name} from {repair.value:g} to {repair.needed:.4g}")
