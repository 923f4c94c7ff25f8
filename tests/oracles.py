"""Slow, literal versions of the mathematics. They share no code with the package."""

import itertools
import math

import numpy as np
from scipy.linalg import eigh, expm
from scipy.stats import chi2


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


def forecasts(u, lambda_f, z, times, p_f, p_m):
    """The probability that each reading after the first is busy, given those before it."""
    busy, found = u, []
    for reading, gap in zip(z, np.diff(times, prepend=times[0]), strict=True):
        busy = u + (busy - u) * math.exp(-lambda_f * gap / u)
        found.append(busy * (1 - p_m) + (1 - busy) * p_f)
        busy = busy * (1 - p_m) / found[-1] if reading else busy * p_m / (1 - found[-1])
    return np.array(found[1:])


def model_check(u, lambda_f, z, times, p_f, p_m, held=None):
    """The p-values of the model check, a group and a lag at a time. `by_lag` is the lags' share of one."""
    times, z = times[~np.isnan(z)], z[~np.isnan(z)].astype(int)
    p = forecasts(u, lambda_f, z, times, p_f, p_m)
    surprise, variance, n, gaps = z[1:] - p, p * (1 - p), len(p), np.diff(times)
    free = {  # as directions in (u, lambda_f)
        None: [(1, 0), (0, 1)],
        "u": [(0, 1)],
        "lambda_f": [(1, 0)],
        "lambda_n": [(1, lambda_f / (u * (1 - u)))],
    }[held]
    slopes = [
        (
            forecasts(u + du, lambda_f + df, z, times, p_f, p_m)
            - forecasts(u - du, lambda_f - df, z, times, p_f, p_m)
        )
        / 2e-5
        for du, df in 1e-5 * np.array(free)
    ]
    information = np.array([[np.sum(one * other / variance) for one in slopes] for other in slopes])

    def by_group(labels):
        """Regress the groups' sums on the slopes that keep over half their information, and test the rest."""
        groups = {}
        for i, label in enumerate(labels):
            groups.setdefault((label, z[i]), []).append(i)
        rows = [
            [column[members].sum() / math.sqrt(variance[members].sum()) for column in (surprise, *slopes)]
            for members in groups.values()
            if variance[members].sum() >= 5
        ]
        if not rows:
            return 1.0
        scores, design = np.array(rows)[:, 0], np.array(rows)[:, 1:]
        shares, mixtures = eigh(design.T @ design, information)
        design = design @ mixtures[:, shares > 0.5]
        shift, _, rank, _ = np.linalg.lstsq(design, scores, rcond=1e-6)
        return chi2.sf(np.sum((scores - design @ shift) ** 2), len(rows) - rank) if len(rows) > rank else 1.0

    ages = [age + 1 for _, run in itertools.groupby(z[:-1]) for age, _ in enumerate(run)]
    past = z[:-1] - z.mean()
    grouped = [
        by_group(past[max(0, i + 1 - width) : i + 1].sum() > 0 for i in range(n))
        for width in (4**k for k in range(1, 12))
        if width <= n / 8
    ]
    grouped.append(by_group(round(math.log2(gap / gaps.mean())) for gap in gaps))
    tails = []
    for lag in range(min(4096, n // 2)):
        total, spread = abs(surprise[lag:] @ past[: n - lag]), variance[lag:] @ past[: n - lag] ** 2
        x = total / spread
        tails.append(2 * math.exp(-spread * ((1 + x) * math.log(1 + x) - x)))  # Bennett's inequality
    by_lag = 2 * len(tails) * min(tails)
    return {
        "run_lengths": by_group(age.bit_length() for age in ages),
        "correlations": min(1, 2 * len(grouped) * min(grouped), by_lag),
        "drift": by_group(8 * i // n for i in range(n)),
        "by_lag": by_lag,
    }
