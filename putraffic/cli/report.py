"""A survey in words and columns, for a person at a terminal."""

from collections import Counter
from collections.abc import Sequence

from .._text import printable
from ..survey import Channel, Survey
from .terminal import aligned, paragraph

MOST_ROWS = 40
_ROWS_OF_MANY = 20
_NAME_WIDTH = 24

_FORMATS = {"table": "table", "column": "bare column"}
_VERDICTS = {True: "fits", False: "FAILS", None: "cannot tell"}
_STATUSES = {
    "rate_unresolved": (
        "The samples are too far apart to show a rate: independent samples would explain them about as well. "
        "The estimate of u stands, but the mean times have upper limits at best. Sample more often."
    ),
    "always_idle": (
        "Never seen busy (false alarms apart), so u is 0. Its upper limit assumes independent samples, and "
        "is too low if spells outlast the gap between them. Listen for longer."
    ),
    "always_busy": (
        "Never seen idle (misses apart), so u is 1. Its lower limit assumes independent samples, and is too "
        "high if spells outlast the gap between them."
    ),
    "no_data": "Every sample is missing, so nothing can be estimated. Check the receiver and the file.",
}
_THRESHOLD_ADVICE = {
    "always_idle": " If signals are weak, lower --threshold.",
    "always_busy": " Unless this is a carrier that is always on, raise --threshold.",
}
_FAILS = (
    "The rates and mean times are not to be trusted. The interval for u is the model-free one, from batch "
    "means, and is itself too narrow if one spell can fill much of the record. Look at the correlation with "
    "--plot; if noise crosses the threshold, move it or state --p-f and --p-m."
)


def as_text(survey: Survey, title: str, *, every_channel: bool) -> str:
    """What was read and assumed, the results, and what they mean."""
    heading = [*_source(survey, title), _threshold(survey), _sensor(survey)]
    if len(survey.channels) == 1:
        body = _one(survey.channels[0], survey.recording.time_unit)
    else:
        body = _many(survey, every_channel)
    blocks = ["\n".join(map(paragraph, heading)), "\n".join(body), *map(paragraph, _explanations(survey))]
    return "\n\n".join(blocks)


def caveats(survey: Survey) -> list[str]:
    """What a reader of JSON or CSV must be told beside it."""
    unit = survey.recording.time_unit
    return [
        *([_threshold(survey)] if survey.threshold_source == "automatic" else []),
        *([f"Times are in {unit}, as in the file, and rates are per {unit}."] if unit != "s" else []),
        *_explanations(survey),
    ]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _figure(value: float) -> str:
    """Three significant figures, and whole numbers in full up to a thousand million."""
    return f"{value:,.0f}" if 999.5 <= value < 1e9 else f"{value:.3g}"


def _share(value: float) -> str:
    """A fraction, with the digits that it takes to tell it from 0 and from 1."""
    if 0 < value < 0.01:
        return f"{value:.2g}"
    decimals = next(d for d in range(3, 18) if value == 1 or 1 - value >= 10.0 ** (1 - d))
    return f"{value:.{decimals}f}" if 0 < value < 1 else f"{value:g}"


def _source(survey: Survey, title: str) -> list[str]:
    recording, channels = survey.recording, survey.channels
    times = recording.times
    size = f"Samples: {times.size:,}{' a channel' * (len(channels) > 1)}"
    if times.size > 1:
        size += f", over {_figure(times[-1] - times[0])} {recording.time_unit}"
    if missing := sum(channel.missing for channel in channels):
        size += f"; {_counted(missing, 'value')} missing"
    kind = _FORMATS.get(recording.format, f"{recording.format} log")
    return [f"{printable(title)}: {kind}, {_counted(len(channels), 'channel')}", size]


def _threshold(survey: Survey) -> str:
    if survey.threshold_source == "none":
        empty = not any(channel.samples for channel in survey.channels)
        return f"Threshold: none, as {'every value is missing' if empty else 'the file holds 0 and 1'}"
    levels = [channel.threshold for channel in survey.channels]
    if survey.threshold_source == "given":
        return f"Threshold: busy above {levels[0]:.12g}, as given"
    low, high = f"{min(levels):.4g}", f"{max(levels):.4g}"
    margin = levels[0] - survey.recording.noise_floor()[0]
    return (
        f"Threshold: busy above {low if low == high else f'{low} to {high} along the band'}, automatic "
        f"({margin:.3g} dB over the noise floor; change it with --margin or --threshold)"
    )


def _sensor(survey: Survey) -> str:
    sensor = survey.sensor
    if sensor.perfect:
        return "Sensor: taken as perfect"
    return f"Sensor: false alarms {sensor.p_f:g}, misses {sensor.p_m:g}, as given"


def _duty_cycle(channel: Channel) -> tuple[str, str]:
    """The estimate of u and its interval."""
    if not channel.samples:
        return "-", ""
    return _share(channel.u), " to ".join(map(_share, channel.u_interval))


