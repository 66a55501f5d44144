from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri
from threadpoolctl import threadpool_limits

from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.schemes import Cluster, Multiplier, Pairs, Parametric, Stratified
from replic.core.least_squares import LeastSquares

RANDOM = np.random.default_rng(0)
GROUPS = RANDOM.permutation(np.arange(600) % 30)
REGRESSION = LeastSquares(RANDOM.normal(size=(600, 6)), RANDOM.normal(size=600))
SCHEMES = [Pairs(600), Cluster(GROUPS), Stratified(GROUPS), Multiplier(600), Cluster(GROUPS, Multiplier(30))]


@pytest.mark.parametrize("scheme", SCHEMES)
@given(cuts=st.sets(st.integers(1, 299), max_size=4), threads=st.integers(1, 8))
def test_draws_are_identical_for_any_chunking_and_thread_count(scheme, cuts, threads):
    bootstrap = Bootstrap(scheme, 7, "test")
    with threadpool_limits(threads):
        chunks = [bootstrap.run(REGRESSION.fit, range(*ends)) for ends in pairwise([0, *sorted(cuts), 300])]
    assert np.vstack(chunks).tobytes() == bootstrap.run(REGRESSION.fit, range(400))[:300].tobytes()


def test_seed_and_task_each_change_the_draws():
    first, *others = (Bootstrap(Pairs(50), *key).replicates(range(3)) for key in [(1, "a"), (2, "a"), (1, "b")])
    assert not any(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize(
    "scheme", [Pairs(600), *(Multiplier(600, law) for law in ("exponential", "rademacher", "normal"))]
)
def test_the_spread_of_a_mean_is_its_standard_error(scheme):
    values = REGRESSION.outcome
    draws = Bootstrap(scheme, 1, "mean").run(lambda w: (w @ values / w.sum(1))[:, None], range(4000))
    assert draws.std() == pytest.approx(values.std() / np.sqrt(600), rel=0.04)


def test_clusters_are_drawn_whole_and_strata_keep_their_size():
    members = np.eye(30)[GROUPS]
    clustered = Bootstrap(Cluster(GROUPS), 1, "").replicates(range(20))
    assert np.array_equal(clustered, (clustered @ members / 20)[:, GROUPS])
    assert (clustered.sum(axis=1) == 600).all()
    stratified = Bootstrap(Stratified(GROUPS), 1, "").replicates(range(2000))
    assert (stratified @ members == 20).all()
    np.testing.assert_allclose(stratified.mean(axis=0), 1, atol=0.1)


def test_parametric_draws_follow_the_given_law():
    draws = Bootstrap(Parametric(2, lambda u: 5 + ndtri(u) * [1, 3]), 1, "").run(lambda values: values, range(8000))
    np.testing.assert_allclose([draws.mean(axis=0), draws.std(axis=0)], [[5, 5], [1, 3]], rtol=0.03)


def test_a_progress_bar_shows_on_a_terminal_only(capsys, monkeypatch):
    bootstrap = Bootstrap(Pairs(600), 1, "")
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    bootstrap.run(REGRESSION.fit, range(10), progress=True)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    bootstrap.run(REGRESSION.fit, range(10), progress=True)
    assert "Bootstrap" in capsys.readouterr().err
