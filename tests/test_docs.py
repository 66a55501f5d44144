import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from replic.audit.claims import check
from replic.cli.main import app
from replic.data.sources import BUNDLED
from replic.studies.custom import narrative, prepare, tables
from replic.studies.custom.file import load_study

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.filterwarnings("default::replic.ReplicWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_resolve(page):
    text = page.read_text()
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_the_study_file_in_the_docs_gives_its_published_number(tmp_path):
    file = tmp_path / "training.yaml"
    file.write_text(re.search(r"```yaml\n(.*?)```", (ROOT / "docs/study-files.md").read_text(), re.DOTALL)[1])
    study = load_study(file).model_dump(exclude_defaults=True)
    rows = prepare.clean(BUNDLED["nsw"].path, {}, study["steps"])["rows"]
    cells = tables.estimate(rows, "main", study["estimates"]["main"], False, 1, False)["cells"].frame()
    assert check(narrative.published(file), cells.assign(exhibit="main"), "training")["verdict"].tolist() == [
        "reproduced"
    ]


CALLS = re.findall(r"`([a-z-]+) (--[^`]*)` \|$", (ROOT / "docs/from-r-and-stata.md").read_text(), re.MULTILINE)


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
@pytest.mark.parametrize(("method", "options"), CALLS)
def test_the_calls_beside_r_and_stata_run(tmp_path, method, options):
    rng = np.random.default_rng(1)
    data = pd.DataFrame({"id": np.arange(600) // 2, "t": np.arange(600) % 2 + 1, "z": rng.integers(2, size=600)})
    data = data.assign(g=data["id"] % 2 * 2, x=rng.normal(size=600), r=rng.normal(size=600), y=rng.gamma(4, size=600))
    data.loc[:99, "y"] = data["y"].shift(1).where(data["t"] == 2, data["y"])
    data.assign(d=(data["z"] + rng.normal(size=600) > 0.5) * 1).to_csv(tmp_path / "d.csv", index=False)
    done = CliRunner().invoke(app, ["estimate", method, str(tmp_path / "d.csv"), *shlex.split(options), "--draws", "0"])
    assert done.exit_code == 0, done.output or done.exception
    assert "estimate" in done.output
