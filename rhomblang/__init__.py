"""Exact substitution tilings from a few lines of text.

Examples
--------
>>> rule = rhomblang.load("penrose")
>>> report = rule.grow(generations=4).save("penrose.pdf")
"""

# Nothing is imported here, since under `python -m` the current folder is still on the path.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from rhomblang.errors import RhombError, RhombWarning
    from rhomblang.patch import Patch, read
    from rhomblang.plane import Plane
    from rhomblang.rule import Rule, load, loads

__version__ = "0.3.0"
__all__ = ["Patch", "Plane", "RhombError", "RhombWarning", "Rule", "load", "loads", "read"]


def _load_on_first_use(name: str) -> object:
    """Import a public name. That is put off, so that `rhomblang --help` does not wait for numpy."""
    from importlib import import_module

    if name not in __all__:
        raise AttributeError(f"module 'rhomblang' has no attribute {name!r}")
    homes = {"Patch": "patch", "read": "patch", "Plane": "plane", "RhombError": "errors", "RhombWarning": "errors"}
    return getattr(import_module(f"rhomblang.{homes.get(name, 'rule')}"), name)


# A type checker that saw this would accept any name at all.
if not TYPE_CHECKING:
    __getattr__ = _load_on_first_use


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
