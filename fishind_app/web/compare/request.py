"""A comparison as the browser holds it.

It names the fishery and does not hold it, since a fit's monthly catches are not for participants.
"""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.outcome import Evaluation
from fishind_app.workspace.comparisons import Comparison, if_ready
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.links import follow_link
from fishind_app.workspace.store import Store

Request = dict[str, Any]


def make_request(fishery_id: str, comparison: Comparison, link: str = "") -> Request:
    """With a `link`, the fishery is as it was then."""
    content = comparison.as_data()
    del content["fishery"]
    inputs = json.dumps(content)
    key = _read(comparison.run.fishery, inputs).key
    return {"fishery": fishery_id, "link": link, "inputs": inputs, "key": key}


def as_comparison(store: Store, request: Request) -> Comparison:
    if request["link"]:
        saved = follow_link(store, request["fishery"], request["link"])[1]
        fishery = Fishery.parse(saved.fishery, "The fishery")
    else:
        fishery = open_case(store, request["fishery"]).fishery
    if (comparison := _read(fishery, request["inputs"])).key != request["key"]:
        raise InputError("The fishery has been changed since these scenarios were run.")
    return comparison


@lru_cache(maxsize=64)
def _read(fishery: Fishery, inputs: str) -> Comparison:
    return Comparison.read(json.loads(inputs), fishery)


def results_of(store: Store, request: Request) -> tuple[Comparison, Sequence[Evaluation]]:
    """Never computed here, where a run would pass the queue and hold up everyone's pages."""
    comparison = as_comparison(store, request)
    if not (evaluations := if_ready(store.workspace, comparison)):
        raise InputError("Its results are no longer in the cache, and will be run again.")
    return comparison, evaluations
