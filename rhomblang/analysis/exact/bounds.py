"""The two ways in which a proof can end without an answer."""

from __future__ import annotations


class Unbounded(Exception):
    """Says which bound was met."""


class Inapplicable(Exception):
    """Says which hypothesis fails."""


class Budget:
    """So many of something, which a search may use up."""

    def __init__(self, most: int, what: str) -> None:
        self._most = most
        self._what = what
        self._used = 0

    def expect(self, count: int) -> None:
        """Give up now, before work that is sure to need so many, if that is over the bound."""
        if self._used + count > self._most:
            raise Unbounded(f"{self._most:,} {self._what}")

    def spend(self, count: int) -> None:
        self.expect(count)
        self._used += count

    @property
    def share_used(self) -> float:
        return min(self._used / self._most, 1)
