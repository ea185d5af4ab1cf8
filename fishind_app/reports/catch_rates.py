"""A standardised index in words and as tables."""

import numpy as np
import pandas as pd

from fishind_app.indicators.catch_rates.model import FAMILIES
from fishind_app.indicators.catch_rates.selection import Selection
from fishind_app.indicators.catch_rates.standardise import Standardisation
from fishind_app.indicators.regression.design import term_name
from fishind_app.reports.tables import Table
from fishind_app.units import number, quoted

_FORMS = {"log": "log({})", "log1p": "log({} + 1)", "cube-root": "∛({})", "spline": "curve({})"}
# An influence under this is not worth a sentence.
_SLIGHT = 0.01


def _ranged(row: pd.Series, name: str = "estimate", prefix: str = "") -> str:
    if np.isnan(row[name]):
        return "Unknown"
    values = [row[name], row[f"{prefix}lower"], row[f"{prefix}upper"]]
    estimate, lower, upper = (number(v) if name == "rate" else f"{v:.2f}" for v in values)
    return f"{estimate} ({lower} to {upper})"


def _changed(ratio: float) -> str:
    return f"{ratio - 1:+z.0%}".replace("-", "−")


def index_sentence(result: Standardisation) -> str:
    if not result.converged:
        return "The fit did not settle, so its index is not to be relied on."
    last, since = result.indices.by_time.iloc[-1], result.labels[0]
    subject = f" of {result.species}" if result.species else ""
    sentence = (
        f"In {result.labels[-1]} the standardised catch rate{subject} is {last['estimate']:.2f} "
        f"times its long-run mean ({last['lower']:.2f} to {last['upper']:.2f}), where the raw "
        "rate says "
        f"{last['raw']:.2f}."
    )
    if result.power is not None:
        estimate, lower, upper = result.power[["estimate", "lower", "upper"]].iloc[-1]
        verb = (
            "has risen"
            if lower > 1.001
            else "has fallen"
            if upper < 0.999
            else "shows no clear change"
        )
        sentence += (
            f" Fishing power {verb} since {since}: {_changed(estimate)} ({_changed(lower)} to "
            f"{_changed(upper)})."
        )
    if result.known_power is not None:
        further = "further " * (result.power is not None)
        sentence += f" A {further}change of {_changed(result.known_power[-1])} in power is assumed."
    return sentence


def influence_sentence(result: Standardisation) -> str:
    if not result.influences or (top := result.influences[0]).overall < _SLIGHT:
        return "No term moves the index by as much as 1% in a usual year."
    worst = int(np.abs(np.log(top.by_time)).argmax())
    way = "flatters" if top.by_time[worst] > 1 else "understates"
    return (
        f"{quoted(top.term)} matters most: it moves the index by {top.overall:.0%} in a usual "
        f"year. In {result.labels[worst]} it {way} the raw rate by "
        f"{abs(top.by_time[worst] - 1):.0%}."
    )


def power_sentence(result: Standardisation) -> str:
    assert result.power is not None
    last = result.power.iloc[-1]
    sentence = (
        f"From the same stock, the fleet of {result.labels[-1]} would catch {_ranged(last)} times "
        f"what that of {result.labels[0]} did."
    )
    if np.isnan(last["gear"]):
        return (
            f"{sentence} Some gear cannot be told from the vessels or the years, so there is no "
            "split."
        )
    if not result.model.power_terms:
        return f"{sentence} That counts changes of vessel only, for no term is marked as gear."
    if last["turnover_lower"] == last["turnover_upper"]:
        return f"{sentence} That counts gear only, for the model has no vessel effect."
    gear, turnover = _ranged(last, "gear", "gear_"), _ranged(last, "turnover", "turnover_")
    return f"{sentence} Gear accounts for {gear} times, and changes of vessel for {turnover}."


