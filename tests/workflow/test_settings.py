from pathlib import Path

import pytest

from replic import InputError
from replic.workflow.dependencies import source_files
from replic.workflow.settings import Settings, load_settings


def test_the_shipped_file_states_the_defaults(root):
    assert load_settings(root / "config", {}) == Settings()


def test_the_command_line_beats_the_preset(root):
    wage = load_settings(root / "config", {"preset": "quick", "wage": {"draws": "7"}}).wage
    assert (wage.draws, wage.simulation_samples) == (7, 40)


@pytest.mark.parametrize(
    ("given", "message"),
    [({"wage": {"drws": 5}}, "'wage.draws'"), ({"wage": {"draws": -1}}, "wage.draws")],
)
def test_a_bad_setting_is_named(root, given, message):
    with pytest.raises(InputError, match=message):
        load_settings(root / "config", given)


def test_estimates_depend_on_numerics_and_not_on_drawing_code():
    estimate, figure = (
        {Path(p).name for p in source_files(f"studies.wage.{s}")} for s in ("estimate.fit", "figures.figure_2")
    )
    assert "binary.py" in estimate - figure
    assert "theme.py" in figure - estimate
