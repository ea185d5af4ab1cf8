import numpy as np
import pytest

from fishind_app.assessment.randomness import Draws
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.loop.kinds import closed_loop
from fishind_app.workspace.fisheries import examples
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_example import illustration, is_illustration
from fishind_app.workspace.quota_moving import moved


@pytest.mark.parametrize("cap", [6664, 2000])
def test_the_page_and_the_loop_agree_for_several_species_in_every_region(store, cap):
    case = examples()["red-snapper"]
    fishery, rule = (
        case.fishery,
        case.presets[0].rule.model_copy(update={"wait_years": 0, "cap": cap}),
    )
    procedure = case.presets[0].model_copy(update={"rule": rule})
    loop = closed_loop(draw_futures(fishery, Draws(3, range(1)), 1), procedure)
    seen = loop.manager.seen()
    year, _ = loop.fish(0)
    in_all = loop.manager.seen().limit
    assert len(seen.by_species()) == 6

    own = {"scenario": "own", "rule": "wanted-f", "rule.multiplies": "taken", "rule.cap": str(cap)}
    for p, region in enumerate(fishery.regions):
        # The loop holds each region's limit in terms of the whole fishery's quota.
        factor = region.quota_pct / 100 if region.quota_pct else 1090 / 6664
        typed = {f"typed.{n}": f"{v[-1, p]:.12f}" for n, v in seen.series.items() if ":" in n}
        typed |= {"typed.taken": f"{factor * seen.series['taken'][-1, p]:f}", "current": "100"}
        decision = QuotaCase(store, case, own | typed | {"region": region.name}).decision()
        assert decision.limit == pytest.approx(factor * in_all[p], rel=1e-5)
    assert decision.rule.sets == "effort"
    assert np.sum(year.by_region.nights[:, -1]) == pytest.approx(decision.limit, rel=1e-3)


def test_an_example_opens_on_a_decision_that_is_labelled_until_its_values_are_replaced(
    store, example
):
    case = examples()[example]
    values = illustration(QuotaCase(store, case, {}))
    chosen = QuotaCase(store, case, values)
    assert 0 < chosen.decision().limit < 6 * float(values["current"])
    assert is_illustration(QuotaCase(store, case, values | {"current": "7"}))
    typed = {key: "0.123" for key in values if key.startswith("typed.")}
    assert not is_illustration(QuotaCase(store, case, values | typed))


def test_a_region_is_never_decided_on_the_values_of_another(store):
    case = examples()["red-snapper"]

    def go(values, region):
        return moved(QuotaCase(store, case, {**values, "region": region}))

    gulf = illustration(QuotaCase(store, case, {})) | {"typed_for": "Queensland Gulf"}
    assert "the last catch, 279 t, and not" in go(gulf, "Queensland Gulf").decision().steps[1]
    kimberley = go(gulf, "Kimberley")
    assert is_illustration(kimberley)
    assert kimberley.values["current"] == kimberley.values["typed.taken"] == "1090"  # its nights

    own = {"typed_for": "Timor", "current": "77", "typed.taken": "70", "table.fishery": "a"}
    arafura = go(own | {"scenario": "own"}, "Arafura").values
    assert arafura.keys() == {"scenario", "region", "typed_for", "elsewhere"}
    back = go({**arafura, "current": "5"}, "Timor").values
    assert own.items() <= back.items()
    assert go(back, "Arafura").values["current"] == "5"


def test_typed_values_end_in_the_year_that_is_given(store):
    rule = {"rule": "index-target", "rule.baseline_from": "2011", "rule.baseline_to": "2012"}
    typed = {"typed.fishery": "4; 6; 3; 3; 3; 3", "year": "2016", "current": "100"}
    seen = QuotaCase(store, examples()["spencer-gulf"], rule | typed).decision().seen
    assert (seen.last_year, seen.baseline("fishery", 2011, 2012)[0]) == (2016, 5)
