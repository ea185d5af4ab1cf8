"""From a fit to what a fishery keeps of it."""

import numpy as np

from fishind_app.assessment.fitting.checks import checklist, trust_in
from fishind_app.assessment.fitting.results import Fit
from fishind_app.fishery.fishery import Origin
from fishind_app.fishery.fitted import Fitted


def as_fitted(
    fit: Fit, name: str, stock: int = 0, catch_origin: Origin = "uploaded", simulated: bool = False
) -> Fitted:
    one, checks = fit.stocks[stock], checklist(fit)
    varying = [key for key, values in one.values.items() if np.ptp(values)] or [*one.values][:1]
    return Fitted(
        name=(f"{name}: {one.data.name}" if len(fit.stocks) > 1 else name)[:200],
        model=fit.problem.setup.model,
        basis=fit.problem.basis,
        first_year=one.data.first_year,
        catch_t=(one.data.catch_kg / 1000).tolist(),
        catch_origin=catch_origin,
        simulated=simulated,
        estimates={key: float(values[0]) for key, values in one.values.items()},
        varying=tuple(varying),
        draws=Fitted.packed(np.array([one.values[key][1:] for key in varying])),
        sampled=fit.posterior is not None,
        trust=trust_in(checks),
        doubts=tuple(check.finding for check in checks if not check.passed),
        cautions=fit.problem.cautions,
    )
