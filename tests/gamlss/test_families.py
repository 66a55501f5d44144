import numpy as np
import pytest
from scipy import integrate, special

from replic.core.gamma import log_gamma_derivatives
from replic.core.jet import Jet
from replic.gamlss.families.base import REAL
from replic.gamlss.families.registry import FAMILIES
from replic.gamlss.links import LINKS
from replic.gamlss.measures import Measures

VALUES = {"mu": 2.0, "sigma": 0.6, "nu": 1.4, "tau": 1.7, "zero": 0.3}
SPECIAL = {"beta": {"mu": 0.4, "sigma": 0.35}, "bernoulli": {"mu": 0.3}, "student_t": {"nu": 5.0}}


def parameters(name):
    steep = {"sigma": 3.0} if name.endswith(("gb2", "dagum", "maddala", "weibull")) else {}
    values = VALUES | steep | SPECIAL.get(name, {})
    return [np.array([values[key]]) for key in FAMILIES[name].links]


def expectation(name, function, upper=np.inf):
    """By summing or integrating the density alone."""
    family, theta = FAMILIES[name], parameters(name)

    def weighted(y):
        with np.errstate(all="ignore"):
            return function(y) * np.exp(family.log_density(np.array([y], dtype=float), theta))[0]

    if family.discrete:
        return sum(weighted(y) for y in range(2 if name == "bernoulli" else 120) if y <= upper)
    lower, upper = -np.inf if family.support is REAL else 0, min(upper, 1 if name == "beta" else np.inf)
    return integrate.quad(weighted, lower, upper, epsabs=1e-11)[0] + (weighted(0.0) if "zero" in name else 0)


@pytest.mark.parametrize("name", FAMILIES)
def test_measures_match_quadrature(name):
    family, theta = FAMILIES[name], parameters(name)
    mean = expectation(name, lambda y: y)
    expected = {"mean": mean, "variance": expectation(name, lambda y: (y - mean) ** 2)}
    expected["vulnerability"] = expectation(name, lambda y: 1, upper=0.7)
    if family.support is not REAL:
        expected["theil"] = expectation(name, lambda y: special.xlogy(y / mean, y / mean))
        expected["atkinson_0.5"] = 1 - expectation(name, np.sqrt) ** 2 / mean
        ranks = expectation(name, lambda y: y * (family.cdf(y, theta) + family.below(y, theta))[0])
        expected["gini"] = ranks / mean - 1
        has_zeros = family.discrete or "zero" in name
        expected["atkinson_1"] = 1 if has_zeros else 1 - np.exp(expectation(name, np.log)) / mean
        expected["atkinson_2"] = 1 if has_zeros else 1 - 1 / expectation(name, lambda y: 1 / y) / mean
    np.testing.assert_allclose(Measures(family, list(expected), 0.7)(theta)[0], list(expected.values()), rtol=1e-6)


@pytest.mark.parametrize("name", FAMILIES)
def test_quantile_inverts_the_cdf(name):
    family, theta, levels = FAMILIES[name], parameters(name), np.linspace(0.01, 0.99, 23)
    found = family.quantile(levels, theta)
    with np.errstate(divide="ignore"):
        assert (family.below(found, theta) <= levels + 1e-9).all()
        assert (family.cdf(found, theta) >= levels - 1e-9).all()


@pytest.mark.parametrize("name", FAMILIES)
def test_derivatives_match_finite_differences(name):
    family = FAMILIES[name]
    y, links = family.quantile(np.linspace(0.05, 0.95, 7), parameters(name)), [LINKS[k] for k in family.links.values()]
    point = np.array([link.predictor(value.repeat(7)) for link, value in zip(links, parameters(name), strict=True)])

    def differentiate(at):
        return family.log_density(y, [link.parameter(Jet.variable(at[k], k)) for k, link in enumerate(links)])

    for jet in filter(None, [differentiate(point), family.derivatives(y, point)]):
        np.testing.assert_allclose(jet.value, family.log_density(y, parameters(name)), atol=1e-11)
        for m, shift in enumerate(np.eye(len(links))[:, :, None] * 1e-5):
            up, down = differentiate(point + shift), differentiate(point - shift)
            np.testing.assert_allclose(jet.first[m], (up.value - down.value) / 2e-5, atol=1e-7)
            for k in range(m + 1):
                np.testing.assert_allclose(jet.second.get((k, m), 0), (up.first[k] - down.first[k]) / 2e-5, atol=1e-6)


@pytest.mark.parametrize(("tau", "exist"), [(1.5, [1, 1, 1]), (0.9, [1, 0, 1]), (0.4, [0, 0, 0])])
def test_a_moment_that_does_not_exist_is_missing(tau, exist):
    found = Measures(FAMILIES["singh_maddala"], ["mean", "variance", "gini"], 1)([np.array([v]) for v in (1, 2, tau)])
    assert np.isfinite(found[0]).tolist() == exist


def test_log_gamma_matches_scipy():
    x = np.geomspace(1e-6, 1e9, 200)
    expected = [special.gammaln(x), special.digamma(x), special.polygamma(1, x)]
    np.testing.assert_allclose(log_gamma_derivatives(x), expected, rtol=1e-12, atol=1e-12)
