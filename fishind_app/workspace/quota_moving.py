"""Each region keeps its own limit and indicators, so none is decided on another's."""

import json
from contextlib import suppress
from dataclasses import replace

from fishind_app.workspace import quota
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_example import illustration, is_illustration

_OF_A_REGION = (quota.CURRENT, quota.STANDING, quota.YEAR, quota.REFERENCE, quota.ILLUSTRATED)


def is_of_a_region(name: str) -> bool:
    return name in _OF_A_REGION or name.startswith((quota.TYPED, quota.TABLE))


def moved(chosen: QuotaCase) -> QuotaCase:
    """With the values of the chosen region, if it holds another's. Those are put by."""
    values = chosen.values
    left, region = values.get(quota.TYPED_FOR), values.get(quota.REGION)
    if not (left and region) or left == region:
        return chosen
    elsewhere: dict[str, dict[str, str]] = {}
    with suppress(ValueError):
        elsewhere = json.loads(values.get(quota.ELSEWHERE, ""))
    elsewhere[left] = {name: text for name, text in values.items() if is_of_a_region(name)}
    own = elsewhere.pop(region, None)
    if own is None and is_illustration(chosen):
        own = illustration(replace(chosen, values={quota.REGION: region}))
    return replace(
        chosen,
        values={name: text for name, text in values.items() if not is_of_a_region(name)}
        | {name: text for name, text in (own or {}).items() if is_of_a_region(name)}
        | {quota.TYPED_FOR: region, quota.ELSEWHERE: json.dumps(elsewhere)},
    )
