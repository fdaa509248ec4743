"""scip_portfolio.py PROBLEM.json: proves the optimum of a problem that suites/portfolios.py wrote."""

import json
import math
import sys
import time
from pathlib import Path

import numpy as np
from pyscipopt import Model, quicksum

problem = json.loads(Path(sys.argv[1]).read_text())
sets = {one["name"]: one for one in problem["sets"]}
folder = Path(sys.argv[1]).parent
# In percent, so that SCIP's absolute tolerances are small beside the variance.
covariance = 1e4 * np.loadtxt(folder / problem["minimize"]["quadratic"], delimiter=",")
means = 100 * np.loadtxt(folder / sets["return"]["matrix"], delimiter=",")
assets = range(len(means))

start = time.perf_counter()
model = Model()
model.hideOutput()
weights = [model.addVar(ub=sets["lots"]["upper"]) for _ in assets]
held = [model.addVar(vtype="B") for _ in assets]
for weight, is_held in zip(weights, held, strict=True):
    model.addCons(weight >= sets["lots"]["lower"] * is_held)
    model.addCons(weight <= sets["lots"]["upper"] * is_held)
model.addCons(quicksum(held) <= sets["few"]["k"])
model.addCons(quicksum(weights) == 1)
model.addCons(quicksum(means[i] * weights[i] for i in assets) >= 100 * sets["return"]["lower"])
# A sum of squares is convex at sight, and SCIP bounds each square on its own.
factor = np.linalg.cholesky(covariance)
exposures = [model.addVar(lb=None) for _ in assets]
for j in assets:
    model.addCons(exposures[j] == quicksum(factor[i, j] * weights[i] for i in assets[j:]))
variance = model.addVar()
model.addCons(quicksum(exposure * exposure for exposure in exposures) <= variance)
model.setObjective(variance)
model.optimize()
seconds = time.perf_counter() - start

point = np.array([model.getVal(weight) for weight in weights])
deviation = math.sqrt(point @ covariance @ point)
print(json.dumps({"fit_seconds": seconds, "deviation": deviation, "version": str(model.version())}))
