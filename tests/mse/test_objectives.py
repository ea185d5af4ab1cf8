import numpy as np
import pytest
from scipy.stats import binomtest

from fishind_app import api
from fishind_app.mse.monte_carlo import chance_interval, mean_interval
from fishind_app.mse.msy import against_msy
from fishind_app.mse.objectives.objective import score
from fishind_app.mse.objectives.reading import read_objective
from fishind_app.mse.objectives.suggesting import suggested_objectives
from fishind_app.reports.objectives import statement, written_score

# Four years, from 2014, of five futures. Under 40%: none, one year, two years, the last, none.
BIOMASS = np.array(
    [
        [0.50, 0.45, 0.41, 0.60, 0.70],
        [0.55, 0.35, 0.30, 0.50, 0.60],
        [0.60, 0.42, 0.38, 0.45, 0.50],
        [0.65, 0.48, 0.44, 0.39, 0.45],
    ]
)


def scored(fishery, text, levers=None, **series):
    shape = next(iter(series.values())).shape
    procedure = api.make_procedure(fishery, "Trial", **(levers or {}))
    series = {"harvest_t": np.ones(shape)} | series
    return score(read_objective(fishery, text), fishery, procedure, series)


@pytest.mark.parametrize(
    "how, value, passes",
    [
        ("in 8 years out of 10", 16 / 20, True),
        ("in 9 years out of 10", 16 / 20, False),
        ("in each year with a 60% chance", 3 / 5, True),
        ("with a 70% chance in every year", 3 / 5, False),
        ("throughout in 50% of futures", 2 / 5, False),
        ("at the end in 4 futures out of 5", 4 / 5, True),
        ("on average", 9.72 / 20, True),
        ("in 75% of years from 2015 to 2016", 7 / 10, False),
        ("from 2016 in each year with an 80% chance", 4 / 5, True),
        ("by 2015 with a 50% chance", 3 / 5, True),
        ("always", 2 / 5, False),
    ],
)
def test_each_way_of_counting_worked_by_hand(spencer, how, value, passes):
    found = scored(spencer, f"Biomass above 40% of unfished {how}", biomass_ratio=BIOMASS)
    assert (found.value.estimate, found.passes) == (pytest.approx(value), passes)


def test_a_value_on_the_threshold(spencer):
    nights = np.full((2, 3), 2000.0)
    sides = ("above", "at least", "under")
    found = [scored(spencer, f"effort {side} 2,000 nights", effort=nights) for side in sides]
    assert [one.passes for one in found] == [False, True, True]
    assert all(one.is_sure for one in found)


def test_quota_changes_start_from_the_quota_in_force(spencer):
    whiting = api.load_fishery("stout-whiting")  # 1,100 t
    rule = {"rule": {"kind": "hockey-stick", "base": 1000}}
    # Changes of 15, 0 and 10%; of 20, 0 and 0%; and of 0 and 100%, with a reopening.
    quotas = np.array([[1265, 880, 1100], [1265, 880, 0], [1138.5, 880, 50]])
    assert scored(whiting, "quota changes under 15%", rule, limit=quotas).value.estimate == 1 / 3
    mean = scored(whiting, "quota changes under 15% on average", rule, limit=quotas)
    assert mean.value.estimate == pytest.approx((0.25 + 0.2 + 2) / 9)
    assert not scored(whiting, "quota changes under 15%", {"quota_t": 900}, effort=quotas).passes
    assert not scored(spencer, "quota changes under 15%", effort=quotas).applies


def test_a_change_in_harvest_belongs_to_its_later_year(spencer):
    harvest_t = np.array([[100.0], [150], [120], [126]])
    found = scored(spencer, "catch changes under 25% on average from 2016", harvest_t=harvest_t)
    assert found.value.estimate == pytest.approx((0.2 + 0.05) / 2)


@pytest.mark.parametrize("passed", [0, 37, 450, 500])
def test_the_error_of_a_chance_is_wilsons(passed):
    found = chance_interval(1.0 * (np.arange(500) < passed))
    wilson = binomtest(passed, 500).proportion_ci(method="wilson")
    assert (found.lower, found.upper) == pytest.approx(tuple(wilson), abs=1e-4)


def test_the_error_allows_for_runs_of_bad_years_and_for_shared_draws():
    rng = np.random.default_rng(3)
    shares = rng.beta(4.5, 0.5, (1000, 200))  # whose mean is 0.9
    covered = [(found := chance_interval(one)).lower < 0.9 < found.upper for one in shares]
    assert 0.93 < np.mean(covered) < 0.97
    assert mean_interval(np.tile(shares[0], 3), cases=3) == mean_interval(shares[0])


def test_the_hint_gives_enough_replicates(spencer):
    def judged(replicates):
        passing = np.arange(replicates) < 0.91 * replicates
        return scored(spencer, "biomass above 40%", biomass_ratio=1.0 * passing[None])

    needed = judged(200).replicates_needed
    assert 3000 < needed < 5000  # 1.96² × 0.9 × 0.1 / 0.01² is about 3,500
    assert judged(needed).is_sure


