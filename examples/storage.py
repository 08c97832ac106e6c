"""A battery trades power for a day. No row says that it cannot make energy: grcfind finds that law."""

import pyomo.environ as pyo

import grcfind

# The price of a MWh in each hour.
PRICES = [62, 55, 50, 48, 51, 60, 85, 120, 135, 110, 80, 58, 45, 42, 49, 66, 95, 150, 175, 160, 125, 95, 78, 68]
CAPACITY, RESISTANCE = 2.5, 0.04  # kAh, and ohm

m = pyo.ConcreteModel("battery")
hours = range(1, len(PRICES) + 1)
m.charge = pyo.Var([0, *hours], bounds=(0.1, 0.9))  # as a share of the capacity
m.current = pyo.Var(hours, bounds=(-1.2, 1.2))  # kA, into the battery
m.voltage = pyo.Var(hours, bounds=(0.6, 0.95))  # kV

m.coulomb = pyo.Constraint(hours, rule=lambda m, t: CAPACITY * (m.charge[t] - m.charge[t - 1]) == m.current[t])
m.ohm = pyo.Constraint(
    hours, rule=lambda m, t: m.voltage[t] == 0.65 + 0.12 * (m.charge[t] + m.charge[t - 1]) + RESISTANCE * m.current[t]
)
m.cycle = pyo.Constraint(expr=m.charge[hours[-1]] >= m.charge[0])
m.profit = pyo.Objective(expr=-sum(PRICES[t - 1] * m.current[t] * m.voltage[t] for t in hours), sense=pyo.maximize)

analysis = grcfind.analyze(m, snippet="pyomo")
print(analysis)
print(analysis.snippet)

pyo.SolverFactory("grcfind").solve(m)
print(f"profit {pyo.value(m.profit):.1f}")
