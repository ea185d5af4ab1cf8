"""How near a search of 500 candidates comes to the best of the whole grid."""

from fishind_app import api
from fishind_app.mse.blocks import thread_pool
from fishind_app.mse.search.exploring import explore, ranked, whole_grid
from fishind_app.mse.search.reading import read_search, usual_search
from fishind_app.mse.search.trials import Bench

_SEEDS = 20
# The objective binds, so that the best lies on a boundary as well as on a ridge.
_TO_ENUMERATE = {
    "objectives": "biomass above 55% of unfished in 9 years out of 10",
    "effort_nights": "200 to 3,900 by 100",
    "most_months": "1",
    "search_replicates": "64",
}


def main() -> None:
    fishery = api.load_fishery("spencer-gulf")
    start = api.make_procedure(fishery, "Status quo")
    search = read_search(fishery, start, usual_search(fishery, start) | _TO_ENUMERATE)
    space, grid = search.space, whole_grid(search.space, search.space.size) or []
    with thread_pool(1) as pool:
        bench = Bench(search.question, pool, lambda step, share: None, len(grid))
        every = dict(zip(grid, bench.run([space.procedure(p) for p in grid]), strict=True))
    best = every[ranked(space, 1, every)[0]].goal
    shares = []
    for seed in range(_SEEDS):
        tried = explore(space, 1, 500, seed, lambda points: [every[point] for point in points])
        shares.append(every[ranked(space, 1, tried)[0]].goal / best)
    print(
        f"With 500 of {len(grid):,} distinct candidates, {shares.count(1)} of {_SEEDS} seeds found "
        f"the best, and the worst reached {min(shares):.2%} of its profit"
    )


if __name__ == "__main__":
    main()
