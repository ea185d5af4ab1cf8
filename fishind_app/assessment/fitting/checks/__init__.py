"""The checklist: can this fit be trusted, and if not, what should be tried?"""

from collections.abc import Sequence

from fishind_app.assessment.fitting.checks import agreement, data, estimation
from fishind_app.assessment.fitting.checks.check import Check
from fishind_app.assessment.fitting.results import Fit
from fishind_app.fishery.fitted import Trust

__all__ = ["Check", "checklist", "trust_in"]


def checklist(fit: Fit) -> tuple[Check, ...]:
    """The data come first, since a fault in them is usually the cause of the rest."""
    makers = (*data.CHECKS, *estimation.CHECKS, *agreement.CHECKS)
    return tuple(check for make in makers if (check := make(fit)))


def trust_in(checks: Sequence[Check]) -> Trust:
    failed = [check for check in checks if not check.passed]
    return "unsound" if any(c.serious for c in failed) else "doubtful" if failed else "sound"
