"""Draws a measured log as SVG: its voltage, its peak, and where the firmware would stop."""

from collections.abc import Iterator, Sequence

from htcharger.boards.ht82a620r.parameters import Parameters
from htcharger.detect.curve import Sample, without_spikes
from htcharger.detect.judge import Finding
from htcharger.outputs import svg
from htcharger.outputs.svg import Envelope, Point, Scale, round_ticks
from htcharger.protocol.report import State
from htcharger.support.durations import clock_time

_TOP, _BOTTOM, _HEIGHT = 104, 424, 476
_HEADROOM = 0.08  # of the range, for the peak's label
_LABEL_WIDTH = 190
_STOP_COLOURS = {State.COMPLETE: "#1b7a43", State.BAD: "#c22b2b"}
_DASHED = 'stroke-dasharray="4 4"'


def plot_log(name: str, summary: str, samples: Sequence[Sample], finding: Finding) -> str:
    x = Scale(0, samples[-1].t_s or 1, svg.LEFT, svg.RIGHT)
    curves = {"As logged": _thinned(samples, x)}
    if drop := finding.drop:
        curves[f"As judged, {drop.volts * 1000:.0f} mV lower"] = _thinned(drop.samples, x)
    volts = [Parameters.max_volts, *(each for run in curves.values() for _, each in run)]
    low, high = min(volts), max(volts)
    ticks = round_ticks(low, high + max(high - low, 0.1) * _HEADROOM, 12)
    y = Scale(ticks[0][0], ticks[-1][0], _BOTTOM, _TOP)
    limit = y(Parameters.max_volts)
    title = svg.cut(name, 80)
    body = [
        *svg.heading(title, summary),
        *svg.grid("Voltage of a cell (V)", x, y, ticks),
        *svg.time_labels(x, _BOTTOM),
        svg.line(svg.LEFT, limit, svg.RIGHT, limit, svg.MARK, _DASHED),
    ]
    for index, (label, run) in enumerate(curves.items()):
        colour, left = svg.COLOURS[index], svg.LEFT + 110 * index
        body += [
            svg.curve(run, x, y, colour, 1.6),
            svg.line(left, _BOTTOM + 32, left + 14, _BOTTOM + 32, colour, 'stroke-width="3"'),
            svg.text(left + 20, _BOTTOM + 36, label, fill=colour),
        ]
    return svg.document(title, _HEIGHT, [*body, *_marks(finding, x, y)])


def _thinned(samples: Sequence[Sample], x: Scale) -> list[Point]:
    envelope = Envelope(x.high / (x.end - x.start))
    for sample in without_spikes(samples):
        envelope.add(*sample)
    return next(envelope.runs())


def _marks(finding: Finding, x: Scale, y: Scale) -> Iterator[str]:
    verdict, peak = finding.verdict, finding.peak
    if colour := _STOP_COLOURS.get(verdict.state):
        stop = x(verdict.t_s)
        yield svg.line(stop, _TOP, stop, _BOTTOM, colour, f'stroke-width="1.5" {_DASHED}')
        yield _label(stop, _BOTTOM - 8, f"Firmware stops at {clock_time(verdict.t_s)}", colour)
    left, top = x(peak.t_s), y(peak.volts)
    ring = f'fill="#fff" stroke="{svg.INK}" stroke-width="2"'
    yield f'<circle cx="{left:.1f}" cy="{top:.1f}" r="4" {ring}/>'
    yield _label(left, top - 10, f"Peak {peak.volts:.3f} V at {clock_time(peak.t_s)}", svg.INK)


def _label(x: float, y: float, words: str, colour: str) -> str:
    """Beside a mark, on the side that has room."""
    at, anchor = (x - 7, "end") if x > svg.RIGHT - _LABEL_WIDTH else (x + 7, "start")
    return svg.on_white(svg.text(at, y, words, fill=colour, anchor=anchor, weight="bold"))
