import pytest

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.simulation import UNITS, simulate_tags
from fishind_app.assessment.growth.study import estimate_growth
from fishind_app.assessment.growth.tags import as_tags
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.workspace.growth_samples import true_curves
from fishind_app.workspace.growth_values import with_growth


def study_of(curves, form):
    return estimate_growth(as_tags(simulate_tags(curves, 200, 0.1), UNITS), form)


def test_seasonal_growth_reaches_the_model_in_its_units_and_with_its_origin(spencer):
    study = study_of({"F": Curve(60, 0.73, 0.365, 120)}, "seasonal")
    draft = with_growth(Draft.of(spencer), study, "tags.csv")
    fishery = draft.check().fishery
    found = list(fishery.stock.female.growth.model_dump().values())
    assert found == pytest.approx([60, 0.002, 0.001, 120], rel=0.03)
    assert fishery.stock.male == spencer.stock.male
    assert fishery.stock.growth_sd_mm == spencer.stock.growth_sd_mm
    source = fishery.source_of("stock.female.growth.k_per_day")
    assert source.origin == "estimated" and "tags.csv" in source.note
    assert fishery.source_of("stock.male.growth.k_per_day").origin == "published"
    assert fishery.source_of("stock.recruitment.r0").origin == "assumed"  # no longer tuned
    assert all(c.count("before it was edited") == 1 for c in fishery.caveats)
    edited = draft.with_fields({"female.k_per_year": "0.5"}).check().fishery
    assert edited.source_of("stock.female.growth.k_per_day").origin == "assumed"


def test_a_constant_k_clears_an_earlier_season(spencer):
    study = study_of({"M": Curve(48, 0.9)}, "fabens")
    stock = with_growth(Draft.of(spencer), study, "t").check().fishery.stock
    assert (stock.male.growth.amplitude_per_day, stock.female) == (0, spencer.stock.female)


def test_sex_codes_are_not_guessed():
    study = study_of({"1": Curve(48, 0.9), "2": Curve(60, 0.7)}, "fabens")
    with pytest.raises(InputError, match="“1” is female or male"):
        with_growth(Draft.blank("Codes"), study, "t")


def test_an_examples_tags_are_simulated_from_its_own_growth(spencer):
    truth, growth = true_curves("spencer-gulf")["female"], spencer.stock.female.growth
    assert truth.k_per_year == pytest.approx(365 * growth.k_per_day, rel=1e-3)
