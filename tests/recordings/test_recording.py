"""Thresholds, the noise floor, and picking and merging channels. All levels here are simulated."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from putraffic.recordings import Recording, RecordingError


def band(levels, step=1e4, **fields):
    levels = np.array(levels, float)
    centres = 1e8 + step * np.arange(len(levels))
    return Recording(np.arange(levels.shape[1]), levels, tuple(map(str, centres)), centres, **fields)


def noise(channels, samples, spread=1.0):
    return np.random.default_rng(0).normal(-90, spread, (channels, samples))


def test_busy_is_strictly_above_the_threshold():
    recording = band([[-80, -79.99, np.nan], [-70, -60, -90]])
    assert_array_equal(recording.samples(-80), [[0, 1, np.nan], [1, 1, 0]])
    assert_array_equal(recording.samples([-90, -65]), [[1, 1, np.nan], [0, 1, 0]])
    for wrong in (np.nan, [1, 2, 3]):
        with pytest.raises(RecordingError, match="threshold must be"):
            recording.samples(wrong)


@pytest.mark.parametrize("filled", [1, 50, 90])
def test_a_carrier_that_is_always_on_is_busy(filled):
    levels = noise(100, 50)
    levels[:filled] += 15
    recording = band(levels)
    assert_allclose(recording.noise_floor(), -90, atol=0.3)
    assert_array_equal(recording.samples().mean(axis=1), np.arange(100) < filled)
    assert_allclose(recording.auto_threshold(margin_db=3), recording.noise_floor() + 3)


def test_a_range_inside_a_carrier_keeps_the_floor_of_the_band():
    levels = noise(100, 50)
    levels[40:60] += 20
    inside = band(levels).between(100.4e6, 100.59e6)
    assert_array_equal(inside.levels, levels[40:60])
    assert inside.samples().all() and inside.merged(1e5).samples().all()


def test_the_floor_follows_a_slope_but_not_a_wide_carrier():
    slope = np.linspace(0, 25, 6000)
    levels = noise(6000, 5) + slope[:, None]
    levels[700:720] += 12
    levels[5200:5360] += 12
    recording = band(levels, step=1e6)
    assert_allclose(recording.noise_floor(), slope - 90, atol=1)
    assert_array_equal(recording.samples(), levels > slope[:, None] - 84)


def test_the_margin_clears_the_noise_of_a_single_fft():
    levels = 10 * np.log10(np.random.default_rng(0).exponential(size=(200, 2000))) - 90
    levels[0] = -60
    z = band(levels).samples()
    assert z[0].all() and z[1:].mean() < 0.005


@pytest.mark.parametrize(
    "levels",
    [noise(1, 500), noise(50, 500), np.full((3, 9), -40), np.full((3, 9), np.nan), noise(1, 500) * 1e-12],
    ids=["one steady channel", "flat band", "constant", "missing", "watts"],
)
def test_no_floor_to_see_asks_for_a_threshold(levels):
    with pytest.raises(RecordingError, match=r"no noise floor.*--threshold"):
        band(levels).auto_threshold()


def test_states_take_no_threshold_in_db():
    recording = band([[0, 1, np.nan]], binary=True)
    assert_array_equal(recording.samples(), [[0, 1, np.nan]])
    with pytest.raises(RecordingError, match="already holds 0 and 1"):
        recording.samples(-85)


def test_merging_averages_powers_and_passes_over_missing_bins():
    merged = band([[-10, np.nan, np.nan], [-20, -30, np.nan], [-5, -6, -7]]).merged(2e4)
    assert_allclose(merged.levels, [[10 * np.log10(0.055), -30, np.nan], [-5, -6, -7]])
    assert_array_equal(merged.frequencies_hz, [100.005e6, 100.02e6])
    assert merged.names == ("100.005 MHz", "100.02 MHz")


def test_requests_that_cannot_be_met():
    recording = band(noise(4, 3))
    with pytest.raises(RecordingError, match="runs from 100000000 to 100030000 Hz"):
        recording.between(88, 108)
    with pytest.raises(RecordingError, match="narrower than one bin"):
        recording.merged(0.2)
    with pytest.raises(RecordingError, match="no frequencies"):
        Recording(recording.times, recording.levels, recording.names).merged(1e5)
