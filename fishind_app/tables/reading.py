"""How a file is to be read: what the user has said or confirmed about it."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from fishind_app.errors import InputError
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.units import quoted


class Stored(BaseModel):
    """A frozen value that is kept in the workspace, and so is checked when it comes back."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class FileOptions(Stored):
    """Each is found from the file unless it is given."""

    sheet: str | None = None
    encoding: str | None = None
    separator: Literal["tab", "semicolon", "bar", "comma", "aligned", "space"] | None = None
    header_row: int | None = Field(None, ge=0)  # 0 if the file has no headings


class Reading(Stored):
    file: FileOptions = FileOptions()
    kind: Annotated[str, Field(pattern=f"^({'|'.join(KINDS)})$")]
    columns: dict[str, str] = {}  # a heading for each role in use
    units: dict[str, str] = {}  # by role
    # A wide table has a column for each age, say: the role `across` is in these headings.
    across: str | None = None
    wide_columns: tuple[str, ...] = ()
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["dmy", "mdy", "ymd"] | None = None
    drop_duplicates: bool = False
    drop_extremes: bool = False

    @property
    def roles(self) -> list[str]:
        kind = KINDS[self.kind]
        wide = (self.across, kind.cells) if self.across else ()
        return [role for role in kind.roles if role in self.columns or role in wide]

    @property
    def lacking_units(self) -> list[str]:
        return [role for role in self.roles if ROLES[role].units and role not in self.units]

    def check(self, headings: list[str], partial: bool = False) -> None:
        """A `partial` reading may lack roles that its kind needs."""
        kind, problems = KINDS[self.kind], {}
        named = [*self.columns.values(), *self.wide_columns]
        for role, heading in [*self.columns.items(), *(("across", h) for h in self.wide_columns)]:
            if role not in (*kind.roles, "across"):
                problems[role] = f"is not one of this kind's roles: {', '.join(kind.roles)}"
            elif heading not in headings:
                known = ", ".join(map(quoted, headings[:30]))
                problems[role] = f"there is no column {quoted(heading)}; there are {known}"
            elif named.count(heading) > 1:
                problems[role] = f"{quoted(heading)} is given more than one role"
        for role, unit in self.units.items():
            if unit not in (known_units := ROLES[role].units if role in ROLES else {}):
                problems[role] = f"its unit must be one of: {', '.join(known_units) or 'none'}"
        if self.across and self.across not in kind.across:
            problems["across"] = f"must be one of: {', '.join(kind.across) or 'none'}"
        elif bool(self.across) != bool(self.wide_columns):
            problems["across"] = "a wide layout needs its columns, and what their headings are"
        elif self.across:
            for role in {self.across, kind.cells} & set(self.columns):
                problems[role] = "comes from the wide columns, so it cannot have one of its own"
        for group in () if partial else kind.needs:
            if not any(set(roles) <= set(self.roles) for roles in group):
                others = [" and ".join(ROLES[r].noun for r in o) for o in group[1:]]
                instead = "".join(f", or one for {other}" for other in others)
                problems.setdefault(group[0][0], f"needs a column{instead}")
        if problems:
            raise InputError(kind.label, problems)
