"""The files that were dropped on the page. They are kept in memory, so that each is sent only once."""

from __future__ import annotations

import hashlib

MAX_FILE = 40 * 2**20
_MAX_KEPT = 160 * 2**20


class Uploads:
    """A file is known by a digest of its bytes. Those that were used longest ago make way for new ones."""

    def __init__(self) -> None:
        self._files: dict[str, bytes] = {}

    def add(self, data: bytes) -> str:
        digest = hashlib.sha256(data).hexdigest()
        self._files[digest] = data
        while sum(map(len, self._files.values())) > _MAX_KEPT:
            del self._files[next(iter(self._files))]
        return digest

    def get(self, digest: str) -> bytes | None:
        data = self._files.pop(digest, None)
        if data is not None:
            self._files[digest] = data
        return data