def _mean_times(channel: Channel, unit: str = "") -> list[tuple[str, str]]:
    """The mean on- and off-time, each with its interval if it has one."""
    times = [(channel.mean_on, channel.mean_on_interval), (channel.mean_off, channel.mean_off_interval)]
    if channel.status == "ok" and channel.model_fits is False:
        return [(_figure(mean) + unit, "") for mean, _ in times]
    if channel.status == "ok":
        return [(_figure(mean) + unit, " to ".join(map(_figure, ends)) + unit) for mean, ends in times]
    bounded = channel.status == "rate_unresolved"
    return [
        (f"< {_figure(top)}{unit}" if bounded and top < float("inf") else "-", "") for _, (_, top) in times
    ]


def _one(channel: Channel, unit: str) -> list[str]:
    u, interval = _duty_cycle(channel)
    on, off = _mean_times(channel, f" {unit}")
    if channel.model_fits is False:
        interval += " (model-free)"
        on, off = ((mean, "" if mean == "-" else "not to be trusted") for mean, _ in (on, off))
    rows = [
        (printable(channel.name, _NAME_WIDTH), "estimate", "95% interval"),
        ("busy fraction", _share(channel.busy_fraction) if channel.samples else "-", ""),
        ("duty cycle u", u, interval),
        ("mean on-time", *on),
        ("mean off-time", *off),
        ("status", channel.status, ""),
        ("model", _verdict(channel), ""),
    ]
    return [f"  {line}" for line in aligned(rows)]


def _many(survey: Survey, every_channel: bool) -> list[str]:
    channels: Sequence[Channel] = survey.channels
    footer = []
    if len(channels) > MOST_ROWS and not every_channel:
        first = sorted(range(len(channels)), key=lambda i: _rank(channels[i]))[:_ROWS_OF_MANY]
        narrow = (
            "--columns picks some" if channels[0].frequency_hz is None else "--range and --merge make fewer"
        )
        footer = [
            "",
            paragraph(
                f"These are {len(first)} of {len(channels):,} channels: the busiest, with preference for "
                f"those that change. --all lists every one, --csv FILE saves them, and {narrow}."
            ),
        ]
        channels = [channels[i] for i in sorted(first)]
    unit = survey.recording.time_unit
    header = ["channel", "u (95% interval)", f"mean on, {unit}", f"mean off, {unit}", "status", "model"]
    rows = [header, *map(_row, channels)]
    if any(channel.missing for channel in channels):
        for row, missing in zip(rows, ["missing", *(f"{each.missing:,}" for each in channels)], strict=True):
            row.insert(1, missing)
    return [*aligned(rows), *footer]


def _rank(channel: Channel) -> tuple[int, float]:
    order = ["ok", "rate_unresolved", "always_busy", "always_idle", "no_data"]
    place = 0 if channel.model_fits is False else order.index(channel.status)
    return place, -channel.u if channel.samples else 0.0


def _row(channel: Channel) -> list[str]:
    u, on, off = (
        f"{value} ({interval})" if interval else value
        for value, interval in (_duty_cycle(channel), *_mean_times(channel))
    )
    if channel.model_fits is False:
        u += "*"
        on, off = (mean if mean == "-" else f"{mean} (untrusted)" for mean in (on, off))
    return [printable(channel.name, _NAME_WIDTH), u, on, off, channel.status, _verdict(channel)]


def _verdict(channel: Channel) -> str:
    return _VERDICTS[channel.model_fits] if _changes(channel) else "-"


def _changes(channel: Channel) -> bool:
    return channel.status in ("ok", "rate_unresolved")


def _explanations(survey: Survey) -> list[str]:
    """One paragraph for each status and verdict that occurs, however many channels have it."""
    channels = survey.channels
    alone = len(channels) == 1

    def about(count: int) -> str:
        return "" if alone else f" ({_counted(count, 'channel')})"

    notes = []
    if failed := [channel for channel in channels if channel.model_fits is False]:
        if alone:
            notes.append(f"{failed[0].model_reason.partition('. ')[0]}. {_FAILS}")
        else:
            notes.append(
                f"* The model does not fit{about(len(failed))}: run lengths, correlations or drift "
                f"contradict it, and --csv says which. {_FAILS} Up to 1 in 20 channels that do follow the "
                "model fail by chance."
            )
    if strays := sum(not each.u_interval[0] <= each.u <= each.u_interval[1] for each in failed):
        notes.append(
            f"The estimate of u lies outside its interval{about(strays)}, because it comes from the model "
            "that failed. Trust the interval."
        )
    if untested := sum(_changes(channel) and channel.model_fits is None for channel in channels):
        notes.append(
            f"Cannot tell whether the model fits{about(untested)}: there are too few changes to test it, "
            "yet the intervals rely on it. Record for longer."
        )
    counts = Counter(channel.status for channel in channels)
    advice = {} if survey.recording.binary else _THRESHOLD_ADVICE
    for name in filter(counts.get, _STATUSES):
        notes.append(f"{name}{about(counts[name])}: {_STATUSES[name]}{advice.get(name, '')}")
    if survey.recording.format == "rtl_power" and any(map(_changes, channels)):
        notes.append(
            "rtl_power logs the mean power over each interval, so a short, strong burst marks all of it "
            "busy. That overstates u and the mean on-time where spells are shorter than the interval."
        )
    return notes
