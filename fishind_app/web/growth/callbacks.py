"""Results follow the menus. Nothing is saved until a value is put to use."""

from collections.abc import Callable
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update

from fishind_app.assessment.growth.frequencies import Selection
from fishind_app.assessment.growth.matrices import monthly_matrices
from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.study import Study
from fishind_app.errors import InputError
from fishind_app.figures.growth import transition_matrix
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.entries import ENTRIES
from fishind_app.months import MONTHS
from fishind_app.reports import growth as words
from fishind_app.reports import growth_exports
from fishind_app.units import quoted, read_number
from fishind_app.web.components import badge, graph, notices, warning_list
from fishind_app.web.growth import page, views
from fishind_app.web.tab import announce_save, clicked
from fishind_app.workspace.fisheries import Case, full_label, open_case, save_draft
from fishind_app.workspace.growth_samples import layout_of, open_sample, recruits_of, study_of
from fishind_app.workspace.growth_values import with_growth, with_recruit_length
from fishind_app.workspace.store import Edit, Store

_FISHERY = State("fishery-id", "data")


def register(app: Dash, store: Store) -> None:
    _register_tags(app, store)
    _register_lengths(app, store)


def _register_tags(app: Dash, store: Store) -> None:
    shown = [State("tags-shown", "data"), _FISHERY]

    def fitted(case: Case, menus: dict[str, Any]) -> tuple[Study, str]:
        sample = open_sample(store, case, "tags", menus["table"])
        days, shrinkage = (_number(menus[name]) for name in ("least_days", "shrinkage"))
        study = study_of(sample, menus["form"], menus["sexes"] == "apart", days or 0, shrinkage)
        return study, sample.name

    @_showing(app, store, "tags", "These tags give no growth curve.")
    def show(case: Case, menus: dict[str, Any]) -> tuple[str, list[Any]]:
        study, _ = fitted(case, menus)
        return words.growth_sentence(study), views.of_tags(case, study)

    @_using(app, store, "tags")
    def use(case: Case, menus: dict[str, Any]) -> Draft:
        return with_growth(case.draft, *fitted(case, menus))

    @app.callback(
        Output("matrix-view", "children"),
        Input("matrix-month", "value"),
        Input("matrix-group", "value"),
        shown,
    )
    def show_matrix(month: str, group: str, menus: Any, fishery_id: str) -> list[Any]:
        case = open_case(store, fishery_id)
        try:
            study, _ = fitted(case, menus)
            matrices = monthly_matrices(study, layout_of(case.draft))
        except InputError as error:
            return notices([str(error)], "error")
        chances = matrices.by_sex[study.groups[int(group)].sex][MONTHS.index(month)]
        spread = words.spread_sentence(matrices, study.tags.unit)
        return [
            graph(transition_matrix(matrices.lengths, chances), 380),
            html.P([badge("assumed"), f" {spread}"], className="hint"),
            *warning_list(matrices.warnings),
        ]

    @app.callback(
        Output("matrix-file", "data"),
        Input("matrix-save", "n_clicks"),
        shown,
        prevent_initial_call=True,
    )
    def download(_clicks: Any, menus: Any, fishery_id: str) -> Any:
        if not clicked():
            return no_update
        case = open_case(store, fishery_id)
        study, _ = fitted(case, menus)
        content = growth_exports.matrices_csv(study, monthly_matrices(study, layout_of(case.draft)))
        return dcc.send_bytes(content, f"{case.id}-size-transitions.csv", "text/csv")


def _register_lengths(app: Dash, store: Store) -> None:
    def fitted(case: Case, menus: dict[str, Any]) -> tuple[Recruits, str]:
        sample = open_sample(store, case, "lengths", menus["table"])
        year = int(menus["year"]) if menus.get("year") else None
        uneven = menus["classes"] == "uneven"
        selection = Selection(menus.get("sex"), year, menus.get("month"), menus["marks"], uneven)
        count = None if menus["components"] == "bic" else int(menus["components"])
        result = recruits_of(sample, selection, count, menus["spread"], int(menus["position"]))
        return result, sample.name

    @_showing(app, store, "lengths", "These lengths give no mixture.")
    def show(case: Case, menus: dict[str, Any]) -> tuple[str, list[Any]]:
        result, _ = fitted(case, menus)
        return words.recruits_sentence(result), views.of_lengths(case, result)

    @_using(app, store, "lengths")
    def use(case: Case, menus: dict[str, Any]) -> Draft:
        return with_recruit_length(case.draft, *fitted(case, menus))

    @app.callback(
        Output("lengths-menus", "children"),
        Input("lengths-table", "value"),
        _FISHERY,
        prevent_initial_call=True,
    )
    def pick(key: str, fishery_id: str) -> list[Any]:
        case = open_case(store, fishery_id)
        return page.length_menus(key, open_sample(store, case, "lengths", key))


def _showing(app: Dash, store: Store, kind: str, failure: str) -> Callable[..., None]:
    def attach(draw: Callable[[Case, dict[str, Any]], tuple[str, list[Any]]]) -> None:
        @app.callback(
            Output(f"{kind}-answer", "children"),
            Output(f"{kind}-results", "children"),
            Input({kind: ALL}, "value"),
            _FISHERY,
        )
        def show(_values: Any, fishery_id: str) -> tuple[str, list[Any]]:
            menus = {field["id"][kind]: field.get("value") for field in ctx.inputs_list[0]}
            try:
                answer, results = draw(open_case(store, fishery_id), menus)
            except InputError as error:
                return failure, notices([str(error)], "error")
            # The buttons act on what is on show, even if a menu has changed since.
            return answer, [dcc.Store(id=f"{kind}-shown", data=menus), *results]

    return attach


def _using(app: Dash, store: Store, kind: str) -> Callable[..., None]:
    def attach(change: Callable[[Case, dict[str, Any]], Draft]) -> None:
        @app.callback(
            Output(f"{kind}-used", "children"),
            Input(f"{kind}-use", "n_clicks"),
            State(f"{kind}-shown", "data"),
            _FISHERY,
            prevent_initial_call=True,
        )
        def use(_clicks: Any, menus: Any, fishery_id: str) -> Any:
            if not clicked():
                return no_update
            try:
                before = open_case(store, fishery_id)
                save_draft(store, fishery_id, change(before, menus), Edit(before.revision))
            except InputError as error:
                return notices([str(error)], "error")
            announce_save(fishery_id, "fishery")
            return _saved(before, open_case(store, fishery_id))

    return attach


def _saved(before: Case, now: Case) -> list[Any]:
    """With the values that were replaced, which exist nowhere else, and any new problem."""
    replaced = "; ".join(
        f"{ENTRIES[key].label} {typed}"
        for key, typed in before.draft.fields.items()
        if ENTRIES[key].takes == "number" and now.draft.fields.get(key) != typed
    )
    message: list[Any] = [
        "Saved to the ",
        dcc.Link("Fishery page", href=f"/{now.id}/fishery/biology"),
        f". The earlier values were: {replaced}." if replaced else ".",
    ]
    problems = [
        f"{full_label(key)} {cause}."
        for key, cause in now.problems.items()
        if key not in before.problems
    ]
    return [html.P(message, className="notice note"), *warning_list(problems)]


def _number(typed: str | None) -> float | None:
    if not (typed or "").strip():
        return None
    if isinstance(value := read_number(str(typed)), str):
        raise InputError(f"{quoted(value)} is not a plain number, such as 30 or 1.5.")
    return value
