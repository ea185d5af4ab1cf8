"""The results under each tab."""

from typing import Any

from dash import dcc, html

from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.study import Study
from fishind_app.figures import growth as figures
from fishind_app.months import MONTHS, full_name
from fishind_app.reports import growth as words
from fishind_app.units import number
from fishind_app.web.components import (
    FIRM,
    badge,
    card,
    graph,
    select,
    small_button,
    table,
    warning_list,
)
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.growth_samples import true_components, true_curves


def _simulated(case: Case, text: str) -> list[Any]:
    return [html.P([badge("simulated"), f" {text}"], className="hint")] if case.example else []


def _use(case: Case, kind: str, label: str, is_usable: bool) -> list[Any]:
    if case.example:
        return []
    if case.draft.operating_model:
        why = "This fishery’s biology is its operating model’s. Put these values in its file."
        return [html.P(why, className="hint")]
    button = small_button(label, f"{kind}-use", variant="filled", disabled=not is_usable)
    return [
        html.Div([button, badge("estimated")], className="actions"),
        html.Div(id=f"{kind}-used", className="stack used", role="status"),
    ]


def of_tags(case: Case, study: Study) -> list[Any]:
    truth = true_curves(case.id) if case.example else {}
    estimates = card(
        "Estimates",
        "L∞ is the length that animals approach, and K how fast they do. With 95% intervals. "
        + words.rows_sentence(len(study.tags.frame), study.tags.dropped),
        table(words.parameter_table(study, truth), "Growth estimates"),
        html.P(words.RESIDUAL_SD, className="hint"),
        *_use(case, "tags", "Use this growth", study.converged),
    )
    comparison = words.comparison_table(study)
    cards = [
        estimates,
        card(
            "Growth curve",
            "Tags give no ages, so it starts at the shortest length released.",
            graph(figures.growth_curves(study, truth), 330),
        ),
        card(
            "Observed against fitted growth",
            "Each point is an animal. They should lie along the line.",
            graph(figures.increments(study), 290),
        ),
        card(
            "K through the year",
            "Each month’s mean, held at zero or above as in the stock model."
            if comparison
            else "These tags cannot show a season, for want of dates that differ enough.",
            graph(figures.monthly_k(study, truth), 240),
            *([table(comparison, "Constant against seasonal K")] if comparison else []),
        ),
        card(
            "Residuals by length",
            "A bend means that the curve does not suit animals of every size.",
            graph(figures.residuals(study, "length"), 240),
        ),
        card(
            "Residuals by time at liberty",
            "If they fan out, animals differ in growth and the intervals are too narrow.",
            graph(figures.residuals(study, "years"), 240),
        ),
    ]
    return [
        *_simulated(
            case,
            "No animal carried these tags. They follow this example’s growth with made-up "
            "error, and the truth is drawn in.",
        ),
        *warning_list(study.warnings),
        html.Div(cards, className="grid two"),
        *([_matrix_card(study)] if study.converged else []),
    ]


def _matrix_card(study: Study) -> html.Section:
    groups = {str(i): group.label for i, group in enumerate(study.groups)}
    controls = [
        select("matrix-month", "Month", {m: full_name(m) for m in MONTHS}, MONTHS[0], **FIRM),
        select("matrix-group", "Animals", groups, "0", **FIRM),
        small_button("Download CSV", "matrix-save"),
        dcc.Download(id="matrix-file"),
    ]
    return card(
        "Size-transition matrix",
        "The chance of moving from one length class to another in a month, with this growth and "
        "the fishery’s classes. The file has every month.",
        html.Div(controls, className="controls"),
        html.Div(id="matrix-view", className="stack"),
    )


def of_lengths(case: Case, result: Recruits) -> list[Any]:
    truth = true_components(case.id) if case.example else []
    true = " and ".join(f"{number(mean)} mm (SD {number(sd)})" for _, mean, sd in truth)
    tables = [
        card(
            "Components",
            "With 95% intervals.",
            table(words.component_table(result), "Components"),
            *_use(case, "lengths", "Use as the recruits’ length", result.mixture.converged),
        ),
        card(
            "How many components?",
            "Deviance measures misfit, and BIC adds a cost for each component. It suggests too "
            "few where ages overlap, so prefer what you know of the animal.",
            table(words.bic_table(result), "Numbers of components"),
        ),
    ]
    return [
        *_simulated(
            case,
            "No animal was measured. These are this example’s recruits and its females a year "
            f"older, with true means of {true}.",
        ),
        *warning_list(result.warnings),
        card(
            "The mixture over the sample",
            f"{words.mixture_in_words(result)}. A component is usually one age group.",
            graph(figures.mixture(result, truth), 300),
        ),
        html.Div(tables, className="grid two"),
    ]
