"""A form whose values are saved, and take effect, only when its button is pressed."""

from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html

from fishind_app.web.components import typed_in
from fishind_app.web.tab import this_edit
from fishind_app.workspace.store import Store
from fishind_app.workspace.tool_settings import ToolSettings, save_settings


@dataclass(frozen=True)
class RunForm:
    name: str  # which starts each of its components' ids

    def field_id(self, name: Any) -> dict[str, Any]:
        return {self.name: name}

    def stores(self, settings_id: str, values: dict[str, str], revision: int) -> list[dcc.Store]:
        """NAME-ran holds the values that are in effect."""
        return [
            dcc.Store(id=f"{self.name}-ran", data=values),
            dcc.Store(id=f"{self.name}-settings", data={"id": settings_id, "revision": revision}),
        ]

    def button(self, label: str) -> dmc.Button:
        return dmc.Button(label, id=f"{self.name}-run")

    def reminder(self, label: str) -> html.P:
        return html.P(
            f"The settings have been changed. Press {label} to save them and update these results.",
            id=f"{self.name}-changed",
            className="notice warning",
            hidden=True,
        )

    def register(self, app: Dash, store: Store) -> None:
        @app.callback(
            Output(f"{self.name}-changed", "hidden"),
            Input(self.field_id(ALL), "value"),
            Input(f"{self.name}-ran", "data"),
        )
        def mark_changed(_fields: Any, ran: dict[str, str]) -> bool:
            typed = typed_in(ctx.inputs_list[0], self.name)
            return all(ran.get(name, "") == text for name, text in typed.items())

        @app.callback(
            Output(f"{self.name}-ran", "data"),
            Input(f"{self.name}-run", "n_clicks"),
            State(self.field_id(ALL), "value"),
            State(f"{self.name}-settings", "data"),
            State("fishery-id", "data"),
            prevent_initial_call=True,
        )
        def save(_clicks: int, _fields: Any, settings: Any, fishery_id: str) -> dict[str, str]:
            values, edit = typed_in(ctx.states_list[0], self.name), this_edit(settings["revision"])
            save_settings(store, fishery_id, settings["id"], ToolSettings(values=values), edit)
            return values
