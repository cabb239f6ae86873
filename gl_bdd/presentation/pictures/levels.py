"""Draw a multi-level model: a line for each level, and shared processors as buses beside them.

Places are in inches from the top left corner, and points are complex numbers.
"""

from math import ceil
from textwrap import fill
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from gl_bdd.base.processors import Names, abridge
from gl_bdd.models.composition import Chorded
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.presentation.pictures.layout import on_circle, positions
from gl_bdd.presentation.pictures.outline import Kind, Line, Outline, title
from gl_bdd.presentation.pictures.picture import BLUE, INK, MUTED, RED, label
from gl_bdd.systems.levels import TOP

_MOST_ROOMY_LINES, _MOST_BUSES = 14, 24
_GAP, _LONGEST_TEXT = 0.14, 96
_INCHES_BETWEEN_VERTICES = 0.055
# For a line without a ring: a marker, its area, and where it stands across the ring's place.
_MARKS = {
    Kind.LEVEL: ("D", 16, [0.0]),
    Kind.AGAIN: (">", 24, [0.0]),
    Kind.FOLDED: ("o", 4, [-0.7, 0, 0.7]),
}
_BAND, _DOWN_BAND = "#f2f4f6", "#fcebe8"


class _Text(NamedTuple):
    text: str
    colour: str = INK
    bold: bool = False


def draw_levels(outline: Outline, figure: Figure) -> None:
    drawing = _LevelsDrawing(outline, figure)
    drawing.draw_bands()
    drawing.draw_tree()
    drawing.draw_texts()
    drawing.draw_buses()
    drawing.draw_key()


