"""A visitor to the dashboard without a browser. It makes the requests that Dash's scripts would."""

import json
from collections.abc import Callable, Iterator
from typing import Any

CALLBACKS = "/_dash-update-component"
Send = Callable[[dict[str, Any]], dict[str, Any]]  # posts a callback, and gives its answer


def _text(id_: Any) -> str:
    return id_ if isinstance(id_, str) else json.dumps(id_, sort_keys=True, separators=(",", ":"))


def _components(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, list):
        for each in node:
            yield from _components(each)
    elif isinstance(node, dict) and "props" in node:
        if "id" in node["props"]:
            yield node["props"]
        yield from _components(node["props"].get("children"))


class Visitor:
    def __init__(self, layout: Any, callbacks: list[dict[str, Any]], send: Send) -> None:
        self._layout, self._send = layout, send
        self.callbacks = [one for one in callbacks if not one["clientside_function"]]
        self.props = self._find()

    def open(self, path: str) -> None:
        path, mark, search = path.partition("?")
        self.props["url"] |= {"search": mark + search, "href": f"http://127.0.0.1{path}"}
        self.change("url", "pathname", path)

    def change(self, id_: Any, name: str, value: Any) -> None:
        """Change a control, and follow every callback that comes of it. Jobs are not started."""
        self.props[_text(id_)][name] = value
        changed, new = {f"{_text(id_)}.{name}"}, set[str]()
        for _ in range(8):
            called = [
                self._due(one, changed, new) for one in self.callbacks if not one["background"]
            ]
            before = {id(props) for props in self.props.values()}
            changed = {key for body in called if body for key in self._apply(self._send(body))}
            self.props = self._find()
            new = {key for key, props in self.props.items() if id(props) not in before}
            if not (changed or new):
                return

    def body(self, callback: dict[str, Any]) -> dict[str, Any] | None:
        """Its request as things stand, unless some part of it is not on the page."""
        names = callback["output"].strip(".").split("...") * (not callback.get("no_output"))
        outputs = [dict(zip(("id", "property"), n.rsplit(".", 1), strict=True)) for n in names]
        try:
            inputs, state = ([*map(self._resolved, callback[p])] for p in ("inputs", "state"))
            wanted = [self._resolved(one, with_value=False) for one in outputs]
        except KeyError:
            return None
        is_one = len(wanted) == 1 and not callback["output"].startswith("..")
        return {
            "output": callback["output"],
            "outputs": wanted[0] if is_one else wanted,
            "inputs": inputs,
            "state": state,
            "changedPropIds": [],
        }

    def _due(self, callback: dict[str, Any], changed: set[str], new: set[str]) -> Any:
        if not (body := self.body(callback)):
            return None
        inputs = each_input(body)
        body["changedPropIds"] = [key for key in map(prop_id, inputs) if key in changed]
        appeared = any(_text(one["id"]) in new for one in inputs)
        is_due = body["changedPropIds"] or (appeared and not callback["prevent_initial_call"])
        return body if is_due else None

    def _resolved(self, wanted: dict[str, str], with_value: bool = True) -> Any:
        def of(props: dict[str, Any]) -> dict[str, Any]:
            name = wanted["property"]
            return {"id": props["id"], "property": name, "value": with_value and props.get(name)}

        if not wanted["id"].startswith("{") or '["ALL"]' not in wanted["id"]:
            return of(self.props[wanted["id"]])
        pattern = json.loads(wanted["id"])
        return [
            of(props)
            for props in self.props.values()
            if isinstance(id_ := props["id"], dict)
            and id_.keys() == pattern.keys()
            and all(value in (["ALL"], id_[key]) for key, value in pattern.items())
        ]

    def _apply(self, answer: dict[str, Any]) -> Iterator[str]:
        for is_output, part in ((True, "response"), (False, "sideUpdate")):
            for id_, props in answer.get(part, {}).items():
                yield from self._update(id_, props, is_output)
                # What assets/levers.js does.
                for each, writes in props["data"] if id_ in ("form-update", "form-marks") else ():
                    if not writes.items() <= self.props.get(_text(each), {}).items():
                        yield from self._update(_text(each), writes, False)

    def _update(self, id_: str, props: dict[str, Any], is_output: bool) -> Iterator[str]:
        """The frame's own outputs do not call it again."""
        if id_ in self.props:
            self.props[id_].update(props)
            if not (is_output and id_ in ("url", "fishery", "run-scenarios")):
                yield from (f"{id_}.{name}" for name in props)

    def _find(self) -> dict[str, dict[str, Any]]:
        return {_text(props["id"]): props for props in _components(self._layout)}


def each_input(body: dict[str, Any]) -> list[dict[str, Any]]:
    return [one for part in body["inputs"] for one in (part if isinstance(part, list) else [part])]


def prop_id(one: dict[str, Any]) -> str:
    return f"{_text(one['id'])}.{one['property']}"
