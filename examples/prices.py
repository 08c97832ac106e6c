"""What is one more unit of demand worth? The duals of the model's own rows, at the global optimum."""

import pyomo.environ as pyo
from blending import build

import grcfind  # noqa: F401  (it registers the solver)

m = build()
m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)

pyo.SolverFactory("grcfind").solve(m)  # with solver="scip" too
print(f"profit {pyo.value(m.profit):.1f}")
for product, row in m.demand.items():
    print(f"one more unit of demand for {product} is worth {m.dual[row]:.2f}")
for variable, cost in m.rc.items():
    if variable.is_continuous() and abs(cost) > 1e-6:
        print(f"raising the bound of {variable.name} changes the profit by {cost:.2f} a unit")
