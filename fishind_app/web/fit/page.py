"""The page's layout: a fit's name and set-up above, then its checklist and its tabs."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.errors import InputError
from fishind_app.units import quoted
from fishind_app.web import deleting
from fishind_app.web.components import FIRM, badge, notices, select, small_button, tabs
from fishind_app.web.fit.form import suggestion
from fishind_app.web.fit.running import JOB
from fishind_app.web.fit.values import as_values, field_name
from fishind_app.web.fit.views import VIEWS
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.fits import SUGGESTED, FitCase, fits_of, open_fit
from fishind_app.workspace.materials import catch_tables
from fishind_app.workspace.store import Key, Store
from fishind_app.workspace.tables import new_id


def layout(store: Store, case: Case, fit_id: str = "") -> html.Div:
    saved = fits_of(store, case)
    missing = ["That fit is not there now, so this is another."] * (
        fit_id not in ("", SUGGESTED, *saved)
    )
    if not fit_id or missing:
        fit_id = case.chosen.fit if case.chosen.fit in saved else next(reversed(saved), SUGGESTED)
    try:
        if not (case.draft.fields.get("harvests") or catch_tables(store, case)):
            body = _without_catches(case)
        else:
            body = _body(open_fit(store, case, fit_id), saved)
    except InputError as error:
        body = [html.H1("No model can be fitted yet."), *notices([str(error)], "error")]
        body += [html.Div(_delete(case, fit_id) + _stop_using(case), className="actions")]
    return html.Div(
        [*notices(missing), *body, *deleting.deleted_of(store, case.id, "fit")],
        className="stack fit",
    )


def _without_catches(case: Case) -> list[Any]:
    steps: list[Any] = [
        "Upload catches and an index of abundance on the ",
        dcc.Link("Data page", href=f"/{case.id}/data"),
        ". That is enough for the simplest models, which need no biology. Or see ",
        dcc.Link("a finished fit", href=f"/{next(iter(examples()))}/fit"),
        " to simulated data.",
    ]
    answer = html.H1("There are no catches yet to fit a model to.")
    return [answer, html.P(steps), html.Div(_stop_using(case), className="actions")]


def _delete(case: Case, fit_id: str) -> list[Any]:
    return [deleting.delete_button(Key(case.id, "fit", fit_id), "this fit")] * (fit_id != SUGGESTED)


def _stop_using(case: Case) -> list[Any]:
    if case.fit is None:
        return []
    return [small_button(f"Stop using {quoted(case.fit.name, 40)}", "fit-stop-using")]


def _in_use(fitting: FitCase) -> list[Any]:
    case = fitting.case
    if case.fit is None:
        usual = "the published parameters" if case.example else "the values on the Fishery page"
        usual = "the operating model" if case.draft.operating_model else usual
        return [html.Span(f"Reference points and scenarios use {usual}.", className="hint")]
    which = "this fit, " if fitting.is_in_use else "the fit "
    if not fitting.is_in_use and case.chosen.fit == fitting.id:
        which = "an earlier result of "
    return [
        html.Span(
            [f"Reference points and scenarios use {which}{quoted(case.fit.name, 80)}. "],
            className="hint",
        ),
        *_stop_using(case),
        dcc.Link("Reference points →", href=f"/{case.id}/reference-points", className="onward"),
    ]


def _provenance(fitting: FitCase) -> list[html.P]:
    if not (fitting.case.example and (example := fitting.materials.example)):
        return []
    return [html.P([badge(example.origin), f" {example.about}"], className="caveat")]


def _body(fitting: FitCase, saved: dict[str, FitCase]) -> list[Any]:
    case, setup = fitting.case, fitting.setup
    choices = {id_: one.saved.name for id_, one in saved.items()}
    choices[SUGGESTED] = "Example fit" if case.example else "Suggested for the data"
    why = html.Span(suggestion(fitting), className="hint") if fitting.id == SUGGESTED else None
    values = as_values(fitting.saved.setup) | {field_name("name"): fitting.saved.name}
    opened = {"id": fitting.id, "revision": fitting.revision, "spare": new_id(), "values": values}
    firm = FIRM | {"size": "sm"}
    stocks = dict(enumerate(setup.stocks or [""]))
    stock = case.chosen.stock if fitting.is_in_use else 0
    bar = [
        select("fit-picker", "Fit", choices, fitting.id, w=260, **firm),
        html.Div(
            select(
                "fit-stock", "Stock", {str(i): s for i, s in stocks.items()}, str(stock), **firm
            ),
            hidden=len(stocks) < 2,
        ),
        dmc.Button("Use this fit", id="fit-use", disabled=True),
        dmc.Button("Sample by MCMC", id="fit-sample", variant="default", disabled=setup.mcmc),
        *_delete(case, fitting.id),
        dcc.Link("Growth and recruits’ length →", href=f"/{case.id}/growth", className="onward"),
    ]
    buttons = [
        small_button("Fit", "fit-run", variant="filled"),
        small_button("Fit as a copy", "fit-copy"),
    ]
    set_up = html.Details(
        [
            html.Summary(
                f"Set-up: {STRUCTURES[setup.model].title} model, data, parameters and priors",
                id="fit-unfold",
            ),
            html.Div(id="fit-form", className="stack"),
            html.Div(
                [
                    html.Div(id="fit-problems", className="stack", role="alert"),
                    html.Div(buttons, className="actions"),
                ],
                className="stack fit-buttons",
            ),
        ],
        id="fit-set-up",
    )
    changed = "The set-up has been changed. Press Fit to save it and update these results."
    return [
        dcc.Store(id="fit-open", data=opened),
        dcc.Store(id="fit-shape", data=fitting.saved.setup),
        dcc.Store(id="fit-typed", data=values),
        dcc.Download(id="fit-file"),
        *_provenance(fitting),
        html.H1("Opening the fit…", id="fit-answer", role="status"),
        html.Div(
            [
                html.Div(bar, className="actions fit-bar"),
                html.Div([why, *_in_use(fitting)], className="actions"),
                set_up,
            ],
            className="card stack",
        ),
        html.P(changed, id="fit-changed", className="notice warning", hidden=True),
        *JOB.controls(),
        _results(f"{case.id} {fitting.id}"),
    ]


def _results(remembered_for: str) -> html.Div:
    profiled = select("fit-profiled", "Parameter", {}, None, clearable=False, size="sm", maw=420)
    return html.Div(
        [
            html.Div(id="fit-checks", className="stack"),
            tabs("fit-view", VIEWS, remembered_for),
            html.Div(profiled, id="fit-profiling", hidden=True),
            html.Div(id="fit-results", className="stack"),
        ],
        id="fit-shown",
        className="stack results",
        hidden=True,
    )
