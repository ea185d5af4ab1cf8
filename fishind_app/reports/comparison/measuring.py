"""The views of measures: the shaded table, box plots, spiders, the trade-off and Kobe plots."""

from dataclasses import replace
from string import ascii_uppercase

import numpy as np

from fishind_app.figures import options as figures
from fishind_app.figures.evaluation import box_plot
from fishind_app.figures.reference_points import QUADRANTS
from fishind_app.figures.scales import MOST_FISHING, scale_for
from fishind_app.figures.theme import STATUS_QUO
from fishind_app.mse.measures import Measure
from fishind_app.mse.ranking import beats, scaled
from fishind_app.reports.comparison.parts import Cell, Matrix, Panel, Section
from fishind_app.reports.comparison.scoring import heading
from fishind_app.reports.comparison.showing import Showing
from fishind_app.reports.values import has_width, written, written_range
from fishind_app.units import counted, share

_ROW_PX, _PLOT_PX = 21, 420
_SHADES = 5


def _rows_px(showing: Showing) -> int:
    return 60 + _ROW_PX * max(len(showing.outcomes), 3)


def _value(showing: Showing, row: int, measure: Measure) -> Cell:
    found = showing.outcomes[row].measures[measure.key]
    spread = written_range(found, measure.kind, showing.fishery) if has_width(found) else ""
    return Cell(written(found.estimate, measure.kind, showing.fishery), spread)


def quilt(showing: Showing) -> Section:
    table = showing.estimates(showing.measures)
    shades = np.minimum(scaled(table) * _SHADES, _SHADES - 1).astype(int)
    cells = [[_value(showing, row, m) for m in showing.measures] for row in range(len(table))]
    # Where all tie, or read the same, none stands out.
    shades *= shades.min(axis=0) == 0
    shades *= np.array([len({c.text for c in column}) > 1 for column in zip(*cells, strict=True)])
    order = list(range(len(table)))
    if showing.choices.get("sort") in showing.evaluation.status_quo.values:
        by = showing.estimates([showing.measure("sort", "")])[:, 0]
        order.sort(key=lambda row: -by[row])
    rows = [
        [showing.name(row)]
        + [
            replace(cell, tone=f"shade-{shade}")
            for cell, shade in zip(cells[row], shades[row], strict=True)
        ]
        for row in order
    ]
    meaning = (
        f"For {showing.years}. Darker is better, among the scenarios shown. A value is the median "
        "of the futures, with the range that holds 95% of them. A share of years is a mean over "
        "all futures, with its 95% Monte Carlo interval."
    )
    matrix = Matrix([Cell("Scenario"), *map(heading, showing.measures)], rows)
    glossary = Matrix(
        [Cell("Measure"), Cell("What it is", tone="words")],
        [[Cell(m.label), Cell(m.meaning, tone="words")] for m in showing.measures],
    )
    return Section([Panel("Measures", meaning, matrix=matrix), Panel("Terms", matrix=glossary)])


def boxes(showing: Showing) -> Section:
    shown = [
        (o, option.colour) for o, option in zip(showing.outcomes, showing.options, strict=True)
    ]
    panels = []
    for measure in showing.measures:
        if measure.kind == "chance":
            shares = showing.estimates([measure])[:, 0]
            texts = list(map(share, shares))
            chart = figures.chances(showing.options, shares, texts)
        else:
            chart = box_plot(showing.evaluation, measure.key, shown)
        panels.append(Panel(measure.label, measure.meaning, chart, _rows_px(showing)))
    meaning = (
        f"For {showing.years}, in {showing.futures}. A box holds half of them and its whiskers "
        "95%. The dotted line is the status quo’s median. Boxes that overlap can still differ in "
        "every future, because the scenarios share their luck: see Differences."
    )
    return Section(panels, "three", meaning=meaning)


def spiders(showing: Showing) -> Section:
    measures = showing.measures
    if len(measures) < 3:
        return Section([], notes=["A spider needs at least three measures. Choose some more."])
    usual = [m.sign * showing.evaluation.status_quo.measures[m.key].estimate for m in measures]
    *own, status_quo = scaled(np.vstack([showing.estimates(measures), usual]))
    letters = ascii_uppercase[: len(measures)]
    panels = [
        Panel(o.name, figure=figures.spider(o.colour, values, status_quo, letters), height=180)
        for o, values in zip(showing.options, own, strict=True)
    ]
    spokes = [
        f"{letter}: {m.label}{' (less is better)' * m.less_is_better}"
        for letter, m in zip(letters, measures, strict=True)
    ]
    meaning = (
        f"For {showing.years}. On each spoke, the best scenario shown is at the rim and the worst "
        "near the centre, however small the gap between them."
    )
    keys = [("Status quo", STATUS_QUO, "dot"), *((spoke, "", "") for spoke in spokes)]
    return Section(panels, "small", meaning=meaning, keys=keys)


