"""Helpers that several test files use."""

from fishind_app import api
from fishind_app.fishery.fishery import Fishery


def altered(fishery, changes):
    """A checked copy of a fishery, with values replaced by dotted path."""
    content = fishery.model_dump() | {"origins": {}}
    for path, value in changes.items():
        *tables, key = path.split(".")
        table = content
        for name in tables:
            table = table[name]
        table[key] = value
    return Fishery.parse(content, "The fishery")


def bare(fishery):
    """Without any of the optional parts."""
    optional = ("economics", "survey", "status_quo.catch_cap", "history.recruitment")
    emptied = {"uncertainty": {}, "grades_from_mm": (), "fleet.sizes": ()}
    return altered(fishery, dict.fromkeys(optional) | emptied)


def outcome_of(fishery, replicates=40, years=10, **levers):
    procedure = api.make_procedure(fishery, "Trial", **levers)
    return api.run_mse(fishery, [procedure], replicates=replicates, years=years).outcomes[0]
