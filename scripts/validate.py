"""Write docs/validation.md, which sets published values beside computed ones."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

import numpy as np

from fishind_app import api
from fishind_app.assessment.equilibrium import yield_curve
from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.history import run_history
from fishind_app.assessment.input_checks import growth_distortion
from fishind_app.assessment.intervals import Interval
from fishind_app.assessment.model import StockModel
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.reference_points import ReferencePoints
from fishind_app.assessment.scale import stated_model
from fishind_app.engine.arrays import simple_controls
from fishind_app.engine.year import advance_year
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.outcome import Evaluation
from fishind_app.units import number
from scripts import acceptance, studies
from scripts.acceptance.rows import Section
from scripts.findings import Finding, Results
from scripts.gulfs import FINDINGS
from scripts.published import published_results

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"

_OPENING = """\
# Validation

Computed values beside published ones: first those of the examples, and then those behind the
[indicators](indicators.md). `make validation` writes this page. The examples' computed values are
medians, with 95% intervals, of 1,000 replicates from seed 1.

**Tuned values are no evidence.** For the two gulfs, Noell et al. (2015) do not print their growth
matrices or catchabilities, and their printed R₀ gives a lower MSY than they report. So `make tune`
sets R₀ to the published MSY, fleet catchability so that the published effort at MEY yields the
published MEY, and survey catchability to the published survey rate at MSY. Where the profit optimum
falls is not tuned, though the tuning does fix the yield curve on which it lies. The harvest history
is assumed with the published biomass in view, so agreement there is weak evidence too.
"""

Row = list[str]


def _table(head: Row, rows: list[Row]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def _interval(value: Interval) -> str:
    return f"{value.estimate:,.0f} ({value.lower:,.0f}–{value.upper:,.0f})"


def _reference_points(points: ReferencePoints, published: Any) -> str:
    msy = points.fleet.quantities["msy_t"]
    rows = [
        ["MSY (t)", "any", _interval(Interval(*published["msy_t"])), _interval(msy), "**tuned**"]
    ]
    by_vessels = {size.vessels: size.quantities for size in points.by_fleet_size}
    for key, label in (("effort_mey", "Effort at MEY (nights)"), ("mey_t", "MEY (t)")):
        for size in published["fleets"]:
            theirs, ours = Interval(*size[key]), by_vessels[size["vessels"]][key]
            verdict = "inside" if theirs.lower <= ours.estimate <= theirs.upper else "**outside**"
            rows.append([label, str(size["vessels"]), _interval(theirs), _interval(ours), verdict])
    head = [
        "Quantity",
        "Vessels",
        f"Published ({published['interval_pct']}%)",
        "Computed",
        "Verdict",
    ]
    return _table(head, rows)


def _compared(label: str, theirs: list[float], ours: list[float], remark: str = "") -> Row:
    gaps = ", ".join(f"{100 * (b / a - 1):+z.0f}%" for a, b in zip(theirs, ours, strict=True))
    return [label, ", ".join(f"{a:,g}" for a in theirs), ", ".join(map(number, ours)), gaps, remark]


def _untuned_msy_t(fishery: Fishery, printed_r0: float) -> float:
    curve = yield_curve(fishery, stated_model(fishery, POINT_ESTIMATES))
    return float(curve.harvest_kg.max() / 1000 * printed_r0 / fishery.biology.recruitment.r0)


def _april_survey_lengths_mm(fishery: Fishery) -> list[float]:
    """Females and males, in a year of status quo effort and average recruitment after history."""
    model = stated_model(fishery, POINT_ESTIMATES, np.float64)
    assert isinstance(model, StockModel)
    numbers = run_history(fishery, model).population.numbers
    controls = simple_controls(
        usual_shares(fishery)[:, None] * (fishery.status_quo.effort_nights or 0)
    )
    census = np.empty((len(fishery.months), *numbers.shape))
    for _ in range(10):
        advance_year(model.dynamics, controls, numbers, model.parameters.r0, census)
    surveyed = (census[fishery.months.index("Apr")] * model.dynamics.survey_selectivity)[..., 0]
    return list((surveyed @ model.dynamics.length_mm / surveyed.sum(axis=1)).tolist())


def _other_values(points: ReferencePoints, run: Evaluation, published: Any) -> str:
    fishery = run.fishery
    remarks = {
        "effort": "an input, less what the cap stops",
        "survey_catch_rate": "its scale is **tuned** at MSY",
        "mean_grade": "the source's statistic is unclear; ours is a mean by weight",
    }
    rows = [
        _compared(
            f"Status quo {MEASURES[key].label.lower()} ({MEASURES[key].unit})",
            [value],
            [run.status_quo.measures[key].estimate],
            remarks.get(key, ""),
        )
        for key, value in published["status_quo"].items()
    ]
    for target in ("msy", "mey"):
        rates = [rate.estimate for rate in points.fleet.catch_rates[f"fishery_{target}"]]
        theirs = published[f"fishery_catch_rate_at_{target}"]
        ours = [min(rates), max(rates)] if len(theirs) == 2 else [float(np.mean(rates))]
        months = "lowest and highest month" if len(theirs) == 2 else "mean of months"
        rows.append(_compared(f"Catch rate at {target.upper()} (kg a night)", theirs, ours, months))
    lengths = _april_survey_lengths_mm(fishery)
    rows.append(
        _compared(
            "April survey length (mm)",
            published["april_survey_length_mm"],
            lengths,
            "females, males",
        )
    )
    untuned = [_untuned_msy_t(fishery, published["r0"])]
    scale = f"so R₀ is **tuned** × {fishery.biology.recruitment.r0 / published['r0']:.2f}"
    rows.append(_compared("MSY with the printed R₀ (t)", published["msy_t"][:1], untuned, scale))

    distortion = f"{growth_distortion(fishery) - 1:+.0%}"
    label = "Unfished biomass, against smooth growth curves"
    rows.append([label, "", "", distortion, "from the **assumed** spread of growth; R₀ absorbs it"])

    biomass = dict(
        zip(fishery.history.years, np.median(run.history["biomass_ratio"], axis=1), strict=True)
    )
    for first, last, low, high in published["biomass_ratios"]:
        ours = [biomass[year] for year in range(first, last + 1)]
        span = "–".join(dict.fromkeys(f"{ratio:.2f}" for ratio in (min(ours), max(ours))))
        years = "–".join(dict.fromkeys(map(str, (first, last))))
        rows.append(
            [
                f"Biomass over unfished, {years}",
                f"{low:.2f}–{high:.2f}",
                span,
                "",
                "history is **assumed**",
            ]
        )
    return _table(["Quantity", "Published", "Computed", "Gap", "Remark"], rows)


def _findings(findings: list[Finding], heading: str) -> str:
    rows = [
        [f.claim, f.computed, "yes" if f.holds else f"**No.** {f.why_not}".strip()]
        for f in findings
    ]
    return _table([heading, "Computed", "Holds"], rows)


def study_sections() -> list[str]:
    """They take some minutes."""
    modules = [import_module(f"scripts.studies.{m.name}") for m in iter_modules(studies.__path__)]
    return [
        f"## {one.TITLE}\n\n{one.ABOUT}\n\n{_findings(one.findings(1000), 'Finding')}"
        for one in modules
    ]


def sections() -> list[Section]:
    names = sorted({module.name for module in iter_modules(acceptance.__path__)} - {"rows"})
    return [import_module(f"scripts.acceptance.{name}").section() for name in names]


def validation_page(with_studies: bool = True) -> str:
    parts = [_OPENING.rstrip()]
    for example, published in published_results().items():
        fishery = api.load_fishery(example)
        points = api.reference_points(fishery)
        run = api.run_mse(fishery, api.preset_procedures(example))
        parts += [
            f"## {fishery.name}",
            _reference_points(points, published),
            _other_values(points, run, published),
        ]
        if check := FINDINGS.get(example):
            parts.append(_findings(check(Results(run)), "Published finding (procedure numbers)"))
    parts += study_sections() if with_studies else []
    parts += [
        "## How findings are judged",
        '"About" is read as within 5% for a level and within a third for a change. Changes are '
        "from the status quo unless a row says otherwise, future by future. "
        "Profit changes in the gulfs are over status quo profit before "
        "fixed costs, because Gulf St Vincent's status quo makes a loss after them. No assumed "
        "input was adjusted to make a finding reproduce.",
    ]
    return "\n\n".join([*parts, *(section.as_markdown() for section in sections())]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(validation_page(), encoding="utf-8")
    print(f"Wrote {PAGE.name}")
