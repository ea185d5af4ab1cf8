import threading
from concurrent.futures import ThreadPoolExecutor

from fishind_app.remembering import remembered


def test_equal_calls_share_one_computation_and_others_are_not_held_up():
    calls, other_ran = [], threading.Event()

    @remembered(2)
    def slow(name):
        calls.append(name)
        if name == "other":
            other_ran.set()
        return other_ran.wait(30)

    with ThreadPoolExecutor(7) as pool:
        assert all(pool.map(slow, ["same"] * 6 + ["other"]))
    assert sorted(calls) == ["other", "same"]
