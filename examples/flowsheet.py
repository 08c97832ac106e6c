"""A Pyomo flowsheet: two feeds are mixed, split among a flash, a column and two bypasses, and blended into products.

This is Example 1 of Ruiz and Grossmann (2011). grcfind finds the splitter's balances, which the model only implies.
"""

import pyomo.environ as pyo

import grcfind

SPECIES = ["a", "b"]
FEEDS = {"a": (0.55, 0.5), "b": (0.45, 0.5)}
# The share of each species that a route sends to the first product.
TO_FIRST: dict[str, dict[str, float]] = {
    "flash": {"a": 0.85, "b": 0.2},
    "column": {"a": 0.975, "b": 0.05},
    "first bypass": {"a": 1, "b": 1},
    "second bypass": {"a": 0, "b": 0},
}
UNITS = {"flash": (2, 1), "column": (50, 4)}  # the cost of building, and of each unit of flow

m = pyo.ConcreteModel("separation")
m.demand = pyo.Param([1, 2], initialize={1: 15, 2: 18}, mutable=True)
m.feed = pyo.Var([1, 2], bounds=(0, 25))
m.product = pyo.Var([1, 2], SPECIES, bounds=(0, 50))
m.built = pyo.Var(list(UNITS), domain=pyo.Binary)
m.rows = pyo.ConstraintList()

m.splitter = s = pyo.Block()
s.inlet = pyo.Var(SPECIES, bounds=(0, 50))
s.outlet = pyo.Var(list(TO_FIRST), SPECIES, bounds=(0, 50))
s.share = pyo.Var(list(TO_FIRST), bounds=(0, 1))
s.split = pyo.Constraint(list(TO_FIRST), SPECIES, rule=lambda s, r, c: s.outlet[r, c] == s.share[r] * s.inlet[c])
s.shares = pyo.Constraint(expr=sum(s.share.values()) == 1)

for c in SPECIES:
    m.rows.add(s.inlet[c] == FEEDS[c][0] * m.feed[1] + FEEDS[c][1] * m.feed[2])
    m.rows.add(m.product[1, c] == sum(TO_FIRST[r][c] * s.outlet[r, c] for r in TO_FIRST))
    m.rows.add(m.product[2, c] == sum((1 - TO_FIRST[r][c]) * s.outlet[r, c] for r in TO_FIRST))
for unit in UNITS:
    m.rows.add(sum(s.outlet[unit, :]) >= 2.5 * m.built[unit])
    m.rows.add(sum(s.outlet[unit, :]) <= 25 * m.built[unit])
for p in m.demand:
    m.rows.add(sum(m.product[p, :]) <= m.demand[p])
m.rows.add(m.product[1, "a"] >= 4 * m.product[1, "b"])
m.rows.add(m.product[2, "b"] >= 3 * m.product[2, "a"])

plant = sum(fixed * m.built[unit] + running * sum(s.outlet[unit, :]) for unit, (fixed, running) in UNITS.items())
sales = 35 * m.product[1, "a"] + 30 * m.product[2, "b"]
m.profit = pyo.Objective(expr=sales - 10 * m.feed[1] - 8 * m.feed[2] - plant, sense=pyo.maximize)

# Look at what the model implies.
for row in grcfind.analyze(m).kept:
    print(f"{row.expr}\n    follows from {', '.join(row.premises)}")

# Solve it with grcfind.
pyo.SolverFactory("grcfind").solve(m)
print(f"profit {pyo.value(m.profit):.1f}")

# Or with a solver of your own. The rows hold for today's data, so change that outside the with block.
scip = pyo.SolverFactory("scip")
if scip.available(exception_flag=False):
    m.demand[1] = 10
    with grcfind.strengthened(m, solver="scip"):
        scip.solve(m)
    print(f"profit at a lower demand {pyo.value(m.profit):.1f}")
