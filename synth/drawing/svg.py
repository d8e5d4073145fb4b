"""A Drawing as SVG. All text is escaped and all else is a number, so a stored drawing is safe to show."""

import cmath
import math
from html import escape

from synth.drawing.shapes import Dimension, Drawing, Label, Line, Point, Shape, View, along, edges

_VIEW_SIZE = 420.0
_SHEET_WIDTH = 1400.0
_FONT = 12.0
_MARGIN = 20.0
_INK, _NOTE = "#1f2933", "#1d4f91"
_FILLS = {"part": "#cbd2d9", "other": "#f0f2f5", "glass": "#d3ecf8", "accent": "#f6c177"}
_STROKES = {
    "solid": 'stroke-width="1"',
    "thick": 'stroke-width="3.5" stroke-linecap="round"',
    "hidden": 'stroke-width="0.8" stroke-dasharray="5 3"',
    "centre": 'stroke-width="0.5" stroke-dasharray="12 3 2 3"',
}


def to_svg(drawing: Drawing) -> str:
    """The views side by side, in rows."""
    groups = []
    x = y = width = height = 0.0
    outlines = [_outline(view) for view in drawing.views]
    sizes = [max((high - low).real, (high - low).imag) or 1 for low, high in map(_box, outlines)]
    for view, outline, own in zip(drawing.views, outlines, sizes, strict=True):
        # Views of like size share a scale; a detail gets its own.
        canvas = _Canvas(view, outline, max(each for each in sizes if each < 2.2 * own))
        low, high = _box(canvas.reach)
        size = high - low + complex(2 * _MARGIN, 2 * _MARGIN)
        if x and x + size.real > _SHEET_WIDTH:
            x, y = 0.0, height
        shift = complex(x + _MARGIN, y + _MARGIN) - low
        groups.append(f'<g transform="translate({_xy(shift)})">{"".join(canvas.elements)}</g>')
        x += size.real
        width, height = max(width, x), max(height, y + size.imag)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" font-family="sans-serif" font-size="{_FONT:g}" role="img">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(groups)}</svg>\n'
    )


def _outline(view: View) -> list[complex]:
    points: list[complex] = []
    for item in view.items:
        if isinstance(item, Shape):
            sides = [edge for contour in item.contours for edge in edges(contour)]
            steps = [max(1, math.ceil(8 * min(abs(bulge), 2))) for _, _, bulge in sides]
            points += [
                along(*edge, k / count)
                for edge, count in zip(sides, steps, strict=True)
                for k in range(count)
            ]
        elif isinstance(item, Line):
            points += [complex(point[0], point[1]) for point in item.points]
    return points


def _xy(point: complex) -> str:
    return f"{point.real:.2f},{point.imag:.2f}"


def _box(points: list[complex]) -> tuple[complex, complex]:
    xs, ys = [point.real for point in points] or [0.0], [point.imag for point in points] or [0.0]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


class _Canvas:
    """One view's SVG elements, in pixels with y down, and the points that they reach."""

    def __init__(self, view: View, outline: list[complex], size: float) -> None:
        self.scale = _VIEW_SIZE / size
        self.reach = [point.conjugate() * self.scale for point in outline]
        self.elements: list[str] = []
        for item in view.items:
            if isinstance(item, Shape):
                self._shape(item)
            elif isinstance(item, Line):
                self._stroke([self._pixel(point) for point in item.points], _INK, _STROKES[item.style])
        for item in view.items:
            if isinstance(item, Dimension):
                self._dimension(item)
            elif isinstance(item, Label):
                self._label(item)
        low, high = _box(self.reach)
        self._text(complex((low.real + high.real) / 2, high.imag + 20), view.title, colour=_INK)

    def _pixel(self, point: Point) -> complex:
        return complex(point[0], -point[1]) * self.scale

    def _shape(self, shape: Shape) -> None:
        path = []
        for contour in shape.contours:
            path.append(f"M{_xy(self._pixel(contour[0]))}")
            for start, end, bulge in edges(contour):
                to = _xy(end.conjugate() * self.scale)
                radius = abs(end - start) * self.scale * (1 + bulge**2) / (4 * abs(bulge)) if bulge else 0
                arc = f"A{radius:.3f},{radius:.3f} 0 {abs(bulge) > 1:d} {bulge < 0:d} "
                path.append(f"{arc if bulge else 'L'}{to}")
            path.append("Z")
        self.elements.append(
            f'<path d="{"".join(path)}" fill="{_FILLS[shape.style]}" fill-rule="evenodd" stroke="{_INK}" '
            'stroke-width="0.8" stroke-linejoin="round"/>'
        )

    def _stroke(self, points: list[complex], colour: str = _NOTE, style: str = 'stroke-width="0.6"') -> None:
        self.reach += points
        self.elements.append(
            f'<polyline points="{" ".join(map(_xy, points))}" fill="none" stroke="{colour}" {style}/>'
        )

    def _arrow(self, tip: complex, direction: complex) -> None:
        corners = [tip, tip - direction * (7 + 2j), tip - direction * (7 - 2j)]
        self.elements.append(f'<polygon points="{" ".join(map(_xy, corners))}" fill="{_NOTE}"/>')

    def _text(self, centre: complex, text: str, direction: complex = 1, colour: str = _NOTE) -> None:
        half, angle = _half_width(text), math.degrees(cmath.phase(direction))
        self.reach += [centre + direction * complex(x, y) for x in (-half, half) for y in (-7, 7)]
        self.elements.append(
            f'<text transform="translate({_xy(centre)}) rotate({angle:.1f})" y="4" '
            f'text-anchor="middle" fill="{colour}" stroke="white" stroke-width="3" paint-order="stroke">'
            f"{escape(str(text))}</text>"
        )

    def _dimension(self, dimension: Dimension) -> None:
        start, end = self._pixel(dimension.start), self._pixel(dimension.end)
        length = abs(end - start)
        if not length:
            return
        forward = (end - start) / length
        outward = -1j * forward * math.copysign(1, dimension.offset)
        shift = outward * abs(dimension.offset) * _VIEW_SIZE
        for point in (start, end):
            self._stroke([point, point + shift + 4 * outward])
        # Arrows stand outside a gap too narrow for them.
        overrun = 0 if length > 20 else 14
        self._stroke([start + shift - overrun * forward, end + shift + overrun * forward])
        self._arrow(end + shift, -forward if overrun else forward)
        self._arrow(start + shift, forward if overrun else -forward)
        text = f"{dimension.name} {round(1e3 * length / self.scale, 4):.7g}".strip()
        upright = forward if forward.real > 1e-9 or (forward.real > -1e-9 and forward.imag < 0) else -forward
        self._text((start + end) / 2 + shift + 11 * outward, text, upright)

    def _label(self, label: Label) -> None:
        at = self._pixel(label.at)
        shift = complex(label.shift[0], -label.shift[1]) * _VIEW_SIZE
        if shift:
            self._stroke([at, at + shift])
            self._arrow(at, -shift / abs(shift))
            shift += (
                math.copysign(_half_width(label.text) + 2, shift.real)
                if shift.real
                else 9 * shift / abs(shift)
            )
        self._text(at + shift, label.text)


def _half_width(text: str) -> float:
    return 0.26 * _FONT * len(str(text))