@pytest.mark.parametrize(
    "text, read_as",
    [
        ("stock over 40 %", "Biomass above 40% of unfished in 90% of years"),
        ("Keep the biomass > 35.5 per cent.", "Biomass above 35.5% of unfished in 90% of years"),
        ("eggs above MSY", "Spawning above 100% of its MSY level in 90% of years"),
        ("catch at least 1 500 t", "Harvest at least 1,500 t a year on average"),
        ("yield above 80% of MSY", "Harvest above 80% of MSY on average"),
        ("profit above $1.5M", "Profit above A$1,500,000 a year on average"),
        ("profit per vessel above -A$20k", "Profit per vessel above −A$20,000 a year on average"),
        ("profit above 0 in 8 out of 10 years", "Profit above A$0 a year in 80% of years"),
        ("quota changes <= 15%", "Quota changes under 15% throughout in 90% of futures"),
        ("catch rate no less than 600 kg", "Catch rate at least 600 kg a vessel-night on average"),
    ],
)
def test_ordinary_wordings(spencer, text, read_as):
    found = statement(read_objective(spencer, text), spencer, range(2014, 2024))
    assert found == f"{read_as}, from 2014 to 2023"


@pytest.mark.parametrize(
    "text, cause",
    [
        ("biomas above 40%", "did you mean “biomass”"),
        ("biomass 40%", "needs “above”"),
        ("biomass not above 40%", "not a known quantity"),
        ("biomass above 0.4", "needs a unit"),
        ("biomass above 4,5%", "write a plain number"),
        ("biomass above 40% most years", "not understood"),
        ("biomass above 40% with a 90% chance", "how the years are counted"),
        ("biomass above 40% in 90% of futures", "how the years are counted"),
        ("biomass above 40% in 11 years out of 10", "at most 100%"),
        ("biomass above 40% in 1 year out of 0", "at most 100%"),
        ("biomass above 40% from 2020 to 2016", "last year before its first"),
        ("biomass above 40% from 2030", "runs from 2014 to 2017"),
        ("harvest above 400 kg", "not understood"),
        ("profit above €5", "has “€”"),
        ("profit above lots", "needs a number"),
        ("biomass below 20% in 1 year out of 10", "“above” for “under”, and 90% for 10%"),
        ("fishing above MSY in each year with a 5% chance", "“under” for “above”, and 95% for 5%"),
        ("profit under 0 in 10% of years", "reads like a risk"),
        ("keep risk under 10%", "is “biomass above 20% of unfished in each year with a 90%"),
        ("quota changes above -15%", "counts by its size"),
    ],
)
def test_what_cannot_be_read_is_not_guessed(spencer, text, cause):
    with pytest.raises(api.InputError, match=cause):
        scored(spencer, text, biomass_ratio=BIOMASS)


def test_every_suggestion_reads_back_from_its_statement(example):
    fishery = api.load_fishery(example)
    first = fishery.history.years.stop
    projected = range(first, first + fishery.outlook.years)
    for text in suggested_objectives(fishery):
        objective = read_objective(fishery, text)
        said = statement(objective, fishery, objective.years(projected))
        again = read_objective(fishery, said)
        assert statement(again, fishery, again.years(projected)) == said


def test_a_near_miss_is_not_rounded_to_the_bar(spencer):
    objective = read_objective(spencer, "biomass above 40%")
    texts = []
    for passed in (8996, 9000, 9998, 9340):
        biomass = 1.0 * (np.arange(10_000) < passed)[None]
        found = scored(spencer, objective.text, biomass_ratio=biomass)
        texts.append(written_score(objective, found, spencer))
    assert texts == ["89.96%", "90%", "over 99%", "93%"]


def test_a_good_thing_may_be_asked_for_now_and_then(spencer):
    assert read_objective(spencer, "harvest above 2,500 t in 2 years out of 10").chance == 0.2


def test_a_mean_is_not_rounded_to_the_bar_or_past_it(spencer):
    def written(text, **series):
        return written_score(
            read_objective(spencer, text), scored(spencer, text, **series), spencer
        )

    harvest_t = np.full((2, 2), 1648.7)
    found = [written(f"harvest above {t} t", harvest_t=harvest_t) for t in (1600, 1650, 1649)]
    assert found == ["1,650", "1,649", "1,648.7"]
    assert written("profit above 1M", profit=np.full((2, 2), 999_800.0)) == "A$999,800"


def test_one_future_never_settles_a_mean(spencer):
    assert not scored(spencer, "harvest above 400 t", harvest_t=np.full((3, 1), 401.0)).is_sure


def test_an_objective_on_fishing_agrees_with_the_measure_of_overfishing(spencer):
    fishing = np.array([[0.9, 1.0005, 1.002]])
    series = against_msy(
        {"fishing_mortality": fishing, "biomass_ratio": fishing},
        {"fishing_mortality": np.ones(3), "biomass_ratio": np.ones(3)},
    )
    found = scored(spencer, "fishing under its MSY level", **series)
    assert found.value.estimate == pytest.approx(2 / 3) == series["no_overfishing"].mean()


def test_a_single_year_is_not_said_to_be_a_share_of_years(spencer):
    objective = read_objective(spencer, "biomass above 40% by 2020")
    said = statement(objective, spencer, objective.years(range(2014, 2024)))
    assert said == "Biomass above 40% of unfished with a 90% chance, in 2020"
    assert read_objective(spencer, said).first_year == 2020
