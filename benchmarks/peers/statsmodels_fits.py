"""Refits with statsmodels on ready-made arrays, once per row of resample counts."""

import json
import sys
import time
import warnings

import numpy as np
import statsmodels.api as sm

data = dict(np.load(sys.argv[2]))
y, x = data["y"], data["x"]


def zero_inflated(rows: np.ndarray) -> np.ndarray:
    moved = rows[data["changed"][rows]]
    change = sm.Probit(data["changed"][rows], data["z"][rows]).fit(disp=0)
    return np.append(sm.OLS(y[moved], x[moved]).fit().params, change.params)


def quantiles(rows: np.ndarray) -> np.ndarray:
    # A count scales a row's loss, which is quicker for the peer than repeating the row.
    kept, counts = np.unique(rows, return_counts=True)
    model = sm.QuantReg(y[kept] * counts, x[kept] * counts[:, None])
    return np.array([model.fit(tau).params for tau in data["taus"]])


warnings.simplefilter("ignore")
refit = {"zero_inflated": zero_inflated, "quantiles": quantiles}[sys.argv[1]]
resamples = [np.repeat(np.arange(len(y)), row.astype(int)) for row in data["counts"]]
refit(resamples[0])
start = time.process_time()
fits = [refit(rows) for rows in resamples]
print(json.dumps({"seconds": (time.process_time() - start) / len(fits), "coefficients": np.array(fits).tolist()}))
