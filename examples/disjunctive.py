"""A Pyomo.GDP model, as it is: a works splits its waste between a bypass and one of two treatment plants."""

import pyomo.environ as pyo
from pyomo.gdp import Disjunct, Disjunction

import grcfind

MADE = {"oil": 1.0, "salt": 1.5}  # for each unit of output
PERMITTED = {"oil": 3, "salt": 4}
PLANTS = {  # the cost of building, and the share of each pollutant that is removed
    "settler": (10, {"oil": 0.9, "salt": 0.6}),
    "membrane": (14, {"oil": 0.8, "salt": 0.95}),
}
ROUTES = ["treated", "bypass"]

m = pyo.ConcreteModel("treatment")
m.output = pyo.Var(bounds=(0, 12))
m.waste = pyo.Var(list(MADE), bounds=(0, 20))
m.share = pyo.Var(ROUTES, bounds=(0, 1))
m.sent = pyo.Var(ROUTES, list(MADE), bounds=(0, 20))
m.left = pyo.Var(list(MADE), bounds=(0, 20))
m.capital = pyo.Var(bounds=(0, 20))

m.making = pyo.Constraint(list(MADE), rule=lambda m, p: m.waste[p] == MADE[p] * m.output)
m.shares = pyo.Constraint(expr=sum(m.share.values()) == 1)
m.split = pyo.Constraint(ROUTES, list(MADE), rule=lambda m, r, p: m.sent[r, p] == m.share[r] * m.waste[p])
m.permit = pyo.Constraint(list(MADE), rule=lambda m, p: m.left[p] + m.sent["bypass", p] <= PERMITTED[p])

m.plant = Disjunct(list(PLANTS))
for name, (cost, removed) in PLANTS.items():
    m.plant[name].rows = pyo.ConstraintList()
    m.plant[name].rows.add(m.capital == cost)
    for p in MADE:
        m.plant[name].rows.add(m.left[p] == (1 - removed[p]) * m.sent["treated", p])
m.choice = Disjunction(expr=list(m.plant.values()))
m.profit = pyo.Objective(expr=8 * m.output - m.capital - 2 * sum(m.sent["treated", :]), sense=pyo.maximize)

# The rows are in the model's own variables, and hold whichever plant is chosen.
analysis = grcfind.analyze(m)
print(analysis)
for row in analysis.kept:
    print(row.expr)

pyo.SolverFactory("grcfind").solve(m)
chosen = next(name for name in PLANTS if m.plant[name].indicator_var.value)
print(f"build the {chosen}, for a profit of {pyo.value(m.profit):.2f}")