def trade_off(showing: Showing) -> Section:
    axes = [
        showing.measure("x", "biomass_ratio"),
        showing.measure("y", showing.evaluation.ranking_measure),
    ]
    table, rivals = showing.estimates(axes), showing.contending
    beaten = {
        row: [showing.options[rivals[i]].number for i in np.flatnonzero(by)]
        for row, by in zip(rivals, beats(table[rivals]), strict=True)
    }
    xy = table * [measure.sign for measure in axes]
    scales = []
    for measure, values in zip(axes, xy.T, strict=True):
        scale = scale_for(measure, showing.fishery, np.abs(values).max())
        scales.append(replace(scale, title=f"{measure.label} ({scale.title})"))
    rows = range(len(table))
    symbols = [
        "diamond-open" if row not in beaten else "circle-open" if beaten[row] else "circle"
        for row in rows
    ]

    def verdict(row: int) -> Cell:
        if row not in beaten:
            return Cell("◇\N{NO-BREAK SPACE}not ranked")
        if not (by := beaten[row]):
            return Cell("●\N{NO-BREAK SPACE}unbeaten", tone="pass")
        more = f" and {len(by) - 2} more" if len(by) > 3 else ""
        return Cell(
            "○\N{NO-BREAK SPACE}dominated",
            f"by no. {', '.join(map(str, by[:2] if more else by))}{more}",
        )

    judged = bool(showing.card.objectives)
    key = Matrix(
        [Cell("Scenario"), *map(heading, axes), Cell("On these two")]
        + [Cell("Objectives met")] * judged,
        [
            [showing.name(row, numbered=True)]
            + [Cell(_value(showing, row, measure).text) for measure in axes]
            + [verdict(row), *[showing.met(row)] * judged]
            for row in rows
        ],
    )
    meaning = (
        f"For {showing.years}. A hollow circle is dominated: another scenario is as good on both "
        "measures and better on one. Along the dotted line, a gain on one costs some of the other."
    )
    chart = figures.trade_off(showing.options, xy, symbols, scales)
    unbeaten = symbols.count("circle")
    return Section(
        [Panel("Trade-off", meaning, chart, _PLOT_PX), Panel("The points", matrix=key)],
        "two",
        f"On these two measures, {unbeaten} of {counted(len(rivals), 'scenario')} "
        f"{'is' if unbeaten == 1 else 'are'} unbeaten.",
    )


def kobe(showing: Showing) -> Section:
    evaluation, spread, shares = showing.evaluation, [], []
    years = evaluation.judged_years
    rows = slice(years.start - evaluation.years.start, years.stop - evaluation.years.start)
    for outcome in showing.outcomes:
        spawning, fishing, is_light = (
            outcome.series[name][rows]
            for name in ("spawning_over_msy", "fishing_over_msy", "no_overfishing")
        )
        spread.append(np.quantile([spawning[-1], fishing[-1]], (0.1, 0.5, 0.9), axis=1))
        quadrant = 2 * (spawning <= 1) + (is_light == 0)
        shares.append(np.bincount(quadrant.ravel(), minlength=4) / quadrant.size)
    where = (
        "Medians, with lines that hold 80% of futures. Each future is measured against its own "
        "MSY: the largest harvest that its stock could give year after year."
    )
    if any(own[1, 1] > MOST_FISHING for own in spread):
        where += f" A triangle is off the scale, at over {MOST_FISHING} times the fishing at MSY."
    how_often = (
        f"The share of all years, for {showing.years}, in all futures. Overfished is spawning "
        "under its MSY level, and overfishing is fishing mortality over its MSY level."
    )
    table = Matrix(
        [Cell("Scenario"), *(Cell(name.replace("<br>", " ")) for name in QUADRANTS)],
        [
            [showing.name(row, numbered=True)]
            + [
                Cell(share(one), tone=f"shade-{min(int(one * _SHADES), _SHADES - 1)}")
                for one in own
            ]
            for row, own in enumerate(shares)
        ],
    )
    chart = figures.kobe(showing.options, np.array(spread))
    panels = [
        Panel(f"Where each ends, in {years[-1]}", where, chart, _PLOT_PX),
        Panel("Time in each quadrant", how_often, matrix=table),
    ]
    return Section(panels, "two")
