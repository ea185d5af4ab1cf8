"""Whether the data can support a fit."""

import numpy as np

from fishind_app.assessment.fitting.checks.check import Check, of_stock
from fishind_app.assessment.fitting.contrast import contrast
from fishind_app.assessment.fitting.problem import support_of
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.input_checks import class_warnings, unit_warnings
from fishind_app.assessment.model import MOST_HARVEST_RATE, StockModel
from fishind_app.units import counted, number, share, spans

_OBSERVATIONS_A_PARAMETER = 3


def _enough_data(fit: Fit) -> Check:
    values = sum(len(f.residuals) for f in fit.sources)
    values += sum(
        int(np.count_nonzero(s.shares)) - 2 * len(s.year)
        for k in fit.stocks
        for s in k.data.samples
    )
    relative = sum(i.measures != "biomass" for stock in fit.stocks for i in stock.data.indices)
    unknowns = len(fit.problem.space.free) + relative
    finding = f"There are {counted(values, 'observation')} for {counted(unknowns, 'parameter')}."
    if values >= _OBSERVATIONS_A_PARAMETER * unknowns:
        return Check("Enough observations", True, finding)
    advice = "Add years or sources, or estimate fewer parameters."
    return Check("Enough observations", False, finding, advice, serious=values <= 2 * unknowns)


def _contrast(fit: Fit) -> Check:
    name, found = "Contrast in the data", []
    words = {
        "flat": "is flat, so it does not show how the stock responds to fishing",
        "noisy": "is flat, or too noisy to tell, so it shows no response to fishing",
        "falls": "goes one way, only down, so a large, unproductive stock looks like a small, "
        "productive one",
        "rises": "goes one way, only up, so nothing shows how large the stock can become",
    }
    serious = False
    for stock in fit.stocks:
        shapes = {index.name: contrast(index) for index in stock.data.indices}
        if not shapes:
            found.append(f"There is no index of abundance{of_stock(stock, fit)}.")
        elif "both" not in shapes.values():
            longest = max(stock.data.indices, key=lambda index: np.ptp(index.year)).name
            found.append(f"The index “{longest}” {words[shapes[longest]]}.")
            # Sizes, ages and surveyed biomass say something of scale that a trend does not.
            others = stock.data.samples or any(i.measures == "biomass" for i in stock.data.indices)
            serious |= not others
    if not found:
        return Check(
            name, True, "The index both falls and rises, which shows the stock’s response."
        )
    advice = (
        "MSY then rests mostly on what is assumed. Add earlier years, ages, lengths or a survey of "
        "biomass, or give r or steepness a prior from similar stocks, and look at the profiles."
    )
    has_prior = any(
        s.parameter.prior or not s.parameter.estimate
        for s in fit.problem.space.slots
        if s.parameter.key in ("r", "steepness")
    )
    is_flat = any("is flat" in finding for finding in found)
    return Check(name, False, " ".join(found), advice, serious and (is_flat or not has_prior))


def _gaps(fit: Fit) -> Check | None:
    found = []
    for stock in fit.stocks:
        data = stock.data
        fished = {y for y, kg in zip(data.years, data.catch_kg.sum(axis=1), strict=True) if kg}
        for index in data.indices:
            seen = sorted({*index.year.tolist()})
            # A survey every second year has no gaps, nor has a fleet's index in a closed year.
            step = int(np.diff(seen).min()) if len(seen) > 1 else 1
            missing = [
                year
                for year in range(seen[0], seen[-1], step)
                if year not in seen and (year in fished or not index.by_fleet)
            ]
            if missing:
                found.append(f"“{index.name}” has a gap: no value for {spans(missing)}.")
        last = max(int(source.year.max()) for source in data.sources)
        if unseen := sorted(year for year in fished if year > last + 1):
            found.append(
                f"Observations{of_stock(stock, fit)} end in {last}, so the status in {unseen[-1]} "
                "is a forecast."
            )
    if not found:
        return Check("No gaps", True, "The indices have no gaps, and reach the last catches.")
    advice = (
        "Nothing is filled in: the model runs through those years on catches alone. Add the values "
        "if they exist. If the index was made differently after a gap, split it in two."
    )
    return Check("No gaps", False, " ".join(found), advice)


def _whole_years(fit: Fit) -> Check | None:
    if not (found := [f"The catch of {p}" for stock in fit.stocks for p in stock.data.partial]):
        return None
    finding = " ".join([*dict.fromkeys(found), "Fishing in such a year is understated."])
    advice = "Complete that year, or leave it out. Until then, ignore its status."
    return Check("Whole years", False, finding, advice)


def _start(fit: Fit) -> Check | None:
    unfished, found = {"start_ratio": 1, "initial_f": 0}, []
    for stock in fit.stocks:
        data = stock.data
        is_assumed = any(np.all(stock.values.get(key) == value) for key, value in unfished.items())
        if is_assumed and support_of([data], data).starts_fished:
            found.append(
                f"The stock{of_stock(stock, fit)} is taken to be unfished before "
                f"{data.first_year}, yet that year’s catch was already "
                f"{number(data.catch_kg[0].sum() / 1000)} t."
            )
    advice = (
        "If it was fished earlier, it is more depleted than this. Add the earlier catches, or "
        "estimate its state in the first year."
    )
    return Check("Unfished start", False, " ".join(found), advice) if found else None


def _biology(fit: Fit) -> Check | None:
    problem = fit.problem
    if not (problem.basis.stock and problem.structure.recruitment_sd):
        return None
    found = unit_warnings(problem.basis)
    if problem.setup.model == "length":
        model = problem.model(problem.stocks[0], problem.space.values(fit.best.x[:, None]))
        assert isinstance(model, StockModel)
        found += class_warnings(problem.basis, model)
    advice = "Correct it on the Fishery page, and fit again."
    return Check("Biology", False, " ".join(found), advice) if found else None


def _catches(fit: Fit) -> Check:
    found = []
    for stock in fit.stocks:
        series, years = stock.implied.series, np.array(stock.data.years)
        short = 1000 * series["harvest_t"][:, 0] < 0.9999 * stock.data.catch_kg.sum(axis=1)
        strained = short | (series["peak_harvest_rate"][:, 0] > 0.99 * MOST_HARVEST_RATE)
        if strained.any():
            found.append(
                f"The fitted stock{of_stock(stock, fit)} "
                f"{'cannot' if short.any() else 'can only just'} supply the catch of "
                f"{spans(years[strained].tolist())}."
            )
    if not found:
        most = max(stock.implied.series["harvest_rate"][:, 0].max() for stock in fit.stocks)
        finding = f"The stock supplies every catch, and its highest harvest rate is {share(most)}."
        return Check("Catches can be supplied", True, finding)
    advice = (
        "Check those catches and their unit. Then look for a fixed value or a bound that keeps the "
        "stock too small, or an index that falls faster than any stock could."
    )
    return Check("Catches can be supplied", False, " ".join(found), advice, serious=True)


CHECKS = (_enough_data, _contrast, _gaps, _whole_years, _start, _biology, _catches)
