"""The button by which other pages send a table or a scenario to the Quota page."""

import dash_mantine_components as dmc

from fishind_app.web.components import small_button
from fishind_app.web.tab import redraw
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.quota_start import take_scenario, take_table
from fishind_app.workspace.store import Store

THEN_QUOTA = " to-quota"  # ends the id of a button that saves something, and then sends it
QUOTA_KINDS = ("index", "survival")  # of table


def apply_button(id_: str | dict[str, str], is_first: bool = True) -> dmc.Button:
    return small_button("Apply a quota rule →", id_, variant="filled" if is_first else "default")


def open_with_scenario(store: Store, case: Case, scenario_id: str) -> None:
    redraw(f"/{case.id}/quota", take_scenario(store, case, scenario_id))


def open_with_table(store: Store, case: Case, table_id: str) -> None:
    redraw(f"/{case.id}/quota", take_table(store, case, table_id))
