"""The base of every specification, and its faults put into plain words."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    WrapValidator,
)
from pydantic_core import ErrorDetails, PydanticCustomError

from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.months import MONTHS, Month
from fishind_app.units import NOT_A_NUMBER


class Spec(BaseModel):
    """A checked, frozen value. An unknown key is a fault: a misspelt lever must not be ignored."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    @classmethod
    def parse(cls, content: Any, place: str) -> Self:
        """Check `content`, or raise an `InputError` that starts with `place`."""
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            raise InputError(place, _problems(cls, error)) from None

    def digest(self) -> str:
        return digest(self.model_dump_json())

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


def fault(field: str, cause: str) -> PydanticCustomError:
    """For a check across fields to raise, so that its message appears beside `field`."""
    return PydanticCustomError("fault", "{cause}", {"field": field, "cause": cause})


def require_rising(field: str, values: Iterable[float], what: str) -> None:
    if any(later <= earlier for earlier, later in pairwise(values)):
        raise fault(field, f"{what} must rise from each entry to the next")


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _each_month_once(value: Any, handler: Any) -> dict[str, float]:
    checked = handler(value)
    if len(checked) < len(value):
        raise ValueError("names one month twice")
    return dict(sorted(checked.items(), key=lambda item: MONTHS.index(item[0])))


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) == "Cc" for character in text):
        raise ValueError("must be one line, with no tabs or control characters")
    return unicodedata.normalize("NFC", text)  # so that names which look alike are alike


Name = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(_one_line)]
Number = Annotated[float, BeforeValidator(_not_boolean)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Months = Annotated[
    tuple[Month, ...], AfterValidator(lambda months: tuple(m for m in MONTHS if m in months))
]
EACH_MONTH_ONCE = WrapValidator(_each_month_once)

_WORDING = {
    "missing": "is required",
    "greater_than": "must be more than {gt:,.10g}",
    "greater_than_equal": "must be at least {ge:,.10g}",
    "less_than": "must be less than {lt:,.10g}",
    "less_than_equal": "must be at most {le:,.10g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "float_parsing": NOT_A_NUMBER,
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "string_type": "must be text",
    "string_too_short": "must not be empty",
    "string_too_long": "must be at most {max_length} characters long",
    "too_short": "needs at least {min_length}",
    "too_long": "can hold at most {max_length}",
    "tuple_type": "must be a list",
    "dict_type": "must be a table of names and values",
    "model_type": "must be a table of names and values",
    "literal_error": "must be {expected}",
    "value_error": "{error}",
}


def _problems(spec: type[Spec], error: ValidationError) -> dict[str, str]:
    """Causes by dotted path. List entries count from 1, as people count them."""
    problems: dict[str, str] = {}
    for detail in error.errors():
        parts = [str(p + 1) if isinstance(p, int) else p for p in detail["loc"] if p != "[key]"]
        context = detail.get("ctx", {})
        path = ".".join([*parts, context["field"]] if "field" in context else parts)
        # A list whose entries are faulty is also reported as too short.
        if not any(known.startswith(f"{path}.") for known in problems):
            problems.setdefault(path, _cause(spec, detail, context))
    return problems


def _cause(spec: type[Spec], detail: ErrorDetails, context: Mapping[str, Any]) -> str:
    if detail["type"] == "extra_forbidden":
        schema = spec.model_json_schema()
        tables = [schema, *schema.get("$defs", {}).values()]
        names = [name for table in tables for name in table.get("properties", ())]
        key = str(detail["loc"][-1])
        close = difflib.get_close_matches(key.lower(), names, n=1)
        if close == [key]:
            return "belongs under another heading"
        return "is not a known setting" + (f'; did you mean "{close[0]}"?' if close else "")
    wording = _WORDING.get(detail["type"])
    return wording.format(**context) if wording else detail["msg"]
