"""The views of years and of regions."""

from fishind_app.figures import evaluation as figures
from fishind_app.figures.theme import DASHES, HISTORY, STATUS_QUO
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports import regions
from fishind_app.reports.comparison.parts import Matrix, Panel, Section
from fishind_app.reports.comparison.scoring import best_row
from fishind_app.reports.comparison.showing import Showing

BANDS = {"95": 0.95, "80": 0.8}
TRACES = ("0", "1", "3", "10")
_YEARS_OF_HISTORY = 10


def tracked(evaluation: Evaluation) -> dict[str, str]:
    usual = evaluation.status_quo
    return {
        key: measure.label
        for key, measure in figures.YEARLY.items()
        if key in (usual.values if key in MEASURES else usual.series)
    }


def _drawn(showing: Showing) -> list[int]:
    """Those chosen, or else the newest of one's own scenarios, or else the best."""
    marks, is_usual = showing.comparison.marks, showing.evaluation.is_status_quo
    others = [row for row, o in enumerate(showing.outcomes) if not is_usual(o)]
    chosen = showing.choices.get("draw", "").split(",")
    rows = [row for row in others if str(showing.options[row].number) in chosen]
    if rows or len(others) <= 2:
        return rows[: len(DASHES)] or others
    own = [row for row in others if marks[showing.options[row].number - 1][0] == "own"]
    return own[-1:] or [best if (best := best_row(showing)) in others else others[0]]


def years(showing: Showing) -> Section:
    evaluation, choices = showing.evaluation, showing.choices
    traces = int(choices["traces"]) if choices.get("traces") in TRACES else 0
    style = figures.Fan(BANDS.get(choices.get("band", ""), 0.95), traces)
    meaning = f"Thick lines are medians, and bands hold 50% and {style.outer:.0%} of futures."
    if traces:
        which = f"first {traces} single futures" if traces > 1 else "first single future"
        meaning += f" Thin lines are the {which}, with the same luck in every scenario."
    history = (figures.history_label(evaluation), HISTORY, "solid")
    usual = (evaluation.status_quo, STATUS_QUO)

    if (key := choices.get("series", "")) in tracked(evaluation):
        pairs = zip(showing.outcomes, showing.options, strict=True)
        shown = [(outcome, option.colour) for outcome, option in pairs]
        charts = figures.side_by_side(evaluation, key, shown, _YEARS_OF_HISTORY, style)
        panels = [Panel(o.name, "", c, 190) for o, c in zip(showing.options, charts, strict=True)]
        keys = [history] * (key in evaluation.history) + [("Status quo", STATUS_QUO, "dot")]
        meaning = f"{figures.YEARLY[key].label}, on one scale. {meaning}"
        return Section(panels, "small", meaning=meaning, keys=keys)

    shown = [usual, *((showing.outcomes[r], showing.options[r].colour) for r in _drawn(showing))]
    titled = {
        label: figures.trajectory(evaluation, key, shown, style=style)
        for key, label in tracked(evaluation).items()
    }
    for sets, chart in figures.limits(evaluation, shown, style).items():
        titled[f"The {sets} that rules set"] = chart
    lines = zip(shown, figures.dashes_for(shown), strict=True)
    return Section(
        [Panel(title, figure=chart, height=230) for title, chart in titled.items()],
        "three",
        meaning=f"{meaning} Past effort, catch rates and profit are not recorded.",
        keys=[history, *((outcome.name, colour, dash) for (outcome, colour), dash in lines)],
    )


def has_places(evaluation: Evaluation) -> bool:
    return any(o.by_region or o.closed_by_month is not None for o in evaluation.outcomes)


def places(showing: Showing) -> Section:
    """Results by region, and in-season closures."""
    evaluation, fishery = showing.evaluation, showing.fishery
    panels = [
        Panel(
            f"{measure.heading}, by region",
            measure.meaning,
            matrix=Matrix.of(regions.comparison_table(evaluation, key)),
        )
        for key, measure in regions.BY_REGION.items()
        if any(key in outcome.by_region for outcome in showing.outcomes)
    ]
    panels += [
        Panel(
            f"{regions.CLOSURES}: {outcome.name}",
            regions.CLOSURES_MEANING,
            figures.closures(fishery, outcome),
            figures.closures_px(fishery),
        )
        for outcome in showing.outcomes
        if outcome.closed_by_month is not None
    ]
    years = evaluation.years
    meaning = f"Medians and 95% intervals, always for all of {years[0]} to {years[-1]}."
    if not panels:
        return Section([], notes=["None of the scenarios shown has an in-season closure."])
    return Section(panels, meaning=meaning)
