"""Age–length keys by year, and von Bertalanffy growth by sex."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishind_app.errors import InputError
from fishind_app.figures import age_length as figures
from fishind_app.fishery.options import YES, option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.ages import simulation
from fishind_app.indicators.ages.keys import Key, make_key, usual_width
from fishind_app.reports.tables import Table
from fishind_app.tables.reading import Reading
from fishind_app.tools.ages.growth_at_age import growth_findings
from fishind_app.tools.ages.reading import fish_in_words, menus
from fishind_app.tools.ages.sample import Grouped, Sample, read_sample
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool, table_of
from fishind_app.units import share, spans

_MOST_CLASSES = 2000


class _Own(Spec):
    class_width: Number | None = option(
        None, "Width of a length class", "In the table’s unit.", blank="To suit the lengths", gt=0
    )
    class_limits: tuple[Number, ...] = option(
        (), "First and last class", "Where each starts. Fish beyond them are put in them.",
        blank="No limits",
    )  # fmt: skip
    key_year: Whole | None = option(None, "Year to show", blank="The latest")
    weight_growth: bool = option(
        False, "Weight growth to all lengths", "Use this if fish were picked for ageing by length."
    )


class Options(Grouped, _Own):
    @model_validator(mode="after")
    def _limits_are_a_pair(self) -> Self:
        limits = self.class_limits
        if limits and not (len(limits) == 2 and 0 <= limits[0] < limits[1]):
            raise fault("class_limits", "needs two lengths, the smaller first")
        return self


def _keys(sample: Sample, options: Options) -> tuple[dict[int, Key], float]:
    fish = sample.fish.where(sample.fish.is_measured).in_age_groups(sample.plus_age)
    if not fish.is_aged.any():
        raise InputError("No fish has both an age and a length.")
    width = options.class_width or usual_width(fish.length)
    if np.ptp(fish.length.clip(*options.class_limits or (0, None))) > _MOST_CLASSES * width:
        cause = (
            f"gives over {_MOST_CLASSES:,} classes, for lengths from {fish.length.min():g} to "
            f"{fish.length.max():g}"
        )
        raise InputError("The settings", {"class_width": cause})
    keys = {
        year: make_key(fish.where(fish.year == year), width, options.class_limits)
        for year in np.unique(fish.year[fish.is_aged]).tolist()
    }
    return keys, width


def _run(given: Given, options: Options, truth: Any) -> Findings:
    sample = read_sample(given, options)
    keys, width = _keys(sample, options)
    if (year := max(keys) if options.key_year is None else options.key_year) not in keys:
        has = f"keys for {spans(keys)}" if sample.is_dated else "no years"
        raise InputError("The settings", {"key_year": f"has no key. The table has {has}"})
    growth = growth_findings(sample, width if options.weight_growth else None, truth)
    shares, shown = keys[year].proportions()[0], sample.in_years([year])
    commonest = sample.age_name(keys[year].ages[shares.argmax()])

    years = [_year_record(sample, year, key) for year, key in keys.items()]
    at_age = pd.json_normalize(years, "ages", ["year", "aged", "measured"])
    # The count adds up to the fish aged, so that a catch curve claims no more than they support.
    at_age["count"] = at_age["proportion"] * at_age["aged"].astype(float)
    at_age["raised"] = at_age["proportion"] * at_age["measured"].astype(float)
    at_age["age"] = at_age["age"].map(sample.age_name)
    roles = ["year"] * sample.is_dated + ["age", "count"]
    as_ages = Reading(
        kind="ages",
        columns={role: role for role in roles},
        units={"year": "fishing year"} if sample.is_dated else {},
        decimal="point",
    )
    cells = pd.DataFrame(
        (sample.year_key(year), edge, measured, sample.age_name(age), aged, aged / row.sum())
        for year, key in keys.items()
        for edge, measured, row in zip(key.classes, key.measured, key.aged, strict=True)
        for age, aged in zip(key.ages, row, strict=True)
        if aged
    ).set_axis(["year", "length_from", "measured", "age", "aged", "share"], axis=1)
    return Findings(
        answer=f"The commonest age{shown} is {commonest}, at {share(shares.max())} of the fish. "
        f"{growth.answer}".strip(),
        parts=[*_key_parts(sample, keys, year, width), *growth.parts],
        document={
            "length_unit": sample.length_unit or None,
            "class_width": width,
            "plus_group": sample.plus_age,
            "years": years,
            **growth.document,
        },
        warnings=[*_cautions(sample, keys), *growth.warnings, *sample.cautions],
        exports=[
            Export(
                "csv", "Numbers at age", at_age[[*roles, "proportion", "se", "raised"]], as_ages
            ),
            Export("keys", "Age–length keys", cells),
        ],
    )


def _year_record(sample: Sample, year: int, key: Key) -> dict[str, Any]:
    return {
        "year": sample.year_key(year),
        "measured": key.measured.sum(),
        "aged": key.aged.sum(),
        "ages": [
            {"age": age, "proportion": proportion, "se": se}
            for age, proportion, se in zip(key.ages, *key.proportions(), strict=True)
        ],
        "key": [
            {"length_from": edge, "measured": measured, "aged": aged}
            for edge, measured, aged in zip(key.classes, key.measured, key.aged, strict=True)
        ],
    }


def _key_parts(sample: Sample, keys: Mapping[int, Key], year: int, width: float) -> Iterator[Part]:
    key, when = keys[year], sample.in_years([year])
    ages, wide = (
        [sample.age_name(age) for age in key.ages],
        f"{width:g} {sample.length_unit}".strip(),
    )
    yield Part(
        f"The key{when}",
        f"The share of each length class at each age. Classes are {wide} wide.",
        figure=figures.key_shares(key, width, sample.titled("Length"), sample.plus_age),
    )
    yield Part(
        f"Ages{when}",
        "The key, applied to all the measured fish. Lines are 95% intervals.",
        figure=figures.proportions(key, sample.plus_age),
    )
    rows = [
        [age, f"{aged:,.0f}", f"{100 * proportion:.1f}", f"{100 * se:.1f}"]
        for age, aged, proportion, se in zip(
            ages, key.aged.sum(axis=0), *key.proportions(), strict=True
        )
    ]
    head = ["Age", "Fish aged", "% of fish", "Standard error"]
    yield Part(f"Proportions at age{when}", table=Table(head, rows), wide=len(keys) == 1)
    if len(keys) > 1:
        years, every_age = sample.fish.years, sample.fish.in_age_groups(sample.plus_age).ages
        shares = np.full((len(years), len(every_age)), np.nan)
        for own_year, own in keys.items():
            shares[own_year - years[0]] = 0
            shares[own_year - years[0], own.ages - every_age[0]] = own.proportions()[0]
        yield Part(
            "Ages in every year",
            "Each year has its own key. A strong cohort shows as a rising diagonal.",
            figure=figures.proportions_by_year(years, every_age, shares, sample.plus_age),
        )
    rows = [
        [f"{edge:g}", f"{measured:,.0f}", *(f"{n:,.0f}" if n else "" for n in aged)]
        for edge, measured, aged in zip(key.classes, key.measured, key.aged, strict=True)
    ]
    table = Table([sample.titled("Length from"), "Measured", *ages], rows)
    yield Part(f"The key{when}, in numbers", "Aged fish, by length and age.", table, folded=True)


def _cautions(sample: Sample, keys: Mapping[int, Key]) -> Iterator[str]:
    fish = sample.fish
    if fish.is_aged.all():
        yield (
            "Every fish has an age, so the proportions are those of the aged fish. If they were "
            "picked by length, add the fish that were only measured."
        )
    if unmeasured := fish.count[~fish.is_measured].sum():
        yield f"Left out, for want of a length: {fish_in_words(unmeasured)}."
    if lacking := sorted({*fish.years.tolist()} - {*keys}):
        yield f"There is no key for {spans(lacking)}, as no fish has both an age and a length."
    lost = {year: key.measured[~key.is_covered].sum() for year, key in keys.items()}
    if years := [year for year in keys if lost[year]]:
        worst = max(lost[year] / keys[year].measured.sum() for year in years)
        yield (
            f"Some length classes have no aged fish{sample.in_years(years)}. The proportions "
            f"leave out their {fish_in_words(sum(lost.values()))}, at worst {share(worst)} of a "
            "sample. Wider classes, or a first and last class, would take them in."
        )


def _example() -> Example:
    rng, female = np.random.default_rng(2015), simulation.WHITING_GROWTH
    truth = {"Female": female, "Male": replace(female, linf=19.0, k=0.36)}
    stock = simulation.simulate_stock(np.full(7, 0.55), rng, recruit_sd=0.5)
    frames = []
    for sex, growth in truth.items():
        fish = simulation.random_fish(replace(stock, growth=growth), 1000, rng)
        frames.append(pd.DataFrame(vars(fish)).assign(sex=sex))
    frame = pd.concat(frames).sample(frac=1, random_state=rng)
    frame["age"] = frame["age"].where(frame.groupby(["year", "length"]).cumcount() < 25)
    counts = frame.groupby(["year", "sex", "age", "length"], dropna=False)["count"].sum()
    return Example(
        "simulated",
        "Of 2,000 fish measured each year, up to 25 in each half centimetre are aged.",
        {"ages": table_of(counts.reset_index(), "Simulated ages", "ages", length="cm")},
        {"weight_growth": YES},
        truth,
    )


TOOL = Tool(
    Options,
    (
        Need(
            "ages", "Age samples", ("ages",), ("length",), flags=("year", "age", "length", "count")
        ),
    ),
    _run,
    _example,
    exports={"csv": "proportions and numbers at age", "keys": "the keys"},
    menus=menus,
)
