"""Slow, literal versions of the mathematics. They share no code with the package."""

import itertools

import numpy as np
from scipy.linalg import expm


def transition(u, lambda_f, gap):
    lambda_n = lambda_f * (1 - u) / u
    return expm(gap * np.array([[-lambda_f, lambda_f], [lambda_n, -lambda_n]]))


def sequences(n):
    return np.array(list(itertools.product([0, 1], repeat=n)))


def state_probabilities(u, lambda_f, times):
    """The probability of each of the 2^N sequences of true states."""
    states = sequences(len(times))
    probability = np.where(states[:, 0], u, 1 - u)
    for i, gap in enumerate(np.diff(times)):
        probability = probability * transition(u, lambda_f, gap)[states[:, i], states[:, i + 1]]
    return probability


def likelihood(u, lambda_f, z, times, p_f=0.0, p_m=0.0):
    """The probability of readings `z` (one record or a batch), summed over all 2^N state sequences."""
    states, z = sequences(len(times)), np.asarray(z, float)[..., None, :]
    reads_busy = np.where(states, 1 - p_m, p_f)
    misreading = np.where(np.isnan(z), 1, np.where(z == 1, reads_busy, 1 - reads_busy)).prod(axis=-1)
    return misreading @ state_probabilities(u, lambda_f, times)


def forward(u, lambda_f, z, times, p_f=0.0, p_m=0.0):
    """The log-likelihood by the plain forward recursion, one sample at a time."""
    belief, total = np.array([1 - u, u]), 0.0
    for reading, gap in zip(z, np.diff(times, prepend=times[0]), strict=True):
        belief = belief - np.expm1(-lambda_f * gap / u) * (np.array([1 - u, u]) - belief)
        if not np.isnan(reading):
            belief = belief * ([p_f, 1 - p_m] if reading else [1 - p_f, p_m])
            total += np.log(belief.sum())
            belief /= belief.sum()
    return total
