"""A comparison as the browser holds it."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from fishind_app.mse.outcome import Evaluation
from fishind_app.workspace.comparisons import Comparison, compute, if_ready
from fishind_app.workspace.store import Store

Request = dict[str, Any]


def make_request(fishery_id: str, comparison: Comparison) -> Request:
    """It holds the fishery itself, which may be edited while the run goes on or is on show."""
    inputs = json.dumps(comparison.as_data())
    return {"fishery": fishery_id, "inputs": inputs, "key": _read(inputs).key}


def as_comparison(request: Request) -> Comparison:
    return _read(request["inputs"])


@lru_cache(maxsize=16)
def _read(inputs: str) -> Comparison:
    return Comparison.read(json.loads(inputs))


def evaluations_of(store: Store, request: Request) -> Sequence[Evaluation]:
    """Worked out again if the cache has dropped them since they were shown."""
    comparison = as_comparison(request)
    return if_ready(store.workspace, comparison) or compute(store.workspace, comparison)
