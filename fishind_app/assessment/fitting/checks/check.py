"""One line of the checklist."""

from dataclasses import dataclass

from fishind_app.assessment.fitting.results import Fit, StockFit


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    finding: str
    advice: str = ""
    serious: bool = False  # whether failing it leaves no number to rely on


def of_stock(stock: StockFit, fit: Fit) -> str:
    return f" of {stock.data.name}" if len(fit.stocks) > 1 else ""
