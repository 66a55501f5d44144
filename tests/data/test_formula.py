import numpy as np
import pandas as pd
import pytest

from replic import InputError
from replic.data.formula import parse_model, parse_terms

DATA = pd.DataFrame(
    {"x": [1.0, 2, 3, 4], "âge moyen": [2.0, 4, 8, 16], "g": list("abab"), "n": ["1", "2", "oops", "4"]}
)


def test_transforms_and_awkward_names():
    design = parse_terms("np.log(x) + log2(`âge moyen`) + g - 1").design(DATA)
    np.testing.assert_allclose(design.matrix[:, :2], np.c_[np.log([1, 2, 3, 4]), [1, 2, 3, 4]])


@pytest.mark.parametrize("term", ["open('made', 'w')", "I(x.__class__)", "np.save('made', x)", "I([a for a in x])"])
def test_a_formula_runs_no_other_code(term):
    with pytest.raises(InputError, match=r"cannot call|not allowed"):
        parse_model(f"x ~ {term}")


def test_a_stray_word_does_not_make_a_factor():
    with pytest.raises(InputError, match="'n' holds numbers, but also 'oops'"):
        parse_terms("n").design(DATA)
    assert parse_terms("C(n)").design(DATA).matrix.shape == (4, 4)


@pytest.mark.parametrize("term", ["g", "C(g)"])
def test_an_unseen_level_is_refused(term):
    with pytest.raises(InputError, match="never saw"):
        parse_terms(term).design(DATA).on(pd.DataFrame({"g": ["c"]}))


def test_an_undefined_transform_is_named():
    with pytest.raises(InputError, match=r"log\(x - 2\) is infinite or undefined in 2 rows"):
        parse_terms("log(x - 2)").design(DATA)
