"""A gurobipy model: Haverly's second pooling problem. It needs `pip install gurobipy`, whose free licence is enough."""

import gurobipy as gp

import grcfind

CRUDES = {"a": (6, 3.0), "b": (16, 1.0)}  # cost and sulfur; both go into the pool
DIRECT_COST, DIRECT_SULFUR = 10, 2.0
PRODUCTS = {"x": (9, 2.5, 600), "y": (15, 1.5, 200)}  # price, most sulfur and demand

model = gp.Model("haverly")
model.Params.OutputFlag = 0
inflow = model.addVars(list(CRUDES), ub=800, name="inflow")
pooled = model.addVars(list(PRODUCTS), ub=600, name="pooled")
direct = model.addVars(list(PRODUCTS), ub=600, name="direct")
sulfur = model.addVar(lb=1, ub=3, name="sulfur")

model.addConstr(inflow.sum() == pooled.sum(), name="mass")
model.addConstr(sum(s * inflow[c] for c, (_, s) in CRUDES.items()) == sulfur * pooled.sum(), name="quality")
profit = -sum(cost * inflow[c] for c, (cost, _) in CRUDES.items()) - DIRECT_COST * direct.sum()
for p, (price, most, demand) in PRODUCTS.items():
    made = pooled[p] + direct[p]
    model.addConstr(made <= demand, name=f"demand[{p}]")
    model.addConstr(sulfur * pooled[p] + DIRECT_SULFUR * direct[p] <= most * made, name=f"limit[{p}]")
    profit += price * made
model.setObjective(profit, gp.GRB.MAXIMIZE)

with grcfind.strengthened(model, effort="full") as analysis:
    print(analysis)
    model.optimize()
    print(f"profit {model.ObjVal:.1f}")
