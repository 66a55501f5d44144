"""Maximises a smooth log-likelihood by safeguarded Newton steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from replic.core.arrays import FloatArray

Evaluation = tuple[float, FloatArray, FloatArray]
"""The log-likelihood, its gradient, and minus its Hessian."""

# The decrement is the squared length of a step in standard errors. The error after the step is about its square.
_DECREMENT = 1e-8
_STALLED = 1e-4


@dataclass(frozen=True)
class Optimum:
    point: FloatArray
    converged: bool
    steps: int
    last_step: FloatArray


def maximise(
    evaluate: Callable[[FloatArray], Evaluation],
    start: FloatArray,
    max_steps: int,
    shrink: Callable[[FloatArray], float] = lambda step: 1.0,
) -> Optimum:
    """``shrink`` gives the largest share of a step that is safe to try."""
    point, step, current = start, np.zeros_like(start), evaluate(start)
    if not _is_finite(current):
        return Optimum(point, False, 0, step)
    for count in range(1, max_steps + 1):
        value, gradient, information = current
        step, concave = _ascent(gradient, information)
        decrement = step @ gradient
        if decrement < _DECREMENT:
            return Optimum(point + step, concave, count, step)
        share = shrink(step)
        for _ in range(30):
            current = evaluate(point + share * step)
            if _is_finite(current) and current[0] >= value + 1e-4 * share * decrement - 1e-14 * abs(value):
                break
            share /= 2
        else:
            # Rounding in the likelihood hides any further gain.
            return Optimum(point, bool(decrement < _STALLED), count, step)
        point = point + share * step
    return Optimum(point, False, max_steps, step)


def _is_finite(evaluation: Evaluation) -> bool:
    return bool(np.isfinite(evaluation[0]) and np.isfinite(evaluation[1].sum() + evaluation[2].sum()))


def _ascent(gradient: FloatArray, information: FloatArray) -> tuple[FloatArray, bool]:
    """Newton's step; where the surface is not concave, the step with each curvature replaced by its size."""
    _, step, failed = lapack.dposv(information, gradient)
    if not failed:
        return step, True
    scale = np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-300))
    curvatures, axes = np.linalg.eigh(information / np.outer(scale, scale))
    sizes = np.maximum(np.abs(curvatures), 1e-8 * np.abs(curvatures).max() + 1e-300)
    return axes @ (axes.T @ (gradient / scale) / sizes) / scale, bool(curvatures[0] > -1e-6)
