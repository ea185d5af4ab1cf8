"""Running a tool, with what every result must say about its inputs."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishind_app.errors import InputError
from fishind_app.fishery.options import Described, described, read_options, with_defaults
from fishind_app.tools.tool import Example, Findings, Given, Tool
from fishind_app.units import listed, quoted
from fishind_app.workspace.origins import ORIGIN_COLUMN, example_labels


def run_tool(tool: Tool[Any], given: Given, typed: Mapping[str, str]) -> Findings:
    known = tool.from_fishery(given.basis)
    values = {**known, **{name: text for name, text in typed.items() if text.strip()}}
    findings = tool.run(given, read_options(tool.options, values), None)
    taken = [
        f"{one.shown.label} ({known[one.name]})"
        for one in described(tool.options)
        if one.name in known and not typed.get(one.name, "").strip()
        if one.applies(with_defaults(tool.options, values))
    ]
    cautions = [f"Assumed, from the Fishery page: {listed(taken)}."] if taken else []
    labelled, origins = [], set()
    for table in given.tables.values():
        if own := example_labels(table):
            origins |= own
            labelled.append(
                f"{quoted(table.title, 80)} is labelled {listed(map(quoted, sorted(own)))}, so "
                "these results are not from your own records."
            )
        cautions += [f"In {quoted(table.title, 80)}: {c}" for c in table.report.cautions]
        cautions += table.losses
    label = {ORIGIN_COLUMN: "; ".join(sorted(origins))} if origins else {}
    return replace(
        findings,
        warnings=[*labelled, *findings.warnings, *cautions],
        document=_plain(findings.document),
        exports=[replace(one, frame=one.frame.assign(**label)) for one in findings.exports],
    )


def run_example(tool: Tool[Any], example: Example, typed: Mapping[str, str]) -> Findings:
    """Its origin goes into whatever leaves the page."""
    options = read_options(tool.options, typed)
    findings = tool.run(Given(example.tables), options, example.truth)
    label = {ORIGIN_COLUMN: f"{example.origin} example"}
    exports = [
        replace(one, frame=one.frame.assign(**label), reading=None) for one in findings.exports
    ]
    return replace(findings, exports=exports, document=_plain(findings.document))


def by_option(tool: Tool[Any], error: InputError) -> list[tuple[Described, str]]:
    """The faults that are in options. An entry of a list is named by its place."""
    options, found = {one.name: one for one in described(tool.options)}, []
    for path, cause in error.problems.items():
        name, _, entry = path.partition(".")
        if name in options:
            found.append((options[name], f"entry {entry} {cause}" if entry else cause))
    return found


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
