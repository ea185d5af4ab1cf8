"""The options of every tool that prices a survey (O'Neill et al. 2011, section 7.5)."""

from collections.abc import Mapping
from typing import Any

from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec
from fishind_app.indicators.monitoring.cost import Prices
from fishind_app.reports.tables import Table
from fishind_app.tools.tool import Part

PRICE: dict[str, Any] = {"ge": 0, "le": 1e9, "section": "Costs"}


class Costs(Spec):
    currency: str = option(
        "A$", "Currency", "The usual prices are Queensland’s, in A$ of 2011.", max_length=5,
        section="Costs",
    )  # fmt: skip
    observers: Number = option(2.0, "Observers on board", ge=0, le=100, section="Costs")
    days_per_trip: Number = option(6.0, "Days in a trip", ge=1, le=366, section="Costs")
    salary: Number = option(600.0, "Salary, a person a day", **PRICE)
    allowance: Number = option(250.0, "Allowance, a person a day", **PRICE)
    travel: Number = option(700.0, "Travel, a person a trip", **PRICE)
    equipment: Number = option(1000.0, "Equipment, a survey", **PRICE)

    def prices(self) -> Prices:
        return Prices(**self.model_dump(include=set(Prices.__dataclass_fields__)))

    def cost_part(self, title: str, items: Mapping[str, float]) -> Part:
        amounts = {name: cost for name, cost in items.items() if cost} | {
            "total": sum(items.values())
        }
        rows = [[name.capitalize(), f"{cost:,.0f}"] for name, cost in amounts.items()]
        return Part(
            title,
            "Prices are assumed: unless changed under Costs, they are Queensland’s of 2011. The "
            "vessel, its crew and the analysis are not counted.",
            Table(["Item", f"Cost ({self.currency})"], rows),
        )

    def on_prices(self) -> list[str]:
        usual = [
            name
            for name in ("salary", "allowance", "travel", "equipment", "ageing")
            if name in type(self).model_fields and name not in self.model_fields_set
        ]
        if not usual or self.currency == "A$":
            return []
        return [f"These prices are still in A$ of 2011, and not converted: {', '.join(usual)}."]
