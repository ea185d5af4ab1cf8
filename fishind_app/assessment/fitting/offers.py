"""The sources that a fishery's tables offer to a fit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.assessment.fitting.observations import Index, Measures, Samples
from fishind_app.assessment.fitting.setup import Use
from fishind_app.assessment.fitting.tabled import dated, placed
from fishind_app.assessment.fitting.tabled_samples import samples_of
from fishind_app.fishery.basis import Basis
from fishind_app.tables.headings import words_of
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import MASS, ROLES
from fishind_app.units import counted, quoted

Made = tuple[Index | Samples, list[str]]  # with cautions

_MOST_PARTS = 30


@dataclass(frozen=True)
class Offer:
    key: str
    name: str
    kind: str  # "index", or a kind of samples
    measures: Measures  # unless the user says
    make: Callable[[Use], Made]
    stock: str = ""
    on: bool = True


def offers_of(
    table: Kept, basis: Basis, stocks: Sequence[str], others: Sequence[str]
) -> Iterator[Offer]:
    """`stocks` are the parts of the catches that are fitted, and `others` those that are not."""
    kind, roles = table.reading.kind, table.reading.roles
    if kind in ("index", "catches") and not {"index", "effort"} & {*roles}:
        return
    if not {"year", "date"} & {*roles}:
        return
    rows = placed(table, basis)
    rows = rows.assign(stock=_stock_of(rows, stocks, others)).dropna(subset="stock")
    is_index = kind in ("index", "catches")
    # Catch over effort is of all the areas together, but each series of an index stands alone.
    # Samples of several areas are pooled, but never those of several species.
    by_series = "series" in table.part_roles
    by = "part" if is_index and ("index" in roles or by_series) else "stock"
    groups = list(
        rows.groupby(["stock", "series" if by_series and not is_index else by], sort=False)
    )
    for (stock, part), own in groups[: _MOST_PARTS * len(stocks)]:
        name = f"{table.title}: {part}" if part else table.title
        key = f"{table.id}:{part}" if part else table.id
        measures = _usual_measures(table, name)
        named = {"key": key, "name": name, "measures": measures}
        make = partial(_index if is_index else samples_of, table, basis, own, named)
        # A table's other species say nothing of this one.
        is_doubtful = kind != "index" and by_series and not stock
        yield Offer(
            key, name, "index" if is_index else kind, measures, make, stock, not is_doubtful
        )


def _stock_of(rows: pd.DataFrame, stocks: Sequence[str], others: Sequence[str]) -> pd.Series:
    """A row that names no part of the catches belongs to the stock, if there is only one."""
    found = pd.Series(stocks[0] if len(stocks) == 1 else None, rows.index, dtype=object)
    for column in ("area", "series", "part"):
        names = rows[column].astype("str").str.casefold() if column in rows else None
        for name in (*others, *stocks) if names is not None else ():
            found = found.mask(names == name.casefold(), name) if name else found
    return found.where(found.isin(stocks))


def _usual_measures(table: Kept, name: str) -> Measures:
    units = table.reading.units
    heading = {*words_of(table.reading.columns.get("index", ""))}
    if "survey" in name.casefold():
        return "biomass" if "biomass" in heading and heading & {"t", "tonnes"} else "survey"
    by_night = units.get("effort") in ("nights", "days") and units.get("catch") in MASS
    return "fleet-rate" if by_night and "index" not in table.reading.roles else "fleet"


def _other_years(table: Kept, name: str) -> list[str]:
    """Some tools lay an index beside the catches with a column of years of its own."""
    rows = table.records[table.records["index"].notna()]
    return [
        f"“{name}” is placed by {quoted(table.reading.columns.get('year', 'year'))}, though "
        f"{quoted(heading)} has other years. If those are the index’s, this fit is wrong: give the "
        "index as a table of its own."
        for heading in table.other_columns
        if (years := pd.to_numeric(rows[heading], errors="coerce")).between(1700, 2200).all()
        and (years % 1 == 0).all()
        and (years != rows["year"]).any()
    ]


def _index(table: Kept, basis: Basis, rows: pd.DataFrame, named: dict[str, Any], use: Use) -> Made:
    """Several values in one month are averaged, and catch and effort are each added up."""
    rows, cautions = dated(table, basis, rows, named["name"])
    units, when = table.reading.units, ["year", "month"]
    if "index" in rows:
        rows = rows.dropna(subset="index")
        cautions += _other_years(table, named["name"])
        top, bottom = rows["index"] * rows["share"], rows["share"]
    else:
        rows = rows[rows["catch"].notna() & (rows["effort"] > 0)]
        top = rows["catch"] * rows["share"] * (MASS.get(units["catch"]) or 1)
        bottom = rows["effort"] * rows["share"]
        cautions.append(
            f"“{named['name']}” is catch over effort, and is not standardised. Any gain in fishing "
            "power makes the stock look healthier than it is."
        )
    log_se = rows.get("log_se", pd.Series(np.nan, rows.index))
    if "cv" in rows:
        cv = rows["cv"] * ROLES["cv"].units[units["cv"]]
        log_se = log_se.fillna(np.sqrt(np.log1p(cv**2)))
    sums = rows[when].assign(top=top, bottom=bottom, log_se=log_se.fillna(log_se.median()))
    cells = sums.groupby(when).agg({"top": "sum", "bottom": "sum", "log_se": "mean"}).reset_index()
    if zeros := int((cells["top"] <= 0).sum()):
        cautions.append(
            f"“{named['name']}” has {counted(zeros, 'value')} of zero, left out, because a "
            "lognormal error cannot give one. If the stock was absent, the fit is too hopeful."
        )
    years = {*cells["year"].tolist()}
    cells = cells[cells["top"] > 0]
    index = Index(
        **named,
        year=cells["year"].to_numpy(),
        month=cells["month"].to_numpy(),
        value=(cells["top"] / cells["bottom"]).to_numpy(),
        log_se=cells["log_se"].fillna(0).to_numpy(),
        zero_years=tuple(sorted(years - {*cells["year"].tolist()})),
    )
    return index, cautions
