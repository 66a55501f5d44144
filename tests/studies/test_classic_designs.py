import numpy as np
import pandas as pd
import pytest

import replic
from replic.audit.claims import check
from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.schemes import Pairs
from replic.core.binary import BinaryRegression
from replic.core.links import LINKS
from replic.data.formula import parse_terms
from replic.studies.designs import estimate, prepare, tables


@pytest.fixture
def differing(root):
    published = pd.read_csv(root / "config/published/designs.csv", dtype=str, keep_default_na=False)

    def audit(results):
        names = [name for name in results if name in set(published["exhibit"])]
        cells = pd.concat(getattr(tables, name)(results[name]).frame().assign(exhibit=name) for name in names)
        found = check(published[published["exhibit"].isin(names)], cells, "designs")
        return found.query("verdict == 'differs' and not claim.str.endswith('std_error')")["claim"].tolist()

    return audit


def test_the_bundled_studies_come_out(differing):
    elections = replic.load_data("senate").dropna(subset="vote")
    results = estimate.instruments(replic.load_data("card"), replic.load_data("k401k"), 0, 0) | estimate.incumbency(
        elections
    )
    assert differing(results) == []


def test_the_external_studies_come_out_but_for_the_known_cells(differing, external):
    classes = prepare.classes(external("grade5"), external("grade4"))
    results = {
        "abadie_angrist_imbens": estimate.job_training(prepare.trainees(external("jtpa"))["rows"]),
        "angrist_lavy": estimate.class_size(classes["rows"]),
        "card_krueger": estimate.minimum_wage(prepare.stores(external("card_krueger"))["rows"]),
    }
    missed = differing(results)
    assert [claim for claim in missed if "Grade 5" not in claim] == ["Women / 2SLS and QTE / 0.25"]
    assert all("enrolment" in claim or "square" in claim for claim in missed if "Grade 5" in claim)


def test_every_refit_of_a_score_with_poor_overlap_solves_its_likelihood_equations():
    men = prepare.men(replic.load_data("lalonde"))["rows"].query("treat == 1 or sample == 'psid'")
    design, treated = parse_terms(estimate.SCORES["psid"]).design(men).matrix, men["treat"].to_numpy() == 1
    counts = Bootstrap(Pairs(len(men)), 1, "overlap").replicates(range(1500))
    coefficients, _ = BinaryRegression(design, treated, LINKS["logit"], np.ones(len(men))).fit(counts)
    scores = counts * (treated - LINKS["logit"].cdf(coefficients @ design.T)) @ design
    assert np.abs(scores / np.linalg.norm(design, axis=0)).max() < 1e-6
