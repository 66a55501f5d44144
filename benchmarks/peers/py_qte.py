"""Changes-in-changes by py-qte. A draw's cost is the difference between a long and a short bootstrap."""

import json
import sys
import time

import numpy as np
import polars
from qte.nonlinear_did import TrtGroupConfig, estimate_nonlinear_did_for_panel

data = polars.read_csv(sys.argv[1])


def run(draws: int) -> tuple[float, object]:
    start = time.perf_counter()
    fit = estimate_nonlinear_did_for_panel(
        data, "lemp", TrtGroupConfig("cohort", 0), "year", "county", np.arange(1, 20) / 20, bootstrap_config=draws
    )
    return time.perf_counter() - start, fit


run(2)
(short, _), (long, fit) = run(2), run(22)
table = next(value for value in vars(fit.group_time).values() if isinstance(value, polars.DataFrame))
print(json.dumps({"seconds": (long - short) / 20, "effects": table.to_dicts()}))
