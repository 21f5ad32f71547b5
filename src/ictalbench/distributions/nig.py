"""The normal inverse Gaussian (NIG) law and its estimators.

With q = sqrt(delta² + (x - mu)²) and zeta = delta sqrt(alpha² - beta²), the density is

    alpha delta K1(alpha q) exp(zeta + beta (x - mu)) / (pi q)        (Barndorff-Nielsen 1997).

A NIG law has surplus = excess kurtosis - 5/3 skewness² > 0. As the surplus tends to 0 the law
tends to an inverse Gaussian, or to a Gaussian if it is symmetric, and alpha to infinity.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import k0e, k1e

from ictalbench.arrays import Floats

LEAST_SURPLUS = 1e-3  # far below the sampling error of a kurtosis, sqrt(24 / samples)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_CELL_WIDTH = 0.08
_COMPLEX_STEP = 1e-30


def nig_log_pdf(x: ArrayLike, alpha: float, beta: float, mu: float, delta: float) -> Floats:
    # In w = asinh((x - mu) / delta), the exponent's large terms cancel on paper.
    z = (np.asarray(x, dtype=np.float64) - mu) / delta
    zeta, peak = _shape(alpha, beta, delta)
    cosh = np.hypot(1, z)
    with np.errstate(divide="ignore", over="ignore"):
        exponent = -2 * zeta * np.sinh((np.arcsinh(z) - peak) / 2) ** 2
        return np.log(alpha / np.pi * k1e(alpha * delta * cosh) / cosh) + exponent


def nig_cdf(x: ArrayLike, alpha: float, beta: float, mu: float, delta: float) -> Floats:
    """By Gauss-Legendre panels in w = asinh((x - mu) / delta), where the density is a bump."""
    zeta, peak = _shape(alpha, beta, delta)
    reach = 2 * math.asinh(math.sqrt(20 / zeta))  # where the exponent is -40
    w = np.arcsinh((np.asarray(x, dtype=np.float64) - mu) / delta)
    ends = np.clip(w - peak, -reach, reach)
    edges = np.union1d(np.linspace(-reach, reach, 129), ends)  # NaN sorts last, and stays NaN
    halves = np.diff(edges) / 2
    v = (edges[:-1] + halves)[:, None] + halves[:, None] * _NODES
    density = k1e(alpha * delta * np.cosh(v + peak)) * np.exp(-2 * zeta * np.sinh(v / 2) ** 2)
    masses = alpha * delta / np.pi * halves * (density @ _WEIGHTS)
    return np.minimum(np.append(0, masses.cumsum()), 1)[np.searchsorted(edges, ends)]


def nig_by_cumulants(x: Floats) -> tuple[float, ...] | None:
    """(alpha, beta, mu, delta) with the sample's first four cumulants, if there is such a law."""
    z = (x - x.mean()) / x.std()
    skewness, surplus = _skewness_and_surplus(z)
    return _rescale(_from_moments(1.0, skewness, surplus), x) if surplus > 0 else None


def nig_by_plain_kurtosis(x: Floats) -> tuple[float, ...] | None:
    """`nig_by_cumulants`, with the kurtosis where the excess kurtosis belongs.

    The law's tails come out too heavy. It serves only to compare with work that fitted so.
    """
    skewness, surplus = _skewness_and_surplus((x - x.mean()) / x.std())
    return _rescale(_from_moments(1.0, skewness, surplus + 3), x) if surplus + 3 > 0 else None


def nig_by_likelihood(x: Floats) -> tuple[float, ...] | None:
    """(alpha, beta, mu, delta) of greatest likelihood among laws with a surplus of 0.001 or more.

    For light tails the likelihood rises for ever as alpha grows. The search runs over the SD,
    skewness and surplus instead, where that limit is an ordinary bound; the fitted mean is the
    sample's, by the likelihood equation of beta. There is no fit if half of the samples are
    equal, for then the likelihood has no maximum.
    """
    from scipy.optimize import minimize

    z = (x - x.mean()) / x.std()
    skewness, surplus = _skewness_and_surplus(z)
    side = math.copysign(1, skewness)  # searching on one side makes mirrored fits exact
    ordered = np.sort(side * z)
    half = (len(z) + 1) // 2
    if (ordered[half - 1 :] == ordered[: len(z) - half + 1]).any():
        return None
    search = minimize(
        _cost,
        [0.0, 0.0, math.log1p(min(max(surplus, LEAST_SURPLUS), 10))],
        args=_condense(ordered),
        jac=True,
        method="SLSQP",
        bounds=[(-10, 10), (-12, 12), (math.log1p(LEAST_SURPLUS), 25)],
        options={"ftol": 1e-11, "maxiter": 500},
    )
    if not search.success:
        return None
    alpha, beta, mu, delta = _from_coordinates(search.x)
    return _rescale((alpha, side * beta, side * mu, delta), x)


