"""A table's rows may be samples, changes of state or packets."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from putraffic.survey import survey

from .files import warned

TIMES = np.cumsum(np.random.default_rng(0).exponential(5, 200)).round(3)


def table(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def share(times, states):
    """The share of the known time that is busy, by adding up the rows."""
    known = [(b - a, s) for a, b, s in zip(times, times[1:], states, strict=False) if s in (0, 1)]
    return sum(length * s for length, s in known) / sum(length for length, _ in known)


def duty_cycles(recording):
    return [channel.u for channel in survey(recording).channels]


def test_lines_that_often_change_together_are_changes(files):
    toggles = np.random.default_rng(1).choice([1, 2, 3], 200)
    a, b = np.cumsum(toggles & 1) % 2, np.cumsum(toggles >> 1) % 2
    recording = files.read(table("time_s,A,B", TIMES, a, b))
    assert_allclose(duty_cycles(recording), [share(TIMES, a), share(TIMES, b)])


def test_a_clock_line_with_pauses_is_changes(files):
    times, states = np.cumsum(np.where(np.arange(320) % 16, 1, 100)), np.arange(320) % 2
    assert_allclose(duty_cycles(files.read(table("time_s,A", times, states))), [share(times, states)])


@pytest.mark.parametrize("odd", [0, "unavailable", "unknown"])
def test_a_repeated_state_goes_on_and_a_lost_one_is_missing(files, odd):
    states = [0, 1] * 50 + [0, odd] + [0, 1] * 49
    recording = files.read(table("time_s,state", TIMES, states))
    assert_allclose(duty_cycles(recording), [share(TIMES, states)])
    assert np.isnan(recording.levels).any() == (odd != 0)


def test_logs_that_are_grouped_by_entity_keep_their_own_spans(files):
    times, states = [*TIMES, *TIMES[20:60]], [1, 0] * 120
    recording = files.read(table("entity_id,state,time_s", ["a"] * 200 + ["b"] * 40, states, times))
    assert_allclose(duty_cycles(recording), [share(TIMES, states), share(TIMES[20:60], states)])


def test_one_log_watches_a_quiet_channel_throughout(files):
    names, states = ["a"] * 198, [1, 0] * 99
    names[50:50], states[50:50] = ["b", "b"], [1, 0]
    recording = files.read(table("time_s,channel,state", TIMES, names, states))
    assert duty_cycles(recording)[1] == pytest.approx((TIMES[51] - TIMES[50]) / np.ptp(TIMES))


def test_a_short_log_is_asked_about(files):
    text = table("time_s,A,B", [0, 10, 11, 30, 32, 50, 51, 70], [0, 1, 0, 1, 0, 1, 0, 0], [0] * 8)
    assert warned(files.read(text), "rows='changes'")
    assert not files.read(text, rows="samples").warnings
    assert_allclose(duty_cycles(files.read(text, rows="changes")), [4 / 70, 0])
    files.refuses(text, "needs a column of times", rows="changes", period=1)
    files.refuses("time_s,A\n0,1\n", "No state lasts", rows="changes")


def test_one_line_of_a_log_of_changes_is_asked_about(files):
    place = np.arange(400) % 10  # B changes only while A is idle, so A is busy in one row of ten
    times, a = np.cumsum(np.where(place == 1, 90, 1)), (place == 0) * 1
    text = table("time_s,A,B", times, a, np.cumsum(place > 1) % 2)
    for recording in (files.read(text, columns="A"), files.read(table("time_s,A", times, a))):
        assert warned(recording, "time between rows", "rows='changes'")
    assert_allclose(duty_cycles(files.read(text, columns="A", rows="changes")), [share(times, a)])


def test_changes_among_rows_from_a_timer_are_asked_about(files):
    starts = 600 * np.arange(30) + 20
    rows = sorted([(t, 0) for t in [*range(0, 18_000, 60), *(starts + 3)]] + [(t, 1) for t in starts])
    text = table("time_s,state", *zip(*rows, strict=True))
    assert warned(files.read(text), "time between rows", "rows='changes'")
    assert duty_cycles(files.read(text, rows="changes")) == [pytest.approx(90 / 17_940)]


def test_samples_whose_pace_changes_with_the_traffic_stay_samples(files):
    z = np.random.default_rng(2).random(400) < np.repeat([0.1, 0.9], 200)
    assert not files.read(table("time_s,state", [*TIMES, *(TIMES[-1] + 20 * TIMES)], z * 1)).warnings


@pytest.mark.parametrize("channels", [1, 2, 5, 20])
def test_coin_tosses_at_random_times_stay_samples(files, channels):
    z = np.random.default_rng(channels).integers(2, size=(channels, 200))
    recording = files.read(table("time_s" + ",line" * channels, TIMES, *z))
    assert recording.format == "table" and not recording.warnings


@pytest.mark.parametrize("name", ["payload_bytes", "Length", "frame.len"])
def test_packets_need_their_durations(files, name):
    text = table(f"time_s,rssi_dbm,{name}", TIMES, [-90, -70] * 100, [20, 300] * 100)
    files.refuses(text, "packets.*durations are missing")
    files.refuses(text, "packets", columns=name)
    assert files.read(text, rows="samples").names == ("rssi_dbm",)


def test_levels_at_uneven_times_may_be_packets(files):
    text = table("time_s,rssi_dbm", TIMES, [-90, -70] * 100)
    assert warned(files.read(text), "log of packets cannot give u", "rows='samples'")
    assert not files.read(text, rows="samples").warnings


@pytest.mark.parametrize("name", ["wlan_radio.duration", "WLAN_RADIO.DURATION", "wlan_radio_duration"])
def test_wireshark_gives_durations_in_microseconds(files, name):
    text = table(f"frame.time_relative,{name}", [0, 0.003, 0.0095], [100, 400, 500])
    assert_allclose(duty_cycles(files.read(text)), [0.1])


def test_counters_and_times_alone_are_named_for_what_they_are(files):
    n = np.arange(50)
    files.refuses(table("time_s,active_time_ms,busy_time_ms", n, 1000 * n, 300 * n), "counter.*duty cycle")
    hexadecimal = [f"{0x2E000000 + 880_000 * i:08x}" for i in n]
    files.refuses(table("time_s,a,b", n, hexadecimal, ["00000000"] * 50), "hexadecimal.*duty cycle")
    files.refuses(table("time_s", TIMES), "times alone")


def test_a_name_may_hold_a_line_break_or_a_no_break_space(files):
    names = ['"North\nmast"', "South mast", "North\N{NO-BREAK SPACE}mast", "South mast"] * 3
    text = table("time_s,channel,rssi_dbm", np.arange(12) // 2, names, [-90, -60] * 6)
    recording = files.read(text)
    assert recording.names == ("channel North mast", "channel South mast")
    assert_allclose(recording.levels, [[-90] * 6, [-60] * 6])
    files.refuses(text + "6,South mast,oops\n", "^Line 17")


def test_too_many_rarely_seen_devices_are_named_as_the_cause(files, monkeypatch):
    monkeypatch.setattr("putraffic.recordings.limits.MAX_LEVELS", 5000)
    files.refuses(
        table("time_s,device,rssi", TIMES, [*range(100), *range(99, -1, -1)], [-90] * 200), "100 chan"
    )
