"""The What if page: which scenarios hold up if our beliefs are wrong?"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html

from fishind_app.errors import InputError, StorageError
from fishind_app.figures.robustness import risks
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.options import described
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.mse.robustness import Grid, Standard, cases_for
from fishind_app.mse.world import AS_BELIEVED, World, factors_lacking
from fishind_app.reports import robustness as words
from fishind_app.reports.tables import Table
from fishind_app.units import counted, quoted, read_number
from fishind_app.web.components import (
    card,
    folded,
    graph,
    notices,
    number_input,
    scrolling,
    table,
)
from fishind_app.web.page_job import PageJob, Tell
from fishind_app.web.run_form import RunForm
from fishind_app.workspace.cache import GridRun, Run, cached_grid, stored
from fishind_app.workspace.fisheries import Case, open_case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store
from fishind_app.workspace.tool_settings import settings_of

JOB, _FORM = PageJob("what-if"), RunForm("what-if")
_QUESTION = "Which scenarios hold up if we are wrong?"
_SCENARIOS = "scenarios"
_RUN = {"years": "Years", "replicates": "Futures (replicates)"}
_STANDARD = {
    "limit_pct": "Limit (% of unfished)",
    "risk_pct": "Acceptable risk (%)",
    "from_year": "Judged from year",
}
_FACTORS = {one.name: one.shown.label for one in described(World)}
_USUAL_DOUBTS = {
    "recruitment_pct": "0, -30",
    "unseen_creep_pct": "0, 3",
    "hyperstability": "1, 0.5",
}
# Cases × scenarios × futures × years × regions. More than this takes long enough to ask first.
_MOST_UNASKED = 1_000_000


def _to_start(fishery: Fishery) -> dict[str, str]:
    usual = Settings.of(fishery).model_dump(include={*_RUN}) | Standard.of(fishery).model_dump()
    values = {name: f"{value:g}" for name, value in usual.items()}
    return values if fishery.outlook.cases else values | _USUAL_DOUBTS | {"replicates": "500"}


def layout(store: Store, case: Case) -> html.Div:
    saved, revision = settings_of(store, case.id, JOB.name)
    values = saved.values or _to_start(case.fishery)
    procedures, _ = Library(store, case).runnable()
    chosen = [id_ for id_ in values.get(_SCENARIOS, "").split() if id_ in procedures]
    values = values | {_SCENARIOS: " ".join(chosen)}

    def field(name: str, label: str, **props: Any) -> dmc.TextInput:
        return number_input(
            _FORM.field_id(name), label, None, value=values.get(name, ""), size="xs", **props
        )

    form: list[Any] = [
        _FORM.button("Run"),
        dmc.MultiSelect(
            id=_FORM.field_id(_SCENARIOS),
            label="Scenarios",
            data=[{"value": id_, "label": procedure.name} for id_, procedure in procedures.items()],
            value=chosen,
            placeholder="All, unless you pick some",
            size="xs",
        ),
        html.Div([field(*pair) for pair in (_RUN | _STANDARD).items()], className="rule-fields"),
        html.P(
            "Type the values to try, such as 0, -30. Every combination is a case. The word "
            "“believed” stands for no change. All of these values are assumptions."
            + (
                " With none typed, the fishery’s own cases are run."
                * bool(case.fishery.outlook.cases)
            ),
            className="hint",
        ),
    ]
    lacking = factors_lacking(case.fishery)
    offered = [one for one in described(World) if one.name not in lacking or values.get(one.name)]
    for section, group in groupby(offered, lambda one: one.shown.section):
        fields = [
            field(
                one.name,
                one.shown.label,
                description=one.shown.hint or None,
                placeholder=one.usual or one.shown.blank,
            )
            for one in group
        ]
        form += [html.B(section), *fields]
    results = [
        _FORM.reminder("Run"),
        *JOB.controls(),
        html.Div(id="what-if-results", className="stack results"),
    ]
    return html.Div(
        [
            *_FORM.stores(JOB.name, values, revision),
            html.H1(_QUESTION, id="what-if-answer", role="status"),
            html.Div(form, className="card levers backstage"),
            html.Div(results, className="stack"),
        ],
        className="builder indicators",
    )


def _numbers(values: Mapping[str, str], names: Mapping[str, str]) -> dict[str, Any]:
    return {name: read_number(values[name]) for name in names if values.get(name)}


def _factors(values: Mapping[str, str]) -> dict[str, str]:
    return {name: values.get(name, "") for name in _FACTORS}


def operating_models(store: Store, case: Case) -> dict[str, World]:
    """By an id, the believed one and then this page's cases."""
    values = settings_of(store, case.id, JOB.name)[0].values or _to_start(case.fishery)
    worlds: tuple[World, ...] = ()
    with suppress(InputError):  # this page reports it
        worlds = cases_for(case.fishery, _factors(values))
    plain = (world.without_beliefs(case.fishery) for world in (AS_BELIEVED, *worlds))
    return {world.digest()[:8]: world for world in plain}


