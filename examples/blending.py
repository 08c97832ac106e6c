"""The model that conflict.py, prices.py and designs.py share: Haverly's pool, with a contract for each crude."""

import pyomo.environ as pyo

CRUDES = {"sour": (6, 3.0, 100), "sweet": (16, 1.0, 50), "medium": (12, 1.8, 120)}  # price, sulphur, contract fee
PRODUCTS = {"regular": (9, 2.5, 100), "premium": (15, 1.5, 200)}  # price, most sulphur, demand


def build() -> pyo.ConcreteModel:
    m = pyo.ConcreteModel("blending")
    crudes, products = list(CRUDES), list(PRODUCTS)
    m.signed = pyo.Var(crudes, domain=pyo.Binary)
    m.bought = pyo.Var(crudes, bounds=(0, 300))
    m.pooled = pyo.Var(products, bounds=(0, 300))
    m.direct = pyo.Var(products, bounds=(0, 300))  # costs 10, and has 2% of sulphur
    m.sulphur = pyo.Var(bounds=(1, 3))
    m.sold = pyo.Expression(products, rule=lambda m, p: m.pooled[p] + m.direct[p])

    pool = sum(m.pooled.values())
    m.contract = pyo.Constraint(crudes, rule=lambda m, c: m.bought[c] <= 300 * m.signed[c])
    m.balance = pyo.Constraint(expr=sum(m.bought.values()) == pool)
    m.mixing = pyo.Constraint(expr=sum(CRUDES[c][1] * m.bought[c] for c in crudes) == m.sulphur * pool)
    m.quality = pyo.Constraint(
        products, rule=lambda m, p: m.sulphur * m.pooled[p] + 2 * m.direct[p] <= PRODUCTS[p][1] * m.sold[p]
    )
    m.demand = pyo.Constraint(products, rule=lambda m, p: m.sold[p] <= PRODUCTS[p][2])
    sales = sum(PRODUCTS[p][0] * m.sold[p] - 10 * m.direct[p] for p in products)
    costs = sum(price * m.bought[c] + fee * m.signed[c] for c, (price, _, fee) in CRUDES.items())
    m.profit = pyo.Objective(expr=sales - costs, sense=pyo.maximize)
    return m