def _shape(alpha: float, beta: float, delta: float) -> tuple[float, float]:
    return delta * math.sqrt((alpha - beta) * (alpha + beta)), math.atanh(beta / alpha)


def _skewness_and_surplus(z: Floats) -> tuple[float, float]:
    squares = z * z
    skewness = float(squares @ z) / len(z)
    return skewness, float(squares @ squares) / len(z) - 3 - 5 / 3 * skewness**2


def _from_moments(sd: Any, skewness: Any, surplus: Any) -> tuple[Any, ...]:
    """The parameters of the law with mean 0; the arguments may be complex arrays."""
    zeta = 3 / (surplus + skewness**2 / 3)
    root, flatness = zeta**0.5, surplus * zeta / 3  # flatness is 1 - rho², without cancellation
    rho, alpha = skewness * root / 3, root / (sd * flatness)
    return alpha, alpha * rho, -rho * root * sd, sd * root * flatness**0.5


def _from_coordinates(point: Any) -> tuple[Any, ...]:
    return _from_moments(np.exp(point[0]), np.sinh(point[1]), np.expm1(point[2]))


def _rescale(standard: tuple[float, ...], x: Floats) -> tuple[float, ...]:
    alpha, beta, mu, delta = standard
    sd = float(x.std())
    return alpha / sd, beta / sd, float(x.mean()) + mu * sd, delta * sd


def _cost(point: Floats, z: Floats, weights: Floats) -> tuple[float, Floats]:
    """The negative mean log-likelihood of a sample with mean 0, and its gradient."""
    # A complex step gives the parameters and their derivatives by the coordinates at once.
    stepped = np.array(_from_coordinates(point[:, None] + 1j * _COMPLEX_STEP * np.eye(3)))
    alpha, beta, mu, delta = stepped[:, 0].real.tolist()
    gamma = math.sqrt((alpha - beta) * (alpha + beta))
    y = z - mu
    q = np.hypot(delta, y)
    bessel = k1e(alpha * q)
    ratio = k0e(alpha * q) / bessel
    pull = weights * (alpha * ratio + 2 / q) / q
    likelihood = math.log(alpha * delta / math.pi) + delta * gamma - beta * mu
    likelihood += weights @ (np.log(bessel / q) - alpha * q)
    score = [
        delta * alpha / gamma - weights @ (q * ratio),
        0.0,  # beta's equation is that of the mean
        pull @ y - beta,
        1 / delta + gamma - delta * pull.sum(),
    ]
    return -likelihood, -(score @ stepped.imag) / _COMPLEX_STEP


def _condense(ordered: Floats) -> tuple[Floats, Floats]:
    """A few weighted points over which a smooth function has the same mean as over the sample.

    Each narrow cell of the sorted sample is replaced by the two points that have its first three
    moments (a Gauss rule). Cells widen towards the tails, and the extremes stay as they are.
    """
    count = len(ordered)
    median = ordered[count // 2]
    scale = ordered[3 * count // 4] - ordered[count // 4]
    cells = np.floor(np.arcsinh((ordered - median) / (scale / 4)) / _CELL_WIDTH)
    starts = np.union1d(np.flatnonzero(np.diff(cells)) + 1, [0, 1, count - 1])
    sizes = np.diff(starts, append=count)
    means = np.add.reduceat(ordered, starts) / sizes
    deviations = ordered - np.repeat(means, sizes)
    second = np.add.reduceat(deviations**2, starts) / sizes
    third = np.add.reduceat(deviations**2 * deviations, starts) / sizes
    middle = np.divide(third, 2 * second, out=np.zeros_like(third), where=second > 0)
    gap = np.sqrt(second + middle**2)
    tilt = np.divide(middle, gap, out=np.zeros_like(gap), where=gap > 0)
    points = np.concatenate([means + middle - gap, means + middle + gap])
    return points, np.concatenate([sizes * (1 + tilt), sizes * (1 - tilt)]) / (2 * count)
