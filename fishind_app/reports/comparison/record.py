"""What a comparison was made from, and its summary for keeping or for a program to read."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from fishind_app import __version__
from fishind_app.assessment.scale_notes import scale_statement
from fishind_app.mse.comparison import pooled
from fishind_app.mse.outcome import Evaluation
from fishind_app.mse.ranking import ranks
from fishind_app.reports import exports
from fishind_app.reports import objectives as words
from fishind_app.reports.comparison.scoring import answer, assumed_note, replicates_hint
from fishind_app.reports.comparison.showing import Showing
from fishind_app.reports.comparison.weighing import rankings
from fishind_app.reports.headlines import headline_table
from fishind_app.reports.lever_cautions import cautions_by_scenario
from fishind_app.reports.sentences import comparison_sentence, cycle_note, futures_note
from fishind_app.workspace.comparisons import Comparison
from fishind_app.workspace.results import SavedResult, keep_result
from fishind_app.workspace.store import Key, Store


def keep(
    store: Store, fishery_id: str, comparison: Comparison, evaluations: Sequence[Evaluation]
) -> Key:
    """Its summary over all its years and operating models, unless that has been kept already."""
    built = [evaluation for evaluation in evaluations if not evaluation.unmet]
    return keep_result(
        store, fishery_id, comparison.key, lambda: _summary(comparison, pooled(built))
    )


def _summary(comparison: Comparison, evaluation: Evaluation) -> SavedResult:
    summary = headline_table(evaluation, with_intervals=True)
    return SavedResult(
        version=__version__,
        **comparison.as_data(),
        answer=comparison_sentence(evaluation),
        warnings=evaluation.warnings,
        summary=tuple(map(tuple, [summary.head, *summary.rows])),
        measures=tuple(map(tuple, exports.evaluation_rows(evaluation))),
    )


def made_from(showing: Showing) -> dict[str, str]:
    evaluation, fishery = showing.evaluation, showing.fishery
    facts = {
        "Fishery": fishery.name,
        "Species": fishery.species,
        "Source": fishery.citation,
        "Origin of the results": "Simulated. "
        + (scale_statement(fishery) or "The model rests on published, assumed and tuned values."),
        "Years projected": f"{evaluation.years[0]} to {evaluation.years[-1]}",
        "Years measured": showing.years,
        "Futures (replicates)": showing.futures,
        "Operating models": "\n".join(world.name for world in evaluation.worlds),
        "Scenarios": f"{len(showing.outcomes)} of the {len(showing.comparison.marks)} run",
        "Objectives": assumed_note(showing).strip(),
        "Random seed": str(evaluation.settings.seed),
        "Made by": f"fishind {__version__}, on {date.today().isoformat()}",
        "Fingerprint of the inputs and code": showing.comparison.key[:16],
    }
    return {label: text for label, text in facts.items() if text}


def all_warnings(showing: Showing) -> list[str]:
    """All that a page or a report says in its several places."""
    evaluation = showing.evaluation
    cautions = cautions_by_scenario(evaluation)
    return [
        *showing.problems,
        *showing.card.problems,
        *cautions.values(),
        *(warning for warning in evaluation.warnings if warning not in cautions),
        *futures_note(evaluation),
        *cycle_note(showing.fishery),
        *rankings(showing)[1],
        *replicates_hint(showing),
    ]


def comparison_json(showing: Showing) -> dict[str, Any]:
    evaluation, card, (found, _) = showing.evaluation, showing.card, rankings(showing)
    document = exports.evaluation_json(evaluation)
    for row, (entry, outcome) in enumerate(
        zip(document["procedures"], showing.outcomes, strict=True)
    ):
        entry["better_than_status_quo"] = {
            key: evaluation.better_and_worse(outcome, key)[0] for key in outcome.values
        }
        entry["scores"] = list(map(words.score_json, card.scores[row]))
        entry["is_ranked"] = row in showing.contending
        entry["meets_all"] = card.meets_all(row)
        if len(evaluation.worlds) > 1:
            entry["models_meeting_all"] = showing.met_alone[row]
    names = [showing.outcomes[row].name for row in showing.contending]
    return document | {
        "answer": answer(showing),
        "first_year": evaluation.judged_years[0],
        "last_year": evaluation.judged_years[-1],
        "operating_models": [
            world.model_dump(exclude_defaults=True) for world in evaluation.worlds
        ],
        "objectives": [
            words.objective_json(
                one, showing.fishery, one.years(evaluation.years, evaluation.window)
            )
            for one in card.objectives
        ],
        "objectives_are_assumed": showing.aims.objectives is None,
        "groups_are_assumed": showing.aims.groups is None,
        "groups": [
            {
                "name": one.group,
                "weights": one.weights,
                "ranking": [
                    {"name": name, "place": place, "score": 100 * float(score)}
                    for name, place, score in zip(names, ranks(one.scores), one.scores, strict=True)
                ],
            }
            for one in found
        ],
        "warnings": all_warnings(showing),
    }
