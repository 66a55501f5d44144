"""The classic designs' part of the report."""

import pandas as pd

from replic.report.section import Finding, Section, Shown
from replic.report.tables import number

_SHOWN = {
    "dehejia_wahba": "",
    "experiment_quantiles": "The NSW experiment's effect by quantile",
    "balance": "Balance against CPS-1, before and after matching on the score",
    "support": "Common support against CPS-1",
    "card": "",
    "abadie": "",
    "complier_distributions": "The assets of those who join a 401(k) plan when it is offered",
    "abadie_angrist_imbens": "",
    "training_quantiles": "JTPA training, with and without the instrument",
    "angrist_lavy": "",
    "class_size": "Class size falls where enrolment passes a multiple of 40",
    "senate": "",
    "discontinuity": "Winning a Senate seat, and the next vote for it",
    "bandwidths": "That effect by bandwidth",
    "card_krueger": "",
    "minimum_wage": "Employment before and after New Jersey's minimum wage rose",
    "other_estimators": "",
    "known_truths": "",
    "marginal_effects": "Marginal treatment effects by local IV",
}


def section(ledger: pd.DataFrame, audit: pd.DataFrame, truths: pd.DataFrame, dehejia_wahba: pd.DataFrame) -> Section:
    checked, points = audit[audit["verdict"] != "not checked"], truths[truths["term"] != "marginal_effect"]
    trained = dehejia_wahba.set_index(["column", "row"])["estimate"]
    folded = ("support", "other_estimators", "known_truths")
    return Section(
        study="designs",
        title="The classic designs",
        paper="Llull, Econometric Methods for Policy Evaluation; each design is audited on the study that made it "
        "known.",
        question="Do the textbook estimators, as built here, give the numbers of the papers that introduced them?",
        method=[
            "Experiments, matching, instruments, discontinuities and difference-in-differences are each run with their "
            "paper's specification. Methods that have no public data to be audited on are run on a simulated sample "
            "whose truth is known."
        ],
        data="Each paper's own public data; `replic data list` gives the sources.",
        warning="Some of this study's data files are absent, so their published numbers are not checked. Get them "
        "with: replic data fetch" * bool((audit["data"] == "absent").any()),
        ledger=ledger.to_dict("records"),
        findings=[
            Finding(
                title="The canonical numbers.",
                text=f"Of the {len(checked)} that were checked, {(checked['verdict'] != 'differs').sum()} are "
                f"reproduced or close.",
                exhibit="card",
            ),
            Finding(
                title="Dehejia and Wahba's observational estimates do not come out.",
                text=f"Their stated specifications give {number(trained['Adjusted', 'PSID-1'], 0)} and "
                f"{number(trained['Adjusted', 'CPS-1'], 0)} dollars by regression, and "
                f"{number(trained['Matched on the score', 'PSID-1'], 0)} and "
                f"{number(trained['Matched on the score', 'CPS-1'], 0)} by matching, where the experiment gives "
                f"{number(trained['Unadjusted', 'NSW'], 0)}.",
                exhibit="dehejia_wahba",
            ),
            Finding(
                title="On simulated data.",
                text=f"The 95% intervals of {points['method'].nunique()} further methods hold "
                f"{points['truth'].between(points['conf_low'], points['conf_high']).sum()} of {len(points)} true "
                f"values.",
                exhibit="known_truths",
            ),
        ],
        exhibits=[
            Shown(name=name, title=title, simulated=name == "marginal_effects", folded=name in folded)
            for name, title in _SHOWN.items()
        ],
    )
