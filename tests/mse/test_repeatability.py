import numpy as np

from fishind_app import api
from fishind_app.mse.blocks import BLOCK
from fishind_app.mse.run import preview

PRESETS = api.preset_procedures("spencer-gulf")


def assert_identical(first, second):
    assert first.series.keys() == second.series.keys()
    for name, values in first.series.items():
        np.testing.assert_array_equal(second.series[name], values, err_msg=name)
    assert first.measures == second.measures


def test_threads_do_not_change_the_result(spencer):
    one, two = (api.run_mse(spencer, PRESETS, replicates=BLOCK + 70, threads=n) for n in (1, 2))
    for first, second in zip(one.outcomes, two.outcomes, strict=True):
        assert_identical(first, second)


def test_the_other_procedures_and_their_order_do_not_change_the_result(spencer):
    together = api.run_mse(spencer, PRESETS[::-1], replicates=60).outcomes[::-1]
    for i in (0, 5, 13):
        assert_identical(together[i], api.run_mse(spencer, [PRESETS[i]], replicates=60).outcomes[0])


def test_more_replicates_and_years_extend_the_same_futures(spencer):
    small = api.run_mse(spencer, PRESETS[13:], replicates=7, years=3).outcomes[0]
    large = api.run_mse(spencer, PRESETS[13:], replicates=BLOCK + 1, years=5).outcomes[0]
    np.testing.assert_allclose(large.series["profit"][:3, :7], small.series["profit"], rtol=1e-9)
    assert len(set(large.values["profit"])) == BLOCK + 1


def test_another_seed_gives_other_futures(spencer):
    a, b = (api.run_mse(spencer, PRESETS[:1], replicates=200, seed=s).outcomes[0] for s in (1, 2))
    assert abs(np.corrcoef(a.values["profit"], b.values["profit"])[0, 1]) < 0.25


def test_the_preview_is_the_default_run(spencer):
    assert_identical(
        preview(spencer, PRESETS[8]).outcomes[0], api.run_mse(spencer, [PRESETS[8]]).outcomes[0]
    )
