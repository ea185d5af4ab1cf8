"""Every view of a comparison. A new one is a function, and a line here."""

from collections.abc import Callable
from dataclasses import dataclass

from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.comparison import measuring, scoring, weighing, yearly
from fishind_app.reports.comparison.parts import Section
from fishind_app.reports.comparison.showing import Showing


@dataclass(frozen=True)
class View:
    title: str
    draw: Callable[[Showing], Section]
    is_for: Callable[[Evaluation], bool] = lambda _: True


VIEWS = {
    "scorecard": View("Scorecard", scoring.scorecard),
    "trade-off": View("Trade-off", measuring.trade_off),
    "ranking": View("Ranking", weighing.ranking),
    "years": View("Year by year", yearly.years),
    "table": View("Table", measuring.quilt),
    "differences": View("Differences", scoring.differences),
    "boxes": View("Box plots", measuring.boxes),
    "kobe": View("Kobe", measuring.kobe),
    "spiders": View("Spiders", measuring.spiders),
    "places": View("Regions and closures", yearly.places, yearly.has_places),
}
FIRST_VIEW = next(iter(VIEWS))


def views_of(evaluation: Evaluation) -> dict[str, View]:
    return {name: view for name, view in VIEWS.items() if view.is_for(evaluation)}
