"""The one colour that a fill or a stroke comes to."""

from __future__ import annotations

from collections.abc import Mapping
from xml.etree.ElementTree import Element

import numpy as np

from rhomblang.formats.art.svg.cascade import Cascade, Computed
from rhomblang.formats.art.svg.values import CLEAR, Link, Rgba, share_of, tokens_of
from rhomblang.formats.art.svg.vetting import MAX_DEPTH, link_of, tag_of

GRADIENTS = "gradients"


def _plain(color: Rgba | str, style: Computed) -> Rgba:
    own: Rgba = color if isinstance(color, Rgba) else style["color"]
    return own


class Paints:
    def __init__(self, cascade: Cascade, by_address: Mapping[str, Element]) -> None:
        self._cascade = cascade
        self._by_address = by_address
        self._means: dict[Element, Rgba] = {}

    def _stops(self, gradient: Element) -> list[Element]:
        """Return its own, or else those of the gradient that it links to."""
        for _ in range(MAX_DEPTH):
            if stops := [child for child in gradient if tag_of(child) == "stop"]:
                return stops
            gradient = self._by_address.get(link_of(gradient), gradient)
        return []

    def _mean(self, gradient: Element) -> Rgba:
        """Return the mean of its colours from end to end, each weighted by its opacity."""
        if not (stops := self._stops(gradient)):
            return CLEAR
        styles = map(self._cascade.in_its_own_place, stops)
        colors = np.array([_plain(style["stop-color"], style).faded(style["stop-opacity"]) for style in styles])
        offsets = np.maximum.accumulate([share_of(tokens_of(stop.get("offset", ""))) or 0 for stop in stops])
        borders = np.concatenate([[0], (offsets[1:] + offsets[:-1]) / 2, [1]])
        weights = np.diff(borders) * colors[:, 3]
        if not weights.any():
            return CLEAR
        red, green, blue = weights @ colors[:, :3] / weights.sum()
        return Rgba(red, green, blue, weights.sum())

    def color(self, style: Computed, role: str, lost: set[str]) -> str | None:
        """Return the colour of the `fill` or of the `stroke`, or None if that is clear."""
        paint = style[role]
        if isinstance(paint, Link):
            server = self._by_address.get(paint.address)
            if server is not None and tag_of(server) in ("linearGradient", "radialGradient"):
                if server not in self._means:
                    self._means[server] = self._mean(server)
                paint = self._means[server]
                # One stop is how Inkscape keeps a named flat colour.
                lost |= {GRADIENTS} if len(self._stops(server)) > 1 else set()
            else:
                lost.add("paints that are missing" if server is None else "patterns")
                paint = paint.fallback
        return _plain(paint, style).faded(style[f"{role}-opacity"]).text()