class _LevelsDrawing:
    """With few lines each is tall, and has its texts above each other and not in columns."""

    def __init__(self, outline: Outline, figure: Figure) -> None:
        self._outline, self._lines = outline, outline.lines
        self._roomy = len(self._lines) <= _MOST_ROOMY_LINES
        self._height, self._radius, self._indent, self._pitch = (
            (0.62, 0.23, 0.5, 0.22) if self._roomy else (0.19, 0.072, 0.2, 0.125)
        )
        self._size = 9.0 if self._roomy else 7.5
        most_read = sorted(outline.shared, key=lambda bus: -len(bus[1]))[:_MOST_BUSES]
        self._buses = [bus for bus in outline.shared if bus in most_read]
        self._placed, right = self._place_texts()
        self._first_bus = right + _GAP + self._pitch / 2
        self._width = self._first_bus + self._pitch * (len(self._buses) - 0.5)
        self._bottom = self._height * len(self._lines)
        figure.set_layout_engine("none")
        figure.set_size_inches(self._width, self._bottom)
        self._axes = figure.add_axes((0, 0, 1, 1), xlim=(0, self._width), ylim=(self._bottom, 0))
        self._axes.set_axis_off()

    def draw_bands(self) -> None:
        for number, line in enumerate(self._lines):
            is_down = line.kind is not Kind.FOLDED and line.names[0] in self._outline.down
            if is_down or number % 2 == 0:
                top, colour = number * self._height, _DOWN_BAND if is_down else _BAND
                self._axes.axhspan(top, top + self._height, fc=colour, ec="white", lw=1, zorder=0)

    def draw_tree(self) -> None:
        outline, links = self._outline, []
        for number, line in enumerate(self._lines):
            centre, name = self._centre(number), line.names[0]
            if line.reader is not None:
                start, reach = self._centre(line.reader), self._radius * 1.25
                corner = complex(start.real, centre.imag)
                links.append([start + reach * 1j, corner, centre - reach])
            if line.kind is Kind.LEVEL and name in outline.levels:
                self._draw_model(outline.levels[name], outline.lost[name], centre)
                continue
            shape, area, steps = _MARKS[line.kind]
            xs = [centre.real + step * self._radius for step in steps]
            colour = MUTED if outline.down.isdisjoint(line.names) else RED
            area *= 4 if self._roomy else 1
            self._axes.scatter(xs, [centre.imag] * len(xs), area, colour, marker=shape, lw=0)
        _strokes(self._axes, links, MUTED, 0.7)

    def draw_texts(self) -> None:
        for point, (text, colour, bold) in self._placed:
            look = {"size": self._size, "color": colour, "weight": "bold" if bold else "normal"}
            self._axes.text(point.real, point.imag, text, look, va="center_baseline")

    def draw_buses(self) -> None:
        outline, axes = self._outline, self._axes
        reading = [
            outline.under(line.names) if line.kind is Kind.FOLDED else {*line.names}
            for line in self._lines
        ]
        for place, (names, readers) in enumerate(self._buses):
            x, failed = self._first_bus + place * self._pitch, outline.down.intersection(names)
            colour = RED if failed else INK
            taps = [
                (self._centre(number).imag, line.kind is Kind.FOLDED)
                for number, line in enumerate(self._lines)
                if line.kind is not Kind.AGAIN and not readers.isdisjoint(reading[number])
            ]
            wire = [complex(x, -0.03), complex(x, max((y for y, _ in taps), default=0))]
            _strokes(axes, [wire], RED if failed else "#aab2bb", 1, dashed=bool(failed))
            ys, fills = [y for y, _ in taps], ["white" if hollow else colour for _, hollow in taps]
            area = 36 if self._roomy else 14
            axes.scatter([x] * len(ys), ys, area, fills, edgecolors=colour, lw=0.8, zorder=3)
            text = label(abridge(names, 3), 22)
            if failed:
                text += " failed" if len(failed) == len(names) else f": {len(failed)} failed"
            axes.text(
                x, -0.07, text, size=self._size, color=colour, rotation=90, ha="center", va="bottom"
            )

    def draw_key(self) -> None:
        outline, kinds = self._outline, {line.kind for line in self._lines}
        notes = ["Each level reads the verdicts of those that hang from it."]
        if self._buses:
            notes.append("Upright wires are shared processors, with a dot where one is read.")
        if self._buses and Kind.FOLDED in kinds:
            notes.append("A hollow dot is for some of those folded into a line.")
        if rest := [n for bus in outline.shared if bus not in self._buses for n in bus[0]]:
            notes.append(f"Also shared: {label(abridge(rest, 6), _LONGEST_TEXT)}.")
        if outline.has_state:
            notes.append(
                "Lost edges are red; f1 starts at the top of a ring, and they go clockwise."
            )
        if outline.specs:
            notes.append("Rules are the system's, and rings and states the model's.")
        size = self._size - 1
        text = fill(" ".join(notes), int(max(self._width, 4) * 135 / size))
        self._axes.text(0, self._bottom + 0.1, text, size=size, color=MUTED, va="top")

    def _centre(self, number: int) -> complex:
        x = 0.06 + self._radius + self._indent * self._lines[number].depth
        return complex(x, (number + 0.5) * self._height)

    def _place_texts(self) -> tuple[list[tuple[complex, _Text]], float]:
        """Return where each text starts, and where the longest ends."""
        rows = [self._texts(line) for line in self._lines]
        starts = [self._centre(n) + self._radius * 1.3 + 0.03 for n in range(len(rows))]
        placed: list[tuple[complex, _Text]] = []
        if self._roomy:
            for start, (name, shape, rules, state) in zip(starts, rows, strict=True):
                start -= 0.085j * (bool(rules.text) + bool(state.text))
                beside = start + self._width_of(name) + _GAP
                placed += [(start, name), (beside, shape), (start + 0.17j, rules)]
                placed.append((start + 0.17j * (1 + bool(rules.text)), state))
        else:
            for column in zip(*rows, strict=True):
                placed += (pairs := list(zip(starts, column, strict=True)))
                edge = max(start.real + self._width_of(text) for start, text in pairs) + _GAP
                starts = [complex(edge, start.imag) for start in starts]
        placed = [each for each in placed if each[1].text]
        return placed, max(start.real + self._width_of(text) for start, text in placed)

    def _texts(self, line: Line) -> list[_Text]:
        outline, name = self._outline, line.names[0]
        is_down = not outline.down.isdisjoint(line.names)
        is_wrong = line.kind is Kind.LEVEL and name in outline.disputed
        head = _Text(label(title(name)), RED if is_down else INK, bold=True)
        if line.kind is Kind.FOLDED:
            down = len(outline.down & outline.under(line.names))
            head, shape = _Text(f"{len(line.names)} more", MUTED), ""
            rules, state = _folded(line.names, outline), f"{down} DOWN" if down else ""
        elif line.kind is Kind.AGAIN:
            head, shape = head._replace(bold=False), "shared"
            rules, state = "drawn under another reader", "DOWN" if is_down else ""
        else:
            shape, rules, state = outline.shape(name), outline.rules(name), outline.state(name)
            if name != TOP and line.reader is None:
                rules += "; nothing reads it"
        return [
            head,
            _Text(shape, MUTED),
            _Text(label(rules, _LONGEST_TEXT), INK if line.kind is Kind.LEVEL else MUTED),
            _Text(label(state, _LONGEST_TEXT), RED if is_down or is_wrong else MUTED, is_wrong),
        ]

    def _width_of(self, text: _Text) -> float:
        font = FontProperties(size=self._size, weight="bold" if text.bold else "normal")
        return text_to_path.get_text_width_height_descent(text.text, font, False)[0] / 72

    def _draw_model(self, model: Model, lost: tuple[int, ...], centre: complex) -> None:
        paths, vertices = _in_unit_circle(model)
        placed = [[centre + self._radius * point.conjugate() for point in path] for path in paths]
        width = (1.8 if self._roomy else 1.2) / (1 if isinstance(model, Ring) else 1.5)
        _strokes(self._axes, [p for n, p in enumerate(placed, 1) if n not in lost], BLUE, width)
        _strokes(self._axes, [placed[edge - 1] for edge in lost], RED, width * 1.8)
        if len(vertices) * _INCHES_BETWEEN_VERTICES <= 2 * np.pi * self._radius:
            points = centre + self._radius * np.conj(vertices)
            area = 9 if self._roomy else 3
            self._axes.scatter(points.real, points.imag, area, INK, lw=0, zorder=3)


