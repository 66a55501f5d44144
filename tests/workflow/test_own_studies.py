import pandas as pd

import replic


def test_the_examples_and_a_new_study_build(cli, root, tmp_path):
    men = replic.load_data("nsw")[["train", "re78"]].rename(columns={"re78": "<b>pay</b> $(id) {x}"})
    men.to_excel(tmp_path / "my men.xlsx", index=False)
    assert cli("new", "my men.xlsx", "mine.yaml", cwd=tmp_path).returncode == 0
    done = cli("run", *sorted((root / "examples").glob("*.yaml")), "mine.yaml", "--quick", cwd=tmp_path)
    assert done.returncode == 0, done.stderr[-3000:]
    assert pd.read_csv(tmp_path / "reports/audit.csv")["verdict"].tolist() == ["reproduced"] * 2
    page = (tmp_path / "reports/index.html").read_text()
    assert "Counties of at least 10,000 people" in page
    assert "&lt;b&gt;pay&lt;/b&gt; $(id) {x}" in page
    assert "<b>pay" not in page
    assert "1.7943" in page
