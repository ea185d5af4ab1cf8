"""The examples against Noell et al. (2015). MSY is tuned, so it is checked only as tuning."""

from functools import reduce

import pytest

from fishind_app import api
from scripts import validate
from scripts.published import published_results
from scripts.tune import tuned_values
from tests.support import altered


def test_mey_and_its_effort_lie_inside_the_published_intervals_at_every_fleet_size(gulf):
    for size in published_results()[gulf]["fleets"]:
        quantities = api.reference_points(api.load_fishery(gulf), size["vessels"]).fleet.quantities
        for key in ("mey_t", "effort_mey"):
            _, lower, upper = size[key]
            assert lower < quantities[key].estimate < upper, (size["vessels"], key)


def test_status_quo_harvest_is_within_a_tenth_of_the_published_value(gulf):
    run = api.run_mse(api.load_fishery(gulf), api.preset_procedures(gulf)[:1])
    published = published_results()[gulf]["status_quo"]["harvest_t"]
    assert run.outcomes[0].measures["harvest_t"].estimate == pytest.approx(published, rel=0.1)


def test_the_tuning_script_gives_the_stored_values_from_another_start(gulf):
    fishery = api.load_fishery(gulf)
    paths = ("stock.recruitment.r0", "fleet.catchability.per_night", "survey.catchability")
    stored = {path: reduce(getattr, path.split("."), fishery) for path in paths}
    untuned = altered(fishery, {path: 0.6 * value for path, value in stored.items()})
    assert tuned_values(untuned, published_results()[gulf]) == pytest.approx(stored, rel=1e-3)
    assert {path for path, s in fishery.origins.items() if s.origin == "tuned"} == set(paths)


def test_the_validation_page_has_todays_verdicts():
    """Digits may differ between processors, so only each row's subject and verdict are compared."""

    def verdicts(page):
        rows = [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("|")]
        return [(row[0], row[-1][:6]) for row in rows if len(row) == 3 or row[-1].endswith("side")]

    stored = verdicts(validate.PAGE.read_text(encoding="utf-8"))
    assert len(stored) > 25
    assert verdicts(validate.validation_page()) == stored
