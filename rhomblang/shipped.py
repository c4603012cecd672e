"""Where the grammar and the catalogue of rules are kept."""

from pathlib import Path


def folder(name: str) -> Path:
    """`grammars` or `rules`: inside an installed package, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def catalogue() -> dict[str, Path]:
    """The shipped rule files, by name."""
    return dict(sorted((path.stem, path) for path in folder("rules").glob("*.rhomb")))


def summary(text: str) -> str:
    """A shipped rule says what it is in its first line."""
    return text.partition("\n")[0].lstrip("# ").rstrip(".")
