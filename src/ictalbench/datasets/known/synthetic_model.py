"""The neural-mass model of Wendling et al. (2002), Eur. J. Neurosci. 15, 1499-1508."""

import math

import numpy as np

from ictalbench.arrays import Floats
from ictalbench.compiled import kernel

#: The five postsynaptic potentials and their derivatives.
STATE_SIZE = 10

_LEAST_STEPS_PER_SECOND = 1000
_INPUT_MEAN, _INPUT_SD = 90.0, 30.0  # pulses a second
_INPUT_RATE = 256.0  # white noise has that SD only at one rate, in Hz


def steps_per_sample(sampling_rate: float) -> int:
    """Enough Euler steps for the fast inhibition, whose time constant is 2 ms."""
    return math.ceil(_LEAST_STEPS_PER_SECOND / sampling_rate)


def field_potential(
    state: Floats, gains: Floats, noise: Floats, sampling_rate: float, tempo: float = 1.0
) -> Floats:
    """The pyramidal cells' potential y1 - y2 - y3 in mV, one value for each of `noise`.

    Each potential obeys y'' = K k u - 2 k y' - k² y for its input u, with the rates k = 100, 50
    and 500 a second and the `gains` K = (A, B, G) in mV for excitation, slow and fast inhibition.
    Potentials become firing rates by S(v) = 5 / (1 + exp(0.56 (6 - v))). `noise` is standard
    normal, `tempo` speeds up the model's time, and `state` is advanced in place.
    """
    steps = steps_per_sample(sampling_rate)
    drive = _INPUT_MEAN + _INPUT_SD * math.sqrt(sampling_rate / _INPUT_RATE) * noise
    return _integrate(state, gains[0], gains[1], gains[2], drive, tempo / sampling_rate, steps)


@kernel(inline="always")
def _firing(potential: float) -> float:
    return 5.0 / (1.0 + math.exp(0.56 * (6.0 - potential)))


@kernel()
def _integrate(
    state: Floats,
    excitation: float,
    slow: float,
    fast: float,
    drive: Floats,
    interval: float,
    steps: int,
) -> Floats:
    a, b, g, c = 100.0, 50.0, 500.0, 135.0
    dt = interval / steps
    y0, y1, y2, y3, y4 = state[0], state[1], state[2], state[3], state[4]
    v0, v1, v2, v3, v4 = state[5], state[6], state[7], state[8], state[9]
    output = np.empty(len(drive))
    for sample in range(len(drive)):
        total = 0.0
        for _ in range(steps):
            pyramidal = _firing(y1 - y2 - y3)
            excited = drive[sample] + 0.8 * c * _firing(c * y0)
            slowed = _firing(0.25 * c * y0)
            quick = 0.8 * c * _firing(0.3 * c * y0 - 0.1 * c * y4)
            y0, v0 = y0 + dt * v0, v0 + dt * a * (excitation * pyramidal - 2 * v0 - a * y0)
            y1, v1 = y1 + dt * v1, v1 + dt * a * (excitation * excited - 2 * v1 - a * y1)
            y2, v2 = y2 + dt * v2, v2 + dt * b * (slow * 0.25 * c * slowed - 2 * v2 - b * y2)
            y3, v3 = y3 + dt * v3, v3 + dt * g * (fast * quick - 2 * v3 - g * y3)
            y4, v4 = y4 + dt * v4, v4 + dt * b * (slow * slowed - 2 * v4 - b * y4)
            total += y1 - y2 - y3
        output[sample] = total / steps
    state[0], state[1], state[2], state[3], state[4] = y0, y1, y2, y3, y4
    state[5], state[6], state[7], state[8], state[9] = v0, v1, v2, v3, v4
    return output


@kernel()
def coloured_noise(white: Floats, last: Floats, memory: float) -> Floats:
    """Rows of x[t] = memory x[t-1] + sqrt(1 - memory²) white[t]; `last` carries x on, in place."""
    output = np.empty(white.shape)
    fresh = math.sqrt(1.0 - memory * memory)
    for sample in range(white.shape[1]):
        for row in range(white.shape[0]):
            last[row] = memory * last[row] + fresh * white[row, sample]
            output[row, sample] = last[row]
    return output
