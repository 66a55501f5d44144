"""Refits a gamma model with the PyPI port of gamlss, once per column of resample counts."""

import json
import sys
import time

import gamlss
import pandas as pd

data, formula = pd.read_csv(sys.argv[1]), sys.argv[2]
resamples = [data.loc[data.index.repeat(data[name])].reset_index(drop=True) for name in data.filter(like="count_")]
start = time.process_time()
fits = [
    gamlss.gamlss(formula, sigma_formula=formula[formula.index("~") :], family=gamlss.GA(), data=rows, trace=False)
    for rows in resamples
]
elapsed = (time.process_time() - start) / len(fits)
print(json.dumps({"seconds": elapsed, "deviances": [float(gamlss.deviance(fit)) for fit in fits]}))
