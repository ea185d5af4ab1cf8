"""A limit or a doubt that does not do what its user expects is said not to."""

import pytest

from fishind_app import api
from fishind_app.months import MONTHS
from fishind_app.mse.outcome import Settings
from fishind_app.mse.robustness import crossed, run_grid

REGIONS = ("Queensland Gulf", "NT Gulf", "Arafura", "Timor", "Kimberley")


def warnings(example, **levers):
    fishery = api.load_fishery(example)
    procedure = api.make_procedure(fishery, "Trial", **levers)
    return " ".join(api.run_mse(fishery, [procedure], replicates=4, years=3).outcomes[0].warnings)


@pytest.mark.parametrize(
    ("example", "levers", "said"),
    [
        ("red-snapper", {"nights_by_area": {"Timor": 5000}}, "the other regions get none"),
        ("red-snapper", {"nights_by_area": dict.fromkeys(REGIONS, 100)}, "2,590 of the total"),
        ("red-snapper", {"closed_areas": {"Timor": MONTHS}}, "or a closure stops it"),
        (
            "red-snapper",
            {"quota_t": None, "rule": {"kind": "hockey-stick", "base": 5126}},
            "only nights are limited. Nights there follow the quota from its first 2,563 t, so at "
            "the rule’s base they are multiplied by 2.",
        ),
        ("stout-whiting", {"rule": {"kind": "slope", "sets": "effort"}}, "other limits are what"),
        (
            "grooved-tiger-prawn",
            {"quota_t": 9000, "effort_nights": None, "vessels": 5000},
            "cannot be relied on",
        ),
    ],
)
def test_a_limit_that_acts_unexpectedly_is_explained(example, levers, said):
    assert said in warnings(example, **levers)


def test_the_cap_is_not_blamed_for_a_season_that_closes():
    assert "holds the fleet" not in warnings("spencer-gulf", close_below="mey")


def test_a_single_value_of_a_factor_that_nothing_reads_is_pointed_out():
    fishery = api.load_fishery("brown-tiger-prawn")
    worlds = crossed({"price_pct": "20", "cycle_years": "5", "hyperstability": "0.5"})
    settings = Settings.of(fishery, {"replicates": 2, "years": 2})

    def idle(procedure):
        grid = run_grid(fishery, [procedure], worlds, settings)
        return [warning[1:10] for warning in grid.warnings if "changes nothing" in warning]

    fixed, *_, with_rule = api.preset_procedures("brown-tiger-prawn")
    assert idle(fixed) == ["The cycle", "Catch rat", "Prices ch"]
    assert idle(with_rule) == ["The cycle", "Prices ch"]
