"""Which fisheries participants may open.

They see no tables. But a fishery's harvest history and costs reach every result, so it is kept from
them whole if those would give away the business of fewer than five vessels.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import groupby

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import has_stand_in
from fishind_app.tables.fishing_years import fishing_years
from fishind_app.tables.harvests import gives_harvests
from fishind_app.tables.kinds import MASS
from fishind_app.tables.reading import Stored
from fishind_app.units import spans
from fishind_app.workspace.files import Files
from fishind_app.workspace.fisheries import Case, examples, open_case
from fishind_app.workspace.store import Document, Edit, Key, Store
from fishind_app.workspace.tables import Confirmed, SavedTable

FEWEST_VESSELS = 5
# Landings and logbooks never quite agree, so a harvest this near a logbook's total is taken for it.
_ALIKE = 1.25
_VESSELS = {"vessel", "vessels"}  # a logbook names them, and a series of catches counts them
_CALENDAR = ("first_month", "year_named_by")

# By year, the tonnes and the vessels that caught them.
_Landings = dict[int, tuple[float, frozenset[str]]]
_Harvests = list[tuple[int, float]]


class Sharing(Stored):
    is_open: bool


def _key(fishery_id: str) -> Key:
    return Key(fishery_id, "sharing", "room")


def is_offered(store: Store, fishery_id: str) -> bool:
    document = store.get(_key(fishery_id))
    return bool(document and Sharing.model_validate_json(document.content).is_open)


def set_offered(store: Store, fishery_id: str, is_open: bool) -> None:
    earlier = store.get(_key(fishery_id))
    document = Document(_key(fishery_id), Sharing(is_open=is_open).model_dump_json())
    store.save(document, Edit(earlier.edit.revision if earlier else 0))


def is_open(store: Store, fishery_id: str, earlier: Fishery | None = None) -> bool:
    """It is asked afresh each time, since the fishery or its tables may have changed."""
    if fishery_id in examples():
        return True
    return is_offered(store, fishery_id) and why_withheld(store, fishery_id, earlier) is None


def why_withheld(store: Store, fishery_id: str, fishery: Fishery | None = None) -> str | None:
    """`fishery` is an earlier state of it, as a saved result has."""
    if fishery_id in examples():
        return None
    histories: list[tuple[Fishery | Basis, _Harvests]] = []
    try:
        if fishery is None:
            case = open_case(store, fishery_id)
            fishery, histories = case.fishery, [*_typed_since_the_fit(case)]
    except InputError:
        return "It is not ready to run."
    if has_stand_in(fishery):
        return "Its number of vessels is not known. Describe the fleet first."
    if fishery.status_quo.vessels < FEWEST_VESSELS:
        return (
            f"Its fleet has fewer than {FEWEST_VESSELS} vessels, whose catch and costs would show."
        )
    history = fishery.history
    histories.append((fishery, [*zip(history.years, history.harvest_t, strict=True)]))
    thin: set[int] = set()
    for document in (*store.documents("table", fishery_id), *_deleted_tables(store, fishery_id)):
        confirmed = SavedTable.model_validate_json(document.content).confirmed
        if (
            confirmed
            and _VESSELS & {*confirmed.reading.roles}
            and gives_harvests(confirmed.reading)
        ):
            for calendar, harvests in histories:
                seasons = calendar.first_month, calendar.year_named_by == "end"
                for landings in _landings(store.files, confirmed.model_dump_json(), *seasons):
                    thin.update(_thin_years(harvests, landings))
    if not thin:
        return None
    return (
        f"Its harvest in {spans(sorted(thin))} is the catch of fewer than {FEWEST_VESSELS} "
        "vessels. On a copy, give such a year and enough of its neighbours their mean harvest."
    )


def _typed_since_the_fit(case: Case) -> Iterator[tuple[Basis, _Harvests]]:
    """Results rest on the fit's harvests, but the Overview shows these."""
    if case.fit and not case.chosen.setup.get("catches"):
        with suppress(InputError):  # nor can the Overview read them
            harvests = list(case.draft.harvests())
            calendar = {name: case.draft.fields.get(name) for name in _CALENDAR}
            yield (
                case.fit.basis.model_copy(update={k: v for k, v in calendar.items() if v}),
                harvests,
            )


def _deleted_tables(store: Store, fishery_id: str) -> list[Document]:
    """The harvests that came from one are still in use."""
    return [d for d in store.deleted() if (d.key.fishery, d.key.kind) == (fishery_id, "table")]


def _thin_years(harvests: _Harvests, landings: _Landings) -> list[int]:
    """Years in a row with the very same harvest have been pooled, and count as one."""
    found = []
    for harvest_t, group in groupby(harvests, lambda pair: pair[1]):
        years = [year for year, _ in group]
        known = [landings[year] for year in years if year in landings]
        recorded_t, vessels = sum(t for t, _ in known), set().union(*(v for _, v in known))
        is_theirs = recorded_t / _ALIKE <= harvest_t * len(years) <= recorded_t * _ALIKE
        if is_theirs and 0 < len(vessels) < FEWEST_VESSELS:
            found += years
    return found


@lru_cache(maxsize=32)
def _landings(files: Files, content: str, first_month: str, named_by_end: bool) -> list[_Landings]:
    """Of all that the table holds, and then of each part that could be taken for a stock."""
    confirmed = Confirmed.model_validate_json(content)
    reading, records = confirmed.reading, files.read_frame(confirmed.records)
    years, _, is_split = fishing_years(records, reading, confirmed.report.split_years, first_month)
    rows = pd.DataFrame(
        {
            "year": years + (is_split and named_by_end),
            "t": records["catch"] * MASS[reading.units["catch"]] / 1000,
            "series": records.get("series", ""),
            "area": records.get("area", "") if reading.kind == "catches" else "",
            **{role: records[role] for role in _VESSELS & {*reading.roles}},
        }
    ).query("t > 0")
    splits = [["series"], *[["area"], ["series", "area"]] * (rows["area"].nunique() > 1)]
    parts = (part for by in splits for _, part in rows.groupby(by, observed=True))
    return [
        {int(year): (own["t"].sum(), _vessels(own)) for year, own in part.groupby("year")}
        for part in (rows, *parts)
    ]


def _vessels(rows: pd.DataFrame) -> frozenset[str]:
    """Where they are only counted, every row may be of the same ones."""
    if "vessel" in rows:
        return frozenset(rows["vessel"].dropna().unique())
    most = int(rows["vessels"].fillna(0).clip(0, FEWEST_VESSELS).max())
    return frozenset(map(str, range(most)))
