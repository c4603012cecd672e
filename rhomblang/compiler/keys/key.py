"""The sorts of entry that the table of keys has."""

from __future__ import annotations

import abc
import enum
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import attrs

from rhomblang.compiler.values import Mistakes, one_of
from rhomblang.language.lexicon import KeySyntax
from rhomblang.language.syntax import Statement
from rhomblang.model.aspects import PAINT, Aspect
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings, Style

if TYPE_CHECKING:
    from rhomblang.compiler.numbers.expressions import Scope

# Values for some fields of Settings and of Style, by their names.
Fields = dict[str, Any]
STYLE_FIELDS = attrs.fields_dict(Style)
_Item = TypeVar("_Item")


class Control(enum.Enum):
    """How an editor should offer a key's value."""

    CODE = "code"
    TEXT = "text"
    WORD = "word"
    COUNT = "count"
    LENGTH = "length"
    ANGLE = "angle"
    POINT = "point"
    COLOR = "color"


class Reading(NamedTuple):
    """What a value is read against. `rule` and `type_names` are None where the rule is wrong or is not known."""

    rule: TileSource | None
    type_names: Sequence[str] | None
    mistakes: Mistakes
    scope: Callable[[], Scope]


class Wish(NamedTuple):
    """A statement that asks for something. Its `identity` is its key, and then any name, as in `color thin`."""

    identity: str
    aspect: Aspect


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Key(KeySyntax):
    """A key of the language. Those that define the rule are just this, since its compiler reads them all together."""

    meaning: str = attrs.field(kw_only=False)
    words: tuple[str, ...] = ()
    control: Control = attrs.field()
    # Whether an editor should show it before it is asked for more.
    is_basic: bool = False
    # These say how a Python keyword becomes a value: what None stands for, whether a sequence gets brackets, and the
    # word that goes before a sequence of points, if the key takes one.
    off: str = "none"
    is_list: bool = False
    before_points: str | None = None

    @control.default
    def _usual_control(self) -> Control:
        return Control.WORD if self.words else Control.CODE

    @property
    def is_block(self) -> bool:
        """Whether its statement is a block between braces, which no keyword can give."""
        return self.example.endswith("}")


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class SettingKey(Key, abc.ABC):
    """A key that says which patch to make, or how it should look. Its default is that of its field."""

    affects: Aspect | None = None

    @property
    def field(self) -> str:
        """The field of Settings or Style that it sets, or the chief one of several."""
        return self.name

    @property
    def is_for_pictures(self) -> bool:
        """Whether it changes only how the tiles look, and not which tiles there are."""
        return self.field in STYLE_FIELDS

    def value_in(self, settings: Settings) -> Any:
        return getattr(settings.style if self.is_for_pictures else settings, self.field)

    @abc.abstractmethod
    def fields(self, statements: Sequence[Statement], reading: Reading) -> Fields:
        """Read its statements, of which there is at least one."""

    @abc.abstractmethod
    def lines(self, settings: Settings, rule: TileSource | None) -> list[str]:
        """Print the statements that would give these settings. A default needs none."""

    def aspects_in(self, settings: Settings) -> list[Aspect]:
        return [self.affects] if self.affects else []

    def wishes(self, settings: Settings) -> list[Wish]:
        """List what it asks for. Any paint is a wish, but other keys ask for nothing by their defaults."""
        is_changed = bool(self.lines(settings, None))
        return [Wish(self.name, aspect) for aspect in self.aspects_in(settings) if is_changed or aspect in PAINT]


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class SimpleKey(SettingKey):
    """A key that sets the field of its own name. Without a reader, its value is one of its words."""

    read: Callable[[Statement], Any] | None = None
    write: Callable[[Any], str] = str

    def fields(self, statements: Sequence[Statement], reading: Reading) -> Fields:
        (statement,) = statements
        return {self.field: self.read(statement) if self.read else one_of(statement, self.words)}

    def lines(self, settings: Settings, rule: TileSource | None) -> list[str]:
        default = (STYLE_FIELDS | attrs.fields_dict(Settings))[self.field].default
        value = self.value_in(settings)
        return [] if value == default else [f"{self.name} = {self.write(value)}"]


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class CompoundKey(SettingKey):
    """A key that sets several fields, or whose value or effect depends on more than its own statement."""

    read: Callable[[Statement, Reading], Fields]
    # It gives nothing for the default.
    write: Callable[[Settings, TileSource | None], str]
    chief_field: str | None = None
    affects_by_value: Callable[[Settings], list[Aspect]] | None = None

    @property
    def field(self) -> str:
        return self.chief_field or self.name

    def fields(self, statements: Sequence[Statement], reading: Reading) -> Fields:
        (statement,) = statements
        return self.read(statement, reading)

    def lines(self, settings: Settings, rule: TileSource | None) -> list[str]:
        value = self.write(settings, rule)
        return [f"{self.name} = {value}"] if value else []

    def aspects_in(self, settings: Settings) -> list[Aspect]:
        return self.affects_by_value(settings) if self.affects_by_value else super().aspects_in(settings)


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class NamedKey(SettingKey, Generic[_Item]):
    """A key with a statement for each of some names. They are the items of one field, which is its plural."""

    # It is given the items that were read before, for limits on them all.
    read: Callable[[Statement, Reading, Sequence[_Item]], _Item]
    write: Callable[[_Item], str]
    name_of: Callable[[_Item], str]
    plural: str
    affects_by_item: Callable[[_Item], Aspect] | None = None

    @property
    def field(self) -> str:
        return self.plural

    def fields(self, statements: Sequence[Statement], reading: Reading) -> Fields:
        items: list[_Item] = []
        for statement in statements:
            with reading.mistakes.noted():
                items.append(self.read(statement, reading, items))
        return {self.field: tuple(items)}

    def merged(self, older: Sequence[_Item], newer: Sequence[_Item]) -> tuple[_Item, ...]:
        """Let each newer item take the place of the older one of its name."""
        return tuple({self.name_of(item): item for item in (*older, *newer)}.values())

    def lines(self, settings: Settings, rule: TileSource | None) -> list[str]:
        return [self.write(item) for item in self.value_in(settings)]

    def wishes(self, settings: Settings) -> list[Wish]:
        wishes = []
        for item in self.value_in(settings):
            aspect = self.affects_by_item(item) if self.affects_by_item else self.affects
            if aspect:
                wishes.append(Wish(f"{self.name} {self.name_of(item).casefold()}".strip(), aspect))
        return wishes
