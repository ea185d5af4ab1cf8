"""Every tool. Its module is imported only when it is wanted, so that `--help` stays quick."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from fishind_app.tools.tool import Tool


@dataclass(frozen=True)
class Listing:
    command: str  # also its address, and with _ for - the name of its module
    group: str
    title: str
    purpose: str

    def load(self) -> "Tool[Any]":
        module = import_module(f"fishind_app.tools.{self.command.replace('-', '_')}")
        return cast("Tool[Any]", module.TOOL)


_LISTINGS = (
    Listing("survival", "Ages", "Survival", "Estimate yearly survival from age samples."),
    Listing("age-length", "Ages", "Ages and lengths",
            "Make age–length keys, and fit a growth curve."),
    Listing("catch-curve", "Ages", "Stock status",
            "Estimate fishing mortality, biomass and eggs from ages, against target and limit."),
    Listing("detect-decline", "Monitoring", "Catch rates",
            "Find the records, days and cost needed to detect a decline."),
    Listing("age-sampling", "Monitoring", "Age samples",
            "Find the precision and cost of age samples, by the days sampled."),
    Listing("effort", "Recruitment", "Effective effort",
            "Allow for creep in fishing power, in effort and catch rates."),
    Listing("cohorts", "Recruitment", "Cohort analysis",
            "Estimate recruits and spawners from weekly catch and effort."),
    Listing("stock-recruit", "Recruitment", "Stock and recruits",
            "Fit a stock–recruit curve, and forecast recruitment."),
    Listing("annual-model", "Recruitment", "Annual model",
            "Find MSY and its effort from spawners, recruits, catch and effort."),
    Listing("proxies", "Recruitment", "Proxies",
            "Test whether catches follow the last spawning season's catch rates."),
    Listing("concentration", "Grounds", "Map and concentration",
            "Map catch and effort by grid, and measure how concentrated they are."),
    Listing("species-split", "Grounds", "Species split",
            "Split a mixed catch between species, by each grid's shares."),
)  # fmt: skip
TOOLS = {listing.command: listing for listing in _LISTINGS}
