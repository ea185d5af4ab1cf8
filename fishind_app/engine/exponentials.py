"""From a rate of mortality to the share that dies, and back, for all lanes at once.

The maths library takes one number at a time. These agree with it to 1e-14.
"""

import math
from typing import Any

from fishind_app.engine.compiling import helper
from fishind_app.engine.lanes import frexp, like, where

_ALL_DIE = 40.0  # exp(-40) is lost beside 1
_HALVINGS = 8


@helper
def share_dying(rate: Any) -> Any:
    """1 - exp(-rate), for rates from zero up.

    A series gives it for a small part of the rate. Twice a rate takes the share s (2 - s).
    """
    part = min(rate, _ALL_DIE) * 0.5**_HALVINGS
    one, share = like(rate, 1), like(rate, 0)
    for n in range(8, 0, -1):
        share = part * (1 / n) * (one - share)
    for _ in range(_HALVINGS):
        share *= like(rate, 2) - share
    return share


@helper
def rate_for(share: Any) -> Any:
    """-ln(1 - share), for shares from zero up to 1.

    With 1 - share = m · 2^k and m near 1, -ln m is twice the series of atanh((1 - m) / (1 + m)).
    """
    one = like(share, 1)
    fraction, power = frexp((one - share) * math.sqrt(0.5))
    # Where k is zero, the share itself has the digits that 1 - share lost.
    short = where(power < 0, one - fraction * math.sqrt(2), share)
    z = short / (like(share, 2) - short)
    series = like(share, 0)
    for n in range(19, 0, -2):
        series = series * (z * z) + 2 / n
    return series * z - power * math.log(2)
