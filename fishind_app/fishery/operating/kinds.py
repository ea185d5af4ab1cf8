"""Every kind of operating model, by the name that a file gives it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from fishind_app.fishery.operating.ages import Ages
from fishind_app.fishery.operating.common import OperatingModel
from fishind_app.fishery.operating.length_age import LengthsAndAges
from fishind_app.fishery.operating.spawners import SpawnersAndRecruits
from fishind_app.fishery.operating.travelling import Travelling
from fishind_app.fishery.spec import fault

_KINDS: Mapping[str, type[OperatingModel]] = {
    "age": Ages,
    "length-age": LengthsAndAges,
    "regional-length": Travelling,
    "spawner-recruit": SpawnersAndRecruits,
}


def _as_its_kind(content: Any) -> Any:
    """A union would put its members' names into the path of each fault."""
    if isinstance(content, OperatingModel):
        return content
    kind = content.get("kind") if isinstance(content, Mapping) else None
    if not isinstance(kind, str) or kind not in _KINDS:
        raise fault("kind", f"must be one of: {', '.join(_KINDS)}")
    return _KINDS[kind].model_validate(content)


Operating = Annotated[
    Ages | LengthsAndAges | Travelling | SpawnersAndRecruits, BeforeValidator(_as_its_kind)
]