def _is_long(grid: GridRun) -> bool:
    run, settings = grid.run, grid.run.settings
    size = len(grid.worlds) * len(run.procedures) * settings.replicates * settings.years
    return size * max(len(run.fishery.regions), 1) > _MOST_UNASKED


def _wanted(store: Store, fishery_id: str, values: Mapping[str, str]) -> tuple[GridRun, list[str]]:
    library = Library(store, open_case(store, fishery_id))
    sound, faulty = library.runnable()
    chosen = [sound[id_] for id_ in values.get(_SCENARIOS, "").split() if id_ in sound]
    left_out = [f"{quoted(s.name, 80)} is left out until it is corrected." for s in faulty]
    return _grid(library.fishery, chosen or list(sound.values()), values), left_out


def _grid(fishery: Fishery, procedures: list[Procedure], values: Mapping[str, str]) -> GridRun:
    run = Run(fishery, procedures, Settings.of(fishery, _numbers(values, _RUN)))
    return GridRun(run, cases_for(fishery, _factors(values)))


def register(app: Dash, store: Store) -> None:
    workspace = store.workspace

    def work(job: Any, tell: Tell) -> None:
        fishery = open_case(Store(workspace), job["fishery"]).fishery
        procedures = [parse_procedure(fishery, one, "Scenario") for one in job["procedures"]]
        run = _grid(fishery, procedures, job["values"])
        if run.key != job["key"]:
            raise InputError("the fishery was changed meanwhile")
        cached_grid(workspace, run, lambda n, of: tell(f"Case {min(n + 1, of)} of {of}", n / of))

    JOB.register(app, work)
    _FORM.register(app, store)

    @app.callback(
        output=JOB.outputs
        | {
            "answer": Output("what-if-answer", "children"),
            "results": Output("what-if-results", "children"),
        },
        inputs={
            "values": Input("what-if-ran", "data"),
            "job": JOB.inputs,
            "clicks": State("what-if-run", "n_clicks"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def steer(
        values: dict[str, str], job: Any, clicks: int | None, fishery_id: str
    ) -> dict[str, Any]:
        page = JOB.at_rest() | {"answer": _QUESTION, "results": []}
        try:
            run, left_out = _wanted(store, fishery_id, values)
            standard = Standard.of(run.run.fishery, _numbers(values, _STANDARD))
        except StorageError:
            raise
        except InputError as error:
            labels = _FACTORS | _RUN | _STANDARD
            causes = [f"“{labels.get(name, name)}” {c}." for name, c in error.problems.items()]
            return page | {"status": notices(causes or [str(error)], "error")}
        own = notices(words.own_cases_note(run.run.fishery, _factors(values)), "note")
        if (grid := stored(workspace, run.key)) is None:
            page["results"] = [*own, _cases(run.run.fishery, run.worlds)]
            if (own or _is_long(run)) and not (clicks or JOB.is_under_way(run.key, job)):
                size = (
                    counted(len(run.run.procedures), "scenario"),
                    counted(len(run.worlds), "case"),
                )
                ask = f"Press Run to test {' in '.join(size)}. It may take a minute or more."
                return page | {"status": notices([ask], "note")}
            procedures = [procedure.model_dump(mode="json") for procedure in run.run.procedures]
            wanted = {"fishery": fishery_id, "procedures": procedures, "values": values}
            return page | JOB.wanting(wanted | {"key": run.key}, job)
        results = [*own, *notices(left_out), *_results(grid, standard)]
        return page | {"answer": words.grid_sentence(grid, standard), "results": results}


def _cases(fishery: Fishery, worlds: Sequence[World]) -> html.Section:
    cases = Table(
        ["Case", "What differs from our beliefs"],
        [[str(n), world.without_beliefs(fishery).name] for n, world in enumerate(worlds, 1)],
    )
    return card(
        "The cases", "Each meets the same random draws.", table(cases, "The cases", "cases")
    )


def _results(grid: Grid, standard: Standard) -> list[Any]:
    caveats = grid.fishery.caveats
    chart = graph(risks(grid, standard), 80 + 28 * len(grid.names))
    names = tuple(f"{name}, " for name in grid.names)
    of_one = [warning for warning in grid.warnings if warning.startswith(names)]
    return [
        *notices(warning for warning in grid.warnings if warning not in (*caveats, *of_one)),
        *folded(of_one, "warnings about single scenarios"),
        *notices(words.low_start_note(grid, standard), "note"),
        card(
            "Risk in each case (%)",
            words.standard_in_words(grid, standard),
            scrolling(html.Div(chart, style={"minWidth": 220 + 44 * len(grid.worlds)}), "Risks"),
        ),
        card(
            "Across the cases",
            "Each range is of the cases’ medians.",
            table(words.summary_table(grid, standard), "Across the cases"),
        ),
        _cases(grid.fishery, grid.worlds),
        *notices(caveats, "note"),
    ]
