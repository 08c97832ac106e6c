"""What else could we do? The three best choices of contracts."""

import pyomo.environ as pyo
from blending import build

import grcfind  # noqa: F401  (it registers the solver)

m = build()
results = pyo.SolverFactory("grcfind").solve(m, options={"solutions": 3})
for rank, design in enumerate(results.solutions, 1):
    design.load()
    signed = [crude for crude, flag in m.signed.items() if flag.value > 0.5]
    print(f"{rank}. profit {design.objective:.1f} with {' and '.join(signed) or 'no contract'}")
