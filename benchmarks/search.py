"""Spencer Gulf's usual search, on all processors."""

from collections.abc import Iterator

from benchmarks.measuring import Row, seconds
from fishind_app import api
from fishind_app.mse.search.reading import read_search, usual_search


def rows() -> Iterator[Row]:
    fishery = api.load_fishery("spencer-gulf")
    start = api.make_procedure(fishery, "Status quo")
    search = read_search(fishery, start, usual_search(fishery, start))
    budget = search.question.budget
    yield Row(
        f"Search: {budget.candidates} candidates × {budget.search_replicates} futures, rechecked",
        f"{seconds(search.run, 3):.1f} s",
    )
