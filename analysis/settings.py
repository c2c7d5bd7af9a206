"""What the settings of all analyses share.

A field's name is also its URL parameter and, with dashes, its flag. Its description is both the
flag's help and the control's explanation. A field holds text, a number, a flag, a Literal, or a
tuple of text (a repeatable flag), so that every spelling can carry it.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, Self, get_args, get_origin, get_type_hints

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from analysis.errors import InputError, RefusedValueError
from analysis.polygons import AREA_COLUMN, OUTSIDE, checked_polygons

DEFAULT_SEED = 1
# In place of pydantic's own words, by the start of its name for the error.
_WANTED = {"int": "a whole number", "float": "a number", "finite": "a number", "bool": "true or false"}


@dataclass(frozen=True)
class Role:
    """Marks a field that names a column of the user's file."""

    label: str
    required: bool = False


@dataclass(frozen=True)
class SimulationSize:
    """Marks a number of replicas or simulated sets, which a server may bound."""


def _as_tuple(value: Any) -> Any:
    if value is None:
        return ()
    return tuple(map(str, value)) if isinstance(value, list | tuple) else (str(value),)


def _split_at_commas(value: Any) -> Any:
    """Quotes protect a comma within a name. A tuple is already split."""
    if isinstance(value, tuple):
        return _as_tuple(value)
    rows = csv.reader((" ".join(text.splitlines()) for text in _as_tuple(value)), skipinitialspace=True)
    return tuple(part.strip() for row in rows for part in row if part.strip())


def comma_list(items: Iterable[str]) -> str:
    """As a `CommaList` setting reads it: quotes protect a comma within a name."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(items)
    return line.getvalue()


def worded_columns(columns: str | tuple[str, ...]) -> str:
    """A role's column, or its several, as a setting takes them."""
    return columns if isinstance(columns, str) else comma_list(columns)


Texts = Annotated[tuple[str, ...], BeforeValidator(_as_tuple)]
CommaList = Annotated[tuple[str, ...], BeforeValidator(_split_at_commas)]


class Options(BaseModel):
    """A frozen, validated set of choices."""

    # Defaults are validated so that 20 and 20.0 cannot make two cache keys.
    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, validate_default=True
    )

    @classmethod
    def parse(cls, choices: Mapping[str, Any]) -> Self:
        """Validate choices from a URL or a command line. An empty choice means the default."""
        given = {name: value for name, value in choices.items() if value not in (None, "", [], ())}
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise _explained(error) from None

    @classmethod
    def marked(cls, kind: type) -> dict[str, Any]:
        """The fields that carry a marker of this kind, each with its marker."""
        fields = cls.model_fields.items()
        return {name: mark for name, field in fields for mark in field.metadata if isinstance(mark, kind)}

    def changed(self) -> dict[str, Any]:
        """The choices that differ from the defaults."""
        return self.model_dump(exclude_defaults=True)

    @classmethod
    def restore(cls, stored: Mapping[str, Any]) -> Self:
        """The inverse of `changed` after a trip through JSON, whose lists must not be split again."""
        return cls.parse({name: tuple(v) if isinstance(v, list) else v for name, v in stored.items()})

    def without(self, names: Iterable[str]) -> Self:
        """A copy with these fields at their defaults."""
        fields = type(self).model_fields
        return self.model_copy(update={name: fields[name].default for name in names})


class Settings(Options):
    """The base of each analysis's settings."""

    where: Texts = Field((), description="Keep only matching rows: sex=F, STRAT=463,464, YEAR=1982..1986.")
    polygon: Annotated[Texts, AfterValidator(checked_polygons)] = Field(
        (),
        description="An area, as NAME: LON LAT, LON LAT, LON LAT. The map on the Data page draws one. Rows "
        f"gain the column “{AREA_COLUMN}”, with that name or “{OUTSIDE}”, for a filter, site or treatment.",
    )
    polygon_lon: str | None = Field(
        None, description="The column of longitudes that places rows in an area, if not the likeliest."
    )
    polygon_lat: str | None = Field(
        None, description="The column of latitudes that places rows in an area, if not the likeliest."
    )
    seed: int = Field(
        DEFAULT_SEED, ge=0, lt=2**53, description="Starts the random numbers; the same seed repeats a result."
    )

    @classmethod
    def roles(cls) -> dict[str, Role]:
        """The fields that name columns of the user's file."""
        return cls.marked(Role)

    @classmethod
    def needed_roles(cls, choices: Mapping[str, Any]) -> list[str]:
        """The roles that the analysis cannot run without, given these unvalidated choices."""
        return [name for name, role in cls.roles().items() if role.required]

    @classmethod
    def missing_roles(cls, choices: Mapping[str, Any]) -> list[str]:
        """The labels of the needed roles that have no column yet."""
        return [cls.roles()[name].label for name in cls.needed_roles(choices) if not choices.get(name)]

    @classmethod
    def names_all(cls, choices: Mapping[str, Any]) -> bool:
        """Whether a command with these choices has named its columns, so that none is guessed."""
        return not cls.missing_roles(choices)


class AnalysisSettings(Settings):
    """The settings of an analysis that follows a paper."""

    paper_method: bool = Field(
        False,
        description="Also show the paper's own bands, limits, tests and estimators, as for a class. The "
        "answers stay the same.",
    )


def shows_paper(settings: Settings) -> bool:
    """Whether the reader has asked for the paper's own method."""
    return isinstance(settings, AnalysisSettings) and settings.paper_method


@dataclass(frozen=True, kw_only=True)
class StepOptions:
    """The base of the small records that hold just what one step, or one tidying, reads.

    A record's `repr` is its cache key, so fields hold only text, numbers, tuples and other such records.
    """

    @classmethod
    def of(cls, settings: object, **fixed: Any) -> Self:
        """Fill each field from the attribute of that name, unless it is `fixed`.

        A field that is itself a StepOptions is filled in the same way.
        """
        picked = {
            name: kind.of(settings) if _is_step_options(kind) else getattr(settings, name)
            for name, kind in _field_types(cls).items()
            if name not in fixed
        }
        return cls(**picked, **fixed)


# Every cache key asks for these, and they are slow to resolve.
_field_types: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def _is_step_options(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, StepOptions)


def allowed_types(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, with unions opened up."""
    if get_origin(annotation) in (None, Literal, tuple):
        yield annotation
    else:
        for part in get_args(annotation):
            yield from allowed_types(part)


def _explained(error: ValidationError) -> InputError:
    first = error.errors()[0]
    cause = first.get("ctx", {}).get("error")
    name = str(first["loc"][0]) if first["loc"] else None
    if isinstance(cause, InputError):
        return InputError(str(cause), setting=cause.setting or name, answers=cause.answers)
    if name is None:
        return InputError(str(cause or first["msg"]))
    if first["type"] == "extra_forbidden":
        return InputError(f"There is no setting called “{name}”.")
    wanted = _WANTED.get(first["type"].partition("_")[0])
    reason = (
        f"it should be {wanted}" if wanted else re.sub("^(Input|String) should", "it should", first["msg"])
    )
    return RefusedValueError(first["input"], name, str(cause) if cause else reason.rstrip(".") + ".")
