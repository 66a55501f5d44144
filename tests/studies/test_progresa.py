import numpy as np
import pandas as pd
import pytest

from replic import InputError
from replic.audit.verdicts import verdict
from replic.studies.progresa import estimate, prepare, standin
from replic.studies.progresa.names import HEAD, MEASURES, SAMPLES, TABLE_OF, sample_of


def test_the_real_survey_gives_the_papers_samples_and_estimates(external, root):
    cleaned = prepare.clean(external("progresa"))
    published = pd.read_csv(root / "config/published/progresa.csv", dtype=str).set_index(["exhibit", "claim"])[
        "published"
    ]
    for sample, size in zip(SAMPLES, (4248, 10492, 14740), strict=True):
        fit = estimate.Procedure(sample_of(cleaned["households"], sample), cleaned["source"]).fit
        assert fit.observations == size
        for effect in fit.treatment_effects("treated", at=HEAD).itertuples():
            assert (
                verdict(published[f"table_{TABLE_OF[sample]}", f"{MEASURES[effect.term]} / Estimate"], effect.estimate)
                != "differs"
            )


def test_a_file_with_another_checksum_is_read_and_its_true_effects_recovered(tmp_path):
    standin.survey(seed=5).to_stata(tmp_path / "table1.dta", write_index=False)
    cleaned = prepare.clean(tmp_path / "table1.dta")
    assert not cleaned["source"]["known_checksum"][0]
    procedure = estimate.Procedure(cleaned["households"], cleaned["source"])
    truth = [procedure.measures(standin.true_parameters(procedure.contrast.rows.assign(treated=d)))[0] for d in (0, 1)]
    found = procedure.fit.treatment_effects("treated", at=HEAD)
    assert (abs(found["estimate"] - np.diff(truth, axis=0)[0]) < 3 * found["std_error"]).all()


def test_another_file_is_refused(tmp_path):
    pd.DataFrame({"Cind": [1.0]}).to_stata(tmp_path / "table1.dta")
    with pytest.raises(InputError, match="lacks the columns village"):
        prepare.clean(tmp_path / "table1.dta")
