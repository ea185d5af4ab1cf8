"""A comparison as an Excel workbook. Numbers are numbers, and text is never run."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
import xlsxwriter

from fishind_app.figures.evaluation import YEARLY
from fishind_app.mse.ranking import ranks
from fishind_app.reports import exports
from fishind_app.reports import objectives as words
from fishind_app.reports.assumptions import assumptions
from fishind_app.reports.comparison import scoring
from fishind_app.reports.comparison.record import all_warnings, made_from
from fishind_app.reports.comparison.showing import Showing
from fishind_app.reports.comparison.weighing import rankings
from fishind_app.reports.comparison.yearly import tracked
from fishind_app.reports.procedures import changes_made
from fishind_app.reports.values import full_unit

Rows = Iterator[Sequence[Any]]
_QUANTILES = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
_WIDEST = 70


def _about(showing: Showing) -> Rows:
    yield "About", "These results"
    yield "Answer", scoring.answer(showing)
    yield from made_from(showing).items()
    for warning in all_warnings(showing):
        yield "Warning", warning


def _scorecard(showing: Showing) -> Rows:
    yield (
        "Scenario", "Objective", "Passes", "Score", "Required", "Monte Carlo lower",
        "Monte Carlo upper", "Futures needed to be sure", "Definition",
    )  # fmt: skip
    statements = scoring.statements(showing)
    for outcome, scores in zip(showing.outcomes, showing.card.scores, strict=True):
        for said, one, score in zip(statements, showing.card.objectives, scores, strict=True):
            value, lower, upper = astuple(score.value) if score.applies else [None] * 3
            meaning = words.definition(one) if score.applies else "It has no quota."
            verdict = "yes" if score.passes else "no"
            numbers = value, one.bar, lower, upper, score.replicates_needed
            yield outcome.name, said, verdict, *numbers, meaning


def _by_year(showing: Showing) -> Rows:
    yield "Scenario", "Quantity", "Unit", "Year", *(f"{100 * q:g}% quantile" for q in _QUANTILES)
    evaluation = showing.evaluation
    for outcome in showing.outcomes:
        units = {key: full_unit(YEARLY[key], showing.fishery) for key in tracked(evaluation)}
        labels = tracked(evaluation)
        if (rule := outcome.procedure.rule) and "limit" in outcome.series:
            labels["limit"], units["limit"] = "The rule’s limit", rule.unit
        for key, label in labels.items():
            spread = np.quantile(outcome.series[key], _QUANTILES, axis=1).T.tolist()
            for year, values in zip(evaluation.years, spread, strict=True):
                yield outcome.name, label, units[key], year, *values


def _ranking(showing: Showing) -> Rows:
    yield "Group", "Scenario", "Place", "Score", "Weights"
    for one in rankings(showing)[0]:
        weights = ", ".join(f"{key} {weight:g}" for key, weight in one.weights.items())
        weights += " (assumed)" * (showing.aims.groups is None)
        for row, place, score in zip(
            showing.contending, ranks(one.scores), one.scores, strict=True
        ):
            yield one.group, showing.outcomes[row].name, place, 100 * float(score), weights


def _scenarios(showing: Showing) -> Rows:
    yield "Scenario", "Changes from the status quo", "Note", "Ranked", "Objectives met"
    for row, procedure in enumerate(outcome.procedure for outcome in showing.outcomes):
        changes = "\n".join(changes_made(showing.fishery, procedure))
        ranked = "yes" if row in showing.contending else f"no: {showing.name(row).detail}"
        met = showing.met(row)
        tally = "; ".join(filter(None, [met.text, met.detail])) if showing.card.objectives else ""
        yield procedure.name, changes, procedure.note, ranked, tally


def _assumptions(showing: Showing) -> Rows:
    yield "Section", "Input", "Value", "Origin", "Note"
    for one in assumptions(showing.fishery):
        lines = [(one.label, one.value)]
        if table := one.table:
            lines = [
                (f"{part}: {label}", value)
                for label, *values in table.rows
                for part, value in zip(table.head[1:], values, strict=True)
            ]
        for label, value in lines:
            yield one.section, label, value, one.source.origin, one.source.note


def workbook(showing: Showing) -> bytes:
    sheets = {
        "About": _about(showing),
        "Scorecard": _scorecard(showing),
        "Measures": exports.measure_rows(showing.evaluation),
        "By year": _by_year(showing),
        "Ranking": _ranking(showing),
        "Scenarios": _scenarios(showing),
        "Assumptions": _assumptions(showing),
    }
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        plain = book.add_format({"text_wrap": True, "valign": "top"})
        for name, (head, *rows) in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate([head, *rows]):
                for c, value in enumerate(row):
                    # Its own `write` would take some text for a formula or an address.
                    if isinstance(value, str):
                        sheet.write_string(r, c, value, plain if r else bold)
                    elif value is not None:
                        sheet.write_number(r, c, value, plain)
            for c, column in enumerate(zip(head, *rows, strict=True)):
                longest = max(len(value) for value in column if isinstance(value, str))
                sheet.set_column(c, c, min(max(longest + 3, 12), _WIDEST))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(rows), len(head) - 1)
    return content.getvalue()
