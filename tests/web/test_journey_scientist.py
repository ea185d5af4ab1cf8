"""A scientist takes three real data sets to a quota, and types nothing twice."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

from tests.web.actions import download, field, go_to, pick, press, upload
from tests.web.waiting import expect


def bring(page, server, realdata, name):
    """Returns the table, and R's answers."""
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"{server.url}/fisheries")
    field(page, "Name of a new fishery").fill("Ours")
    press(page, "Start from my data")
    expect(page.locator("h1")).to_contain_text("no data yet")
    upload(page, f"{name}.csv", (realdata / f"{name}.csv").read_bytes())
    answers = json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"]
    return pd.read_csv(realdata / f"{name}.csv"), answers


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def row(page, heading):
    return page.get_by_role("row").filter(has_text=heading).first


def test_pink_ling_from_catches_to_a_tuned_rule_and_next_years_quota(page, server, realdata):
    ling, answers = bring(page, server, realdata, "pink_ling_catch_cpue")
    r, answer = answers["schaefer"], page.locator("h1")
    pick(page, "Unit of catch", "t")
    press(page, "Confirm and save")
    go_to(page, "Fit a model →")
    expect(answer).to_contain_text(f"It puts MSY at {r['MSY']:.0f} t")
    expect(answer).to_contain_text(f"in 2016 at {r['biomass'][-2] / r['K']:.0%}")
    expect(answer).to_contain_text("Use this fit with care")
    expect(page.locator("#fit-checks")).to_contain_text("run in streaks")
    tab(page, "Fit to data")
    expect(row(page, "pink_ling_catch_cpue")).to_contain_text(f"Log SD {r['sigma']:.2f}")
    tab(page, "Estimates")
    expect(row(page, "Rate of increase")).to_contain_text(f"{r['r']:.3f}")
    expect(row(page, "Unfished biomass, K")).to_contain_text(f"{round(r['K'], -1):,.0f}")

    press(page, "Use this fit")
    go_to(page, "Tune a rule →")
    expect(answer).to_contain_text("“Target multiplier” at")
    expect(page.locator(".caveat")).to_contain_text("No fleet is described")
    said = re.search(r"” at ([\d.]+), scoring (\d+)%.* Harvest: (\d+)", answer.inner_text())
    multiplier, chance, harvest_t = map(float, said.groups())
    assert chance >= 90
    assert 0.6 * r["MSY"] < harvest_t < r["MSY"]  # over ten years, it would take more than MSY

    press(page, "Apply it to real data →")
    cpue, last_t = ling.set_index("year")["cpue"], ling["catch"].iloc[-1]
    ratio = cpue.loc[2015:].mean() / (multiplier * cpue.loc[2012:].mean())
    quota_t = last_t * np.clip(ratio**0.5, 0.7, 1.15)
    expect(answer).to_have_text(f"The quota falls from 233 t to {quota_t:.0f} t.")
    expect(page.get_by_text("The data end in 2016")).to_be_visible()
    expect(page.get_by_text("should be used with care")).to_be_visible()


def test_kenyan_trips_to_an_index_and_a_limit(page, server, realdata):
    _, answers = bring(page, server, realdata, "kenya_trap_trips")
    by_r = [year["scaled_to_mean_1"] for year in answers["reml_fisher"]["year_index"]]
    press(page, "Confirm and save")
    go_to(page, "Make an index →")
    expect(page.get_by_text("in 709, TrapsFished is missing")).to_be_visible()

    # R's model is of catch a trap, by month and type of trap, with a random effect of the fisher.
    for label in ("Covariates, logged", "Factors"):  # which end in TrapsFished and Site
        field(page, label).press("Backspace")
    field(page, "Factors").fill("TrapType")
    page.get_by_role("option", name="TrapType", exact=True).click()
    page.keyboard.press("Escape")
    pick(page, "For each unit of", "TrapsFished")
    press(page, "Run")
    expect(page.locator("h1")).to_contain_text(f"catch rate is {by_r[-1]:.2f} times")
    index = pd.read_csv(io.BytesIO(download(page, "Download CSV")[1]))
    assert index["index"].tolist() == pytest.approx(by_r, rel=1e-3)

    press(page, "Apply a quota rule →")
    field(page, "Present limit").fill("400")
    assert np.mean(by_r[-2:]) ** 0.5 > 1.15  # so the largest rise holds it
    expect(page.locator("h1")).to_have_text("The quota rises from 400 t to 460 t.")
    field(page, "Its target").fill("2")
    pick(page, "It sets", "Total effort")
    expect(field(page, "Cap (traps)")).to_be_visible()
    traps = 400 * (np.mean(by_r[-2:]) / 2) ** 0.5
    falls = f"The limit on effort falls from 400 traps to {traps:.0f} traps."
    expect(page.locator("h1")).to_have_text(falls)
    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    expect(page.locator("h1")).to_have_text(falls)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def chapman_robson(ages):
    beyond = ages[ages >= 3] - 3
    return beyond.sum() / (len(beyond) + beyond.sum() - 1)


def test_lingcod_ages_to_survival_and_a_quota(page, server, realdata):
    fish, answers = bring(page, server, realdata, "lingcod_length_age")
    by_r = answers["catch_curve_aged_fish_pooled"]["chapman_robson"]
    assert chapman_robson(fish.dropna(subset="Length_cm")["Age_years"]) == pytest.approx(by_r["S"])
    yearly = fish.groupby("Year")["Age_years"].apply(chapman_robson)
    press(page, "Confirm and save")
    go_to(page, "Estimate survival →")
    expect(page.locator("h1")).to_contain_text("cannot be survival alone. Try a catch curve")
    pick(page, "Method", "Chapman–Robson catch curve")
    field(page, "First fully recruited age").fill("3")
    expect(page.locator("h1")).to_contain_text(f"About {yearly[2019]:.0%} of fish aged 3 and over")
    expect(row(page, "All years")).to_contain_text(re.compile(f"{by_r['S']:.2f}.*{by_r['Z']:.2f}"))

    press(page, "Apply a quota rule →")
    field(page, "Present limit").fill("1000")
    field(page, "Target survival").fill("0.8")
    quota_t = 1000 * yearly.loc[2018:].mean() / 0.8
    expect(page.locator("h1")).to_have_text(f"The quota falls from 1,000 t to {quota_t:.0f} t.")
    go_to(page, "its analysis")
    expect(page.get_by_text("this catch curve is biased")).to_be_visible()