def _folded(names: Names, outline: Outline) -> str:
    deeper = len(outline.under(names)) - len(names)
    return abridge(names, 3) + (
        f", and {deeper} under {'them' if names[1:] else 'it'}" if deeper else ""
    )


def _in_unit_circle(model: Model) -> tuple[list[list[complex]], list[complex]]:
    """Return the path of each edge, and the vertices."""
    at = positions(model)
    ring = model.ring if isinstance(model, Chorded) else model
    arcs = []
    if isinstance(ring, Ring):
        size, pieces = ring.edge_count, ceil(36 / ring.edge_count)
        steps = [k / pieces for k in range(pieces + 1)]
        arcs = [[on_circle(edge + step, size) for step in steps] for edge in range(1, size + 1)]
    else:
        middle = sum(at.values()) / len(at)
        radius = max(abs(point - middle) for point in at.values()) or 1
        at = {vertex: (point - middle) / radius for vertex, point in at.items()}
    straight = [[at[one], at[other]] for one, other in model.edge_ends[len(arcs) :]]
    return arcs + straight, list(at.values())


def _strokes(
    axes: Axes, paths: list[list[complex]], colour: str, width: float, dashed: bool = False
) -> None:
    lines = [np.column_stack([np.real(path), np.imag(path)]) for path in paths]
    style = [(0, (2, 1.5))] if dashed else "solid"
    strokes = LineCollection(
        lines, colors=colour, linewidths=width, linestyles=style, clip_on=False
    )
    axes.add_collection(strokes, autolim=False)
