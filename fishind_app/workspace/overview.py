"""How a fishery is doing, and what comes next. `tools/overview.py` gathers it."""

from dataclasses import dataclass

from fishind_app.workspace.latest import Indicator
from fishind_app.workspace.progress import Step
from fishind_app.workspace.status import StockStatus


@dataclass(frozen=True)
class Overview:
    status: StockStatus
    harvest: Indicator | None
    indicators: list[Indicator]
    steps: list[Step]
