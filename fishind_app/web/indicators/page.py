"""The page's layout: a model's menus on the left, and its results on the right."""

from typing import Any

from dash import dcc, html

from fishind_app.errors import InputError
from fishind_app.web import deleting
from fishind_app.web.components import FIRM, notices, select, small_button, tabs
from fishind_app.web.indicators import form
from fishind_app.web.indicators.views import VIEWS
from fishind_app.workspace.analyses import SUGGESTED, Analysis, analyses_of, open_analysis
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.logbooks import open_logbook, source_of, sources
from fishind_app.workspace.store import Key, Store
from fishind_app.workspace.tables import new_id


def layout(store: Store, case: Case, analysis_id: str = "") -> html.Div:
    saved, logbooks = analyses_of(store, case.id), sources(store, case)
    choices = {id_: analysis.saved.name for id_, analysis in saved.items()}
    for id_, source in logbooks.items():
        choices[SUGGESTED + id_] = (
            "Example model" if case.example else f"Suggested for {source.name}"
        )
    if not choices:
        return _without_a_logbook(case)
    missing = []
    if analysis_id not in choices:
        missing = notices(
            ["That analysis is not there now, so this is the latest."] * bool(analysis_id)
        )
        analysis_id = next(reversed(saved or choices))
    picker = select(
        "analysis-picker",
        "Analysis",
        choices,
        analysis_id,
        **FIRM,
        size="sm",
    )
    delete = [deleting.delete_button(Key(case.id, "analysis", analysis_id), "this analysis")] * (
        analysis_id in saved
    )
    try:
        analysis = open_analysis(store, case, analysis_id)
        menus, results = _menus(store, case, analysis, choices, delete), _results()
        answer = "Fitting the model…"
    except InputError as error:
        menus, results, answer = (
            delete,
            notices([str(error)], "error"),
            "This analysis cannot be opened.",
        )
    return html.Div(
        [
            html.H1(answer, id="indicator-answer", role="status"),
            html.Div([picker, *menus], className="card levers"),
            html.Div(
                [*missing, *results, *deleting.deleted_of(store, case.id, "analysis")],
                className="stack",
            ),
        ],
        className="builder indicators",
    )


def _without_a_logbook(case: Case) -> html.Div:
    steps: list[Any] = [
        "Upload one on the ",
        dcc.Link("Data page", href=f"/{case.id}/data"),
        " and confirm it as logbook or survey records. Or see ",
        dcc.Link("a finished analysis", href=f"/{next(iter(examples()))}/indicators"),
        " of a simulated logbook.",
    ]
    answer = html.H1("There is no logbook yet to make an index of abundance from.")
    return html.Div([answer, html.P(steps)], className="stack")


def _menus(
    store: Store, case: Case, analysis: Analysis, choices: dict[str, str], delete: list[Any]
) -> list[Any]:
    saved = analysis.saved
    species = source_of(store, case, saved.table).species
    others = {id_: name for id_, name in choices.items() if id_ != analysis.id}
    # A choice that is no longer on offer is cleared, so that pressing Run mends the analysis.
    gone = {"species": saved.species not in species, "power_from": saved.power_from not in others}
    saved = saved.model_copy(update={name: None for name, is_gone in gone.items() if is_gone})
    logbook = open_logbook(store, case, saved.table, saved.species)
    values = form.as_values(logbook, saved)
    opened = {
        "id": analysis.id,
        "revision": analysis.revision,
        "spare": new_id(),
        "table": saved.table,
        "time": logbook.time,
        "values": values,
    }
    buttons = [
        small_button("Run", "analysis-run", variant="filled"),
        small_button("Run as a copy", "analysis-copy"),
        *delete,
    ]
    actions = [
        html.Div(buttons, className="actions"),
        html.Div(id="analysis-problems", className="stack", role="alert"),
    ]
    return [
        dcc.Store(id="analysis-open", data=opened),
        html.Div(actions, className="stack sticks run"),
        *form.menus(logbook, values, species, others),
    ]


def _results() -> list[Any]:
    changed = "The model has been changed. Press Run to save it and update these results."
    return [
        html.P(changed, id="analysis-changed", className="notice warning sticks", hidden=True),
        html.Div(
            [
                html.Div(id="indicator-notices", className="stack"),
                tabs("indicator-view", VIEWS),
                html.Div(id="indicator-results", className="stack"),
            ],
            className="stack results",
        ),
    ]
