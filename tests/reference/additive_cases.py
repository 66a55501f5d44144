"""The additive models that are compared with mgcv. Run this file to write additive_mgcv.json.gz with R.

It needs the communes in REPLIC_DATA_DIR. Only estimates are stored: total degrees of freedom, each smooth's, and
fitted values with their standard errors on a grid or on every hundredth simulated row.
"""

import gzip
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from replic.data.sources import find
from replic.studies.rural import standin
from replic.studies.rural.names import CONTINUOUS, GROUPS, change

SMOOTHS = " + ".join(f"s({name}, bs='cr')" for name in CONTINUOUS)
REAL = "group + s(SIZE, bs='cr') + s(DENSITY, bs='cr') + s(area, bs='cr')"
CASES = {
    "stand-in, continuous": ("standin", "gaussian", f"y ~ group + {SMOOTHS} + te(SIZE, DENSITY, by=group)"),
    "stand-in, change": ("standin", "logit", f"changed ~ group + {SMOOTHS}"),
    "stand-in, P-splines by level": (
        "standin",
        "gaussian",
        "y ~ plain + s(SIZE, bs='ps', k=12) + s(OLD, bs='ps', by=plain)",
    ),
    "communes, continuous": ("communes", "gaussian", f"y ~ {REAL} + te(SIZE, DENSITY, by=group)"),
    "communes, change": ("communes", "logit", f"changed ~ {REAL}"),
}


def stand_in():
    rows = standin.municipalities(1)["standin"]
    group = np.array([[GROUPS[0], GROUPS[3]], GROUPS[1:3]])[rows["EU5B"], rows["ZRR"]]
    rows = rows.assign(
        SIZE=rows["EMP1993"], y=change(rows, 1999), plain=group, group=pd.Categorical(group, GROUPS, ordered=True)
    )
    return rows.assign(changed=1 * (rows["y"] != 0)), rows.iloc[::100]


def communes():
    raw = pd.read_csv(find("communes_1999_2016.csv"), dtype={"commune": str, "canton": str})
    zones = ["never", "both", "later_only", "1995_only"]
    columns = {"SIZE": raw["jobs_1999"], "DENSITY": raw["population_1999"] / raw["area_km2"], "area": raw["area_km2"]}
    rows = pd.DataFrame(
        columns
        | {"y": raw["jobs_2006"] - raw["jobs_1999"], "group": pd.Categorical(raw["zoning"], zones, ordered=True)}
    )
    rows = rows.dropna().query("SIZE < 500 and DENSITY < 1000")
    axes = {"SIZE": [5, 20, 60, 150], "DENSITY": [15, 30, 60], "area": [8, 15, 25], "group": zones}
    return rows.assign(changed=1 * (rows["y"] != 0)), pd.MultiIndex.from_product(axes.values(), names=axes).to_frame(
        index=False
    )


DATA = {"standin": stand_in, "communes": communes}


def sample(rows, family):
    return rows[rows["y"] != 0] if family == "gaussian" else rows


if __name__ == "__main__":
    import replic

    outputs = {}
    for name, (source, family, formula) in CASES.items():
        rows, points = DATA[source]()
        rows = sample(rows, family)
        with tempfile.TemporaryDirectory() as folder:
            rows.to_csv(Path(folder, "rows.csv"))
            points.to_csv(Path(folder, "points.csv"))
            levels = ",".join(rows["group"].cat.categories)
            subprocess.run(
                ["Rscript", Path(__file__).with_name("additive_mgcv.R"), folder, family, formula, levels], check=True
            )
            outputs[name] = {
                key: np.loadtxt(Path(folder, key)).tolist() for key in ("edf", "terms", "fit", "error", "spread")
            }
            ours = replic.fit_gam(rows, formula, family=family)
            gaps = (ours.predict()["estimate"] - np.loadtxt(Path(folder, "fitted"))).abs() / outputs[name]["spread"]
        print(
            f"{name}: edf {ours.degrees_of_freedom:.3f} against {outputs[name]['edf']:.3f}; "
            f"largest gap in all rows {gaps.max():.3%} of the s.d."
        )
    Path(__file__).with_name("additive_mgcv.json.gz").write_bytes(gzip.compress(json.dumps(outputs).encode(), mtime=0))
