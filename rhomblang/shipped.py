"""Where the grammar and the catalogue of rules are kept."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

FAMILIES = (
    "Penrose's five-fold tilings",
    "Monotiles",
    "Eight-fold and twelve-fold",
    "Whole rhombs for any n",
    "The paper's signed rhombs",
    "Rep-tiles",
    "Triangles",
    "Girih",
    "Products and blocks",
    "Other polygons",
    "Infinitely many turns",
    "Random substitutions",
    "Multigrids",
)


def folder(name: str) -> Path:
    """Find `grammars` or `rules`, which are inside an installed package, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def catalogue() -> dict[str, Path]:
    """Return the shipped rule files, by name."""
    return dict(sorted((path.stem, path) for path in folder("rules").glob("*.rhomb")))


def summary(text: str) -> str:
    """Return a shipped rule's first line, which says what it is."""
    return text.partition("\n")[0].lstrip("# ").rstrip(".")


class ShippedRule(NamedTuple):
    name: str
    family: str
    about: str
    path: Path
    # Those at the top of its file, for searching.
    comments: str


def entries() -> list[ShippedRule]:
    """Return the shipped rules by family. Each names its family in its second line."""
    found = []
    for name, path in catalogue().items():
        text = path.read_text(encoding="utf-8")
        comments = text.partition("\n\n")[0].replace("\n# ", " ")
        found.append(ShippedRule(name, text.split("\n")[1].removeprefix("# Family: "), summary(text), path, comments))
    return sorted(found, key=lambda entry: FAMILIES.index(entry.family))


def _words_of(text: str) -> list[str]:
    """Split text into words, with no capitals, accents or plural endings."""
    plain = "".join(own for own in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(own))
    return [word.removesuffix("s") or word for word in re.findall(r"\w+", plain)]


def matching(phrases: Iterable[str]) -> list[ShippedRule]:
    """List the shipped rules whose name or comments have all these words. Those with one in their name come first.

    If no rule has the whole words, their beginnings will do, as they must while a word is being typed.
    """
    wanted = _words_of(" ".join(phrases))
    known = {entry: _words_of(f"{entry.name} {entry.comments.partition(' Try ')[0]}") for entry in entries()}
    for fits in (str.__eq__, str.startswith):
        found = [entry for entry, own in known.items() if all(any(fits(word, one) for word in own) for one in wanted)]
        if found:
            break

    def rank(entry: ShippedRule) -> tuple[bool, bool]:
        name = _words_of(entry.name)
        return name != wanted, not any(word.startswith(one) for word in name for one in wanted)

    return sorted(found, key=rank)
