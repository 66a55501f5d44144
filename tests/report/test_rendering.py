import pandas as pd

from replic.audit.claims import check
from replic.report import pdf
from replic.report.latex import to_latex
from replic.report.page import render
from replic.report.section import Section, Shown
from replic.report.tables import Table

HOSTILE = r"#panic() [<script>50% & \input{x}_$"


def table():
    made = Table(HOSTILE, stub=HOSTILE, note=HOSTILE, data="simulated")
    made.add(HOSTILE, HOSTILE, -1.23456)
    made.add(HOSTILE, HOSTILE, 0.5, statistic="std_error")
    return made


def test_latex_keeps_text_as_text_and_labels_simulated_data():
    text = to_latex(table())
    assert r"\input" not in text
    assert r"50\% \& \textbackslash{}input\{x\}\_\$ & $-$1.235" in text
    assert "SIMULATED" in text


def test_the_page_keeps_text_as_text_and_shows_both_values(tmp_path):
    cells = table().frame().assign(study="s", exhibit="t")
    published = pd.DataFrame(
        [{"paper": "", "exhibit": "t", "claim": cells["claim"][0], "published": "-1.30", "note": HOSTILE}]
    )
    texts = dict.fromkeys(["title", "paper", "question", "data"], HOSTILE)
    section = Section(study="s", method=[], ledger=[], findings=[], exhibits=[Shown(name="t")], **texts)
    (tmp_path / "settings.json").write_text('{"preset": "full"}')
    content = ([section], cells, check(published, cells, "s"), [], tmp_path / "settings.json")
    assert pdf.render(*content).startswith(b"%PDF")
    page = render(*content)
    assert "<script>" not in page
    assert page.index("−1.30") < page.index("−1.235")
