"""`fit` beside hmmlearn, R's msm and a bare NumPy pass. A peer with a higher likelihood fails the row."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import putraffic as pt

from .measure import Row, absent, duration, hmm, in_turn, median_round, timed

TRAFFIC, SENSOR = pt.Traffic(u=0.3, lambda_f=0.9), pt.Sensor(p_f=0.1, p_m=0.1)

MSM = """
samples <- read.csv(commandArgs(TRUE)[1])
invisible(loadNamespace("msm"))
seconds <- system.time(model <- msm::msm(
    state ~ time, data = samples, qmatrix = rbind(c(0, 1), c(1, 0)), ematrix = rbind(c(0, 0.1), c(0.1, 0)),
    initprobs = c(0.5, 0.5), fixedpars = 3:4, hessian = FALSE))
rates <- msm::qmatrix.msm(model, ci = "none")
cat(sprintf("%.12g", c(seconds[["elapsed"]], rates[1, 2], rates[2, 1])))
"""


def faster(work: str, ours: float, name: str, peer: float, target: int, lead: float) -> Row:
    """``lead`` is the least amount by which our log-likelihood exceeds the peer's."""
    as_high = lead > -1e-6
    ratio = f"{peer / ours:.{int(peer < 10 * ours)}f}× faster" + (
        "" if as_high else f", but log-likelihood {-lead:.2g} lower"
    )
    return Row(
        work,
        duration(ours),
        f"{name} {duration(peer)}",
        ratio,
        f"{target}×",
        peer >= target * ours and as_high,
    )


def hmmlearn_fit(z: NDArray[np.int64], sensor: pt.Sensor = SENSOR) -> "hmm.CategoricalHMM":
    model = hmm.CategoricalHMM(
        2, n_features=2, params="t", init_params="", n_iter=10_000, implementation="scaling"
    )
    model.startprob_, model.transmat_ = np.full(2, 0.5), np.array([[0.9, 0.1], [0.1, 0.9]])
    model.emissionprob_ = sensor.confusion
    return model.fit(z[:, None])


def under_our_model(model: "hmm.CategoricalHMM", z: NDArray[np.int64]) -> float:
    """hmmlearn's own score of its estimate, with a stationary first state and no negative correlation."""
    leaving = np.array([model.transmat_[0, 1], model.transmat_[1, 0]])
    model.startprob_ = leaving[::-1] / leaving.sum()
    if leaving.sum() > 1:
        model.transmat_ = np.tile(model.startprob_, (2, 1))
    return float(model.score(z[:, None]))


def against_hmmlearn(work: str, traffic: pt.Traffic, times: NDArray[np.float64], records: int) -> Row:
    if hmm is None:
        return absent(work, "hmmlearn")
    z = pt.simulate(traffic, times, sensor=SENSOR, trials=records, rng=0)
    fit, models = pt.fit(z, times, sensor=SENSOR), [hmmlearn_fit(record) for record in z]
    theirs = [under_our_model(model, record) for model, record in zip(models, z, strict=True)]
    ours, peer = in_turn(
        lambda: pt.fit(z, times, sensor=SENSOR),
        lambda: [hmmlearn_fit(record) for record in z],
        rounds=7 if records == 1 else 3,
    )
    return faster(work, ours, "hmmlearn", peer, 20, np.min(fit.log_likelihood - theirs))


def against_msm() -> Row:
    work = "Joint ML, 20,000 uneven noisy samples"
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.exponential(0.05, 20_000))
    z = pt.simulate(TRAFFIC, times, sensor=SENSOR, rng=rng)
    our_fit = partial(pt.fit, z, times, sensor=SENSOR)
    ours, fit = timed(our_fit)
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", "library(msm)"], capture_output=True).returncode
    ):
        return Row(work, duration(ours), "R's msm is not installed", "", "100×", None)
    with tempfile.TemporaryDirectory() as folder:
        script, table = Path(folder) / "fit.R", Path(folder) / "samples.csv"
        script.write_text(MSM)
        np.savetxt(table, np.column_stack([times, z + 1]), "%.17g", ",", header="time,state", comments="")
        rounds = []
        for _ in range(5):
            output = subprocess.check_output(["Rscript", script, table])
            seconds, lambda_f, lambda_n = map(float, output.split())
            rounds.append([timed(our_fit)[0], seconds])
    ours, peer = median_round(rounds)
    theirs = pt.log_likelihood(
        pt.Traffic(lambda_f / (lambda_f + lambda_n), lambda_f), z, times, sensor=SENSOR
    )
    return faster(work, ours, "msm", peer, 100, fit.log_likelihood - theirs)


def against_counting() -> Row:
    times = 0.05 * np.arange(10**7)
    z = pt.simulate(TRAFFIC, times, rng=0)
    ours, peer = in_turn(lambda: pt.fit(z, times), lambda: np.bincount(2 * z[:-1] + z[1:], minlength=4))
    work, ratio = "Error-free fit, 10⁷ even samples", f"{ours / peer:.2f}× its time"
    return Row(work, duration(ours), f"`np.bincount` {duration(peer)}", ratio, "≤ 3×", ours <= 3 * peer)


def rows() -> Iterator[Row]:
    yield against_hmmlearn("Joint ML, 10⁶ even noisy samples", TRAFFIC, 0.05 * np.arange(10**6), 1)
    yield against_hmmlearn(
        "Joint ML, 10,000 noisy records of 150", pt.Traffic(0.3, 0.4), np.linspace(0, 50, 150), 10_000
    )
    yield against_msm()
    yield against_counting()
