"""Upright boxes, by their lower left and upper right corners."""

from __future__ import annotations

from typing import NamedTuple

from rhomblang.model.numbers.columns import Array


class Box(NamedTuple):
    low: complex
    high: complex

    @staticmethod
    def around(points: Array) -> Box:
        if not points.size:
            return Box(-0.5 - 0.5j, 0.5 + 0.5j)
        return Box(complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max()))

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def size(self) -> complex:
        return self.high - self.low

    def grown(self, margin: float) -> Box:
        return Box(self.low - complex(margin, margin), self.high + complex(margin, margin))

    def moved(self, shift: complex) -> Box:
        return Box(self.low + shift, self.high + shift)
