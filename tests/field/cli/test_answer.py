"""Each channel's one answer: that it holds, and that every form of output shows it. Signals are simulated."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

import putraffic as pt
from benchmarks.answers import BEYOND, CLEAN, FAULTY, scores
from benchmarks.signals import Signal
from putraffic.cli.report import as_text
from putraffic.diagnostics import doubts
from putraffic.recordings import Recording, read
from putraffic.survey import survey
from tests.reference import recording

QUICK = [
    "P_f = 1%",
    "Bursts at 3 or 20 dB, P_f = 1%",
    "Signal at 3 dB, P_f = 0.1%",
    "Rayleigh fading of each burst, 10 dB, P_f = 1%",
    "Rayleigh fading over 30 samples, 10 dB",
    "The receiver averages; 5 on, 15 off",
    "The receiver holds its peak; 5 on, 15 off",
    "Fixed packets of 1.2, 10 off",
]


def answers(levels, threshold, format="table", binary=False, **options):
    levels = np.atleast_2d(levels).astype(float)
    band = Recording(
        np.arange(float(levels.shape[1])), levels, ("a",) * len(levels), format=format, binary=binary
    )
    return [channel.answer for channel in survey(band, threshold=threshold, **options).channels]


def answer_to(signal, **options):
    return answers(signal.levels(np.random.default_rng(0)), signal.threshold, **options)[0]


@pytest.mark.parametrize("kind", QUICK)
def test_few_intervals_miss_on_faulty_records(kind):
    for score in scores(FAULTY[kind], records=30, seed=0):
        assert score.misses <= 0.15


@pytest.mark.parametrize(
    "kind", ["Signal 4 dB above the threshold", "The same, log-normal spells", "Fixed spells"]
)
def test_clean_records_keep_their_mean_times(kind):
    for score in scores(CLEAN[kind], records=30, seed=0):
        assert score.given >= 0.85 and score.width < 2.2
        assert score.misses <= 0.25  # three 95% intervals, and two standard errors for 30 records


@pytest.mark.parametrize(
    ("kind", "assumption"),
    [
        ("A period of 1.024, which aliases", "alias"),
        ("Half the pauses last 0.1", "brief pauses would vanish"),
        ("The receiver holds its peak; 0.1 on, 10 off", "one instant"),
    ],
)
def test_a_fault_that_samples_cannot_show_is_stated_as_an_assumption(kind, assumption):
    assert assumption in answer_to(BEYOND[kind]).caveat


@pytest.mark.parametrize(("faint", "given"), [(2, True), (5, False)])
def test_mean_times_are_withheld_once_most_bursts_barely_cross_the_threshold(faint, given):
    levels = np.full(500, -100.0)
    levels[:40] = levels[100:140] = levels[200:240] = -80  # three clear bursts
    levels[300 + 30 * np.arange(faint)[:, None] + np.arange(4)] = -89.5
    (found,) = answers(np.tile(levels, 30), -90)
    assert np.isfinite(found.mean_on) == given


def test_the_intervals_hold_the_fixed_spells_that_a_peak_hold_distorts():
    busy = np.arange(400_000) % 1013 < 310  # in hundredths of a gap
    (found,) = answers(busy.reshape(-1, 100).max(axis=1), None, binary=True)
    assert found.mean_on > 4 and found.mean_off < 6.1
    assert found.mean_on_interval[0] < 3.1 and found.mean_off_interval[1] > 7.03


def test_brief_bursts_in_a_log_of_averages_get_limits_that_hold():
    signal = Signal(0.1, 10, snr_db=35, receiver="mean")
    found = answer_to(signal, format="rtl_power")
    assert found.basis == "limits" and np.isnan(found.u) and "mean over a time" in found.caveat
    assert found.u_interval[0] < 0.1 / 10.1 < found.u_interval[1]


def test_a_log_of_averages_that_is_never_idle_does_not_pass_for_a_carrier():
    found = answer_to(Signal(0.02, 0.05, snr_db=35, receiver="mean"), format="rtl_power")
    assert found.basis == "none" and "brief bursts would look the same" in found.caveat


def test_slow_fading_is_not_taken_for_a_stated_sensors_errors():
    signal, sensor = Signal(snr_db=10, p_f=0.01), pt.Sensor(p_f=0.01)
    assert "errors are independent" in answer_to(signal, sensor=sensor).caveat
    assert np.isnan(answer_to(replace(signal, fade_samples=30), sensor=sensor).mean_on)
    levels = np.array([replace(signal, fade_samples=n).levels(np.random.default_rng(0)) for n in (0, 30)])
    assert list(doubts.fades_slowly(levels, np.full(2, signal.threshold))) == [False, True]


@pytest.mark.parametrize("threshold", [-2, -1, 0, 1, 2])
def test_a_carrier_that_wanders_across_the_threshold_has_no_mean_times(threshold):
    wander = lfilter([0.6], [1, -0.8], np.random.default_rng(0).normal(size=(10, 720)))
    found = answers(wander, threshold)
    assert {each.basis for each in found} == {"none"} and all("one cluster" in each.caveat for each in found)


@pytest.mark.parametrize("busy", [0, 1])
def test_one_cluster_that_seldom_crosses_the_threshold_limits_u_on_that_side(busy):
    levels = np.random.default_rng(0).normal(size=5000)
    (found,) = answers(levels, -2.4 if busy else 2.4)
    assert "one cluster" in found.caveat and np.isnan(found.u)
    assert found.u_interval[busy] == busy and found.u_interval[1 - busy] == pytest.approx(busy, abs=0.03)


@pytest.mark.parametrize(("kind", "share", "own"), [("false alarms", 0.1, 0), ("misses", 0.9, 1)])
def test_each_kind_of_error_is_held_against_its_own_rate(kind, share, own):
    z = np.random.default_rng(0).permutation(1000) < 1000 * share
    for high in (0, 1):
        sensor = pt.Sensor(*np.where(np.arange(2) == high, 0.1, 0.01))
        (found,) = answers(z, None, binary=True, sensor=sensor)
        assert (f"{kind} alone" in found.caveat) == (high == own)


def test_the_faint_share_counts_spells_that_never_get_clear():
    levels = np.array([[-9, 9, 9, -1, 9, -9, 1, 1, np.nan, -9, 1, 9, -9]])
    assert doubts.faint_share(levels, np.zeros(1), np.array([2.0])) == 4 / 8


def test_every_form_of_output_shows_the_same_answer(run, table):
    rng = np.random.default_rng(0)
    kinds = {"model": Signal(), "counted": CLEAN["Fixed spells"], "limits": Signal(0.05, 0.1)}
    columns = {name: each.levels(rng) for name, each in kinds.items()} | {"none": np.full(5000, -1.5)}
    path = table({"time (s)": range(5000)} | columns)
    done = run("fit", path, "--threshold", 6, "--json", "--csv", "out.csv")
    assert done.status == 0, done.err
    rows = csv.DictReader(io.StringIO((path.parent / "out.csv").read_text()))
    words = run("fit", path, "--threshold", 6).words
    for channel, printed, row in zip(
        survey(read(path), threshold=6).channels, done.channels, rows, strict=True
    ):
        found, printed = channel.answer, printed["answer"]
        assert found.basis == printed["basis"] == row["answer_basis"] == channel.name
        assert found.caveat == printed["caveat"] == row["answer_caveat"] and found.caveat in words
        assert ". " not in found.caveat
        for name in ("u", "mean_on", "mean_off"):
            own = [getattr(found, name), *getattr(found, f"{name}_interval")]
            in_json = [printed[name], *(printed[f"{name}_interval"] or [None, None])]
            in_csv = [row[f"answer_{name}{end}"] or None for end in ("", "_low", "_high")]
            np.testing.assert_allclose(np.array([in_json, in_csv], float), [own, own])
    assert done.channels[2]["answer"]["mean_on_interval"][0] is None


def test_a_band_with_many_caveats_fits_in_40_lines_and_leads_with_mean_times():
    rng = np.random.default_rng(0)
    kinds = [replace(each, samples=600) for each in (*CLEAN.values(), *FAULTY.values())]
    levels = np.vstack(
        [np.zeros((2000, 600)), np.full((50, 600), 30.0), *(each.levels(rng) for each in kinds)]
    )
    found = survey(
        Recording(np.arange(600.0), levels, tuple(f"ch{i}" for i in range(len(levels)))), threshold=4
    )
    lines = as_text(found, "band", every_channel=False).splitlines()
    rows = [line for line in lines if line.startswith("ch") and line[2].isdigit()]
    assert len(lines) <= 40 and len(rows) >= 10
    assert all(row.split()[-2] in ("model", "counted") for row in rows)


def test_the_wifi_and_lte_recordings_keep_their_answers():
    wifi = read(recording("waca_ch03_load20.mat"), columns=["rssi_temporal_A_a"], period=1).levels
    lte = (
        np.fromfile(recording("nist_lte_ul_peak1s.dat"), np.int8, 4882 * 56, offset=1322)
        .reshape(-1, 56)
        .max(1)
    )
    for levels, threshold, means in [
        (wifi, 150, (12.8, 59.4)),
        (lte, -65, (14.2, 44.6)),
        (lte > -65, 0.5, (14.2, 44.6)),
    ]:
        (found,) = answers(levels, threshold)
        assert found.basis == "counted" and (found.mean_on, found.mean_off) == pytest.approx(means, abs=0.06)