def model_in_words(result: Standardisation) -> str:
    model = result.model
    terms = [_FORMS.get(form, "{}").format(name) for name, form in model.terms.items()]
    terms += map(term_name, model.interactions)
    terms += [f"random {term_name(names)}" for names in model.random]
    extras = [
        model.log_offset and f"for each unit of {model.log_offset}",
        model.dispersion and f"variance by {', '.join(model.dispersion)}",
        model.creep_pct and f"assumed creep of {model.creep_pct:g}% a year",
        model.area_weights and "areas weighted",
        model.known_power and "fishing power from elsewhere",
    ]
    catch = f"{model.catch} of {result.species}" if result.species else model.catch
    main = f"{FAMILIES[model.family]}: {catch} on {' + '.join(['year', *terms])}"
    return "; ".join([main, *(str(extra) for extra in extras if extra)])


def index_table(result: Standardisation) -> Table:
    by_time = result.indices.by_time
    filled = ["Filled in"] * bool(by_time["filled"].any())
    return Table(
        ["Year", "Index", "Log-scale SE", result.unit, "Raw", "Records", *filled],
        [
            [label, _ranged(row), "" if np.isnan(row["log_se"]) else f"{row['log_se']:.3f}"]
            + [_ranged(row, "rate", "rate_"), f"{row['raw']:.2f}", f"{row['records']:,.0f}"]
            + [f"{row['filled']:.0%}" if row["filled"] else "" for _ in filled]
            for label, (_, row) in zip(result.labels, by_time.iterrows(), strict=True)
        ],
    )


def power_table(result: Standardisation) -> Table:
    assert result.power is not None
    return Table(
        ["Year", "Fishing power", "Gear", "Fleet turnover"],
        [
            [
                label,
                _ranged(row),
                *(_ranged(row, part, f"{part}_") for part in ("gear", "turnover")),
            ]
            for label, (_, row) in zip(result.labels, result.power.iterrows(), strict=True)
        ],
    )


def _in_part(result: Standardisation, part: str, name: str) -> str:
    return f"{part}: {name}" if len(result.parts) > 1 else name


def tests_table(result: Standardisation) -> Table:
    return Table(
        ["Term", "df", "Statistic", "p", "GVIF^(1/2df)"],
        [
            [
                _in_part(result, test.part, term_name(test.term)),
                f"{test.df:,}",
                f"{'F' if test.is_f else 'χ²'} = {test.statistic:,.1f}",
                "< 0.001" if test.p < 0.001 else f"{test.p:.3f}",
                f"{test.inflation:.2f}" if test.inflation else "",
            ]
            for test in result.tests
        ],
    )


def variance_table(result: Standardisation) -> Table:
    rows = []
    for part in result.parts:
        is_normal = part.kind in ("lognormal", "cube-root")
        values = {f"Variance of {name}": variance for name, variance in part.variances.items()}
        others = {
            "Residual variance" if is_normal else "Dispersion": part.dispersion,
            "Tweedie power": part.power,
        }
        values |= {name: value for name, value in others.items() if value is not None}
        rows += [
            [_in_part(result, part.name, name), number(value, 4)] for name, value in values.items()
        ]
        rows.append([_in_part(result, part.name, "Deviance explained"), f"{part.explained:.0%}"])
    return Table(["Quantity", "Estimate"], rows)


def models_table(results: dict[str, Standardisation]) -> Table:
    return Table(
        [
            "Analysis",
            "Model",
            "Records",
            "Deviance explained",
            "Median SE",
            "Last year",
            "Warnings",
        ],
        [
            [
                name,
                model_in_words(result),
                f"{result.rows_used:,}",
                " and ".join(f"{part.explained:.0%}" for part in result.parts),
                f"{result.indices.by_time['log_se'].median():.3f}",
                f"{result.labels[-1]}: {_ranged(result.indices.by_time.iloc[-1])}",
                str(len(result.warnings)),
            ]
            for name, result in results.items()
        ],
    )


def selection_sentence(selection: Selection) -> str:
    if not selection.removed:
        return "Stepwise selection keeps every term."
    reasons = (
        f"Removed {quoted(term, 80)}: {reason}." for term, reason in selection.removed.items()
    )
    return f"{' '.join(reasons)} That moves the index by at most {selection.largest_change:.1%}."
