"""Each change is saved, and the decision follows it."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, set_props

from fishind_app.errors import Conflict, InputError, StorageError
from fishind_app.mse.rules.applying import by_species, indicator_label
from fishind_app.mse.rules.fields import KIND, OPTIONS
from fishind_app.mse.rules.observed import TAKEN, of_species
from fishind_app.reports.quota import decision_sentence
from fishind_app.units import read_number
from fishind_app.web.components import matched, notices
from fishind_app.web.quota import page
from fishind_app.web.rules import labels_in
from fishind_app.web.tab import this_edit
from fishind_app.workspace import quota
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_moving import moved
from fishind_app.workspace.store import Store
from fishind_app.workspace.tool_settings import ToolSettings, save_settings

_LABELS = page.LABELS | {name: one.shown.label for name, one in OPTIONS.items()}


def register(app: Dash, store: Store) -> None:
    app.clientside_callback(
        ClientsideFunction("levers", "showRule"), Input({"quota": KIND}, "value")
    )

    @app.callback(
        output={
            "answer": Output("quota-answer", "children"),
            "results": Output("quota-results", "children"),
            "units": Output("quota-units", "children"),
            "unit": Output({"quota": quota.CURRENT}, "rightSection"),
            "hidden": Output({"quota-box": ALL}, "hidden"),
        },
        inputs={
            "_fields": Input({"quota": ALL}, "value"),
            "revision": State("quota-revision", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def show(_fields: Any, revision: int, fishery_id: str) -> dict[str, Any]:
        fields = ctx.args_grouping["_fields"]
        values = {f["id"]["quota"]: f["value"] for f in fields if f.get("value")}
        chosen = moved(QuotaCase(store, open_case(store, fishery_id), values))
        for field in fields:
            if (value := chosen.values.get(name := field["id"]["quota"])) != values.get(name):
                blank = None if name.startswith(quota.TABLE) else ""
                set_props({"quota": name}, {"value": value or blank})
        values = dict(chosen.values)
        shown = _boxes(chosen)
        page_: dict[str, Any] = {
            "hidden": [name not in shown for name in matched("hidden", "quota-box")]
        }
        page_ |= {"units": chosen.units, "unit": chosen.limit_unit}
        labels = labels_in(chosen.rule_unit)
        taken = indicator_label(TAKEN, chosen.limit_unit)
        for name, label in (labels | {quota.TYPED + TAKEN: taken}).items():
            set_props({"quota": name}, {"label": label})
        labels = _LABELS | labels | {TAKEN: taken}
        try:
            if ctx.triggered_id:
                settings = ToolSettings(values=values)
                save_settings(store, fishery_id, quota.SETTINGS_ID, settings, this_edit(revision))
            decision = chosen.decision()
        except Conflict:
            answer = "This page was changed in another tab. Reload it."
            return page_ | {"answer": answer, "results": []}
        except StorageError:
            raise
        except InputError as error:
            if KIND in error.problems:
                return page_ | {
                    "answer": "Choose a rule.",
                    "results": page.without_a_rule(chosen.case),
                }
            causes = [
                f"“{labels.get(name) or indicator_label(name)}” {c}."
                for name, c in error.problems.items()
            ]
            results = [*notices(causes or [str(error)], "note"), *page.settings(chosen)]
            return page_ | {"answer": "There is no decision yet.", "results": results}
        results = [*page.provenance(chosen), *page.results(decision), *page.settings(chosen)]
        answer = decision_sentence(decision, values.get(quota.REGION, ""))
        return page_ | {"answer": answer, "results": results}


def _boxes(chosen: QuotaCase) -> set[str]:
    shown, values = {chosen.scenario}, chosen.values
    if read_number(values.get(quota.CURRENT, "")) == 0:
        shown.add(quota.STANDING)
    if chosen.scenario == quota.OWN_RULE and chosen.limit_unit != "t" and not chosen.regions:
        shown.add(quota.EFFORT_UNIT)
    if chosen.has_midterm:
        shown |= {quota.WHEN, quota.REFERENCE} if chosen.is_midterm else {quota.WHEN}
    if own := by_species(chosen.needs):
        shown |= {page.SPECIES, *(of_species(n, one) for n in own for one in ("", *chosen.species))}
    for name in chosen.needs:
        is_tabled = name in quota.FROM_TABLES and quota.TABLE + name in values
        shown |= {name} if is_tabled else {name, quota.TYPED + name, quota.YEAR}
    return shown
