"""Random numbers that depend on the seed, the task and the draw number alone."""

import hashlib

import numpy as np

from replic.core.arrays import FloatArray


def _bit_generator(seed: int, task: str) -> np.random.PCG64:
    digest = hashlib.sha256(f"{seed}/{task}".encode()).digest()
    return np.random.PCG64(int.from_bytes(digest, "little"))


def uniforms(seed: int, task: str, draws: range, width: int) -> FloatArray:
    """A row of ``width`` uniforms on [0, 1) per draw. Draw d owns positions d * width onwards of the task's stream."""
    stream = _bit_generator(seed, task).advance(draws.start * width)
    return np.random.Generator(stream).random((len(draws), width))


def generator(seed: int, task: str, draw: int = 0) -> np.random.Generator:
    """A generator of its own for one simulated sample."""
    return np.random.Generator(_bit_generator(seed, f"{task}#{draw}"))
