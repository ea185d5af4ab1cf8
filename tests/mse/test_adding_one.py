"""A new rule is one file, and a new measure is one entry."""

from fishind_app import api
from fishind_app.mse.measures import MEASURES, Measure, measures_for
from fishind_app.mse.rules import kinds
from fishind_app.reports.exports import evaluation_json

HALVING = """
from typing import ClassVar, Literal
from fishind_app.api import Advice, Rule

class Halving(Rule):
    title: ClassVar[str] = "Halving"
    summary: ClassVar[str] = "The limit halves."
    kind: Literal["halving"] = "halving"

    @property
    def needs(self):
        return ()

    def advise(self, seen):
        return Advice(seen.limit / 2, lambda: ["It halves."])
"""


def test_a_file_among_the_kinds_is_a_rule(spencer, tmp_path, monkeypatch):
    (tmp_path / "halving.py").write_text(HALVING)
    monkeypatch.setattr(kinds, "__path__", [*kinds.__path__, str(tmp_path)])
    monkeypatch.setattr(kinds, "RULES", kinds._found())
    assert list(kinds.RULES)[-3:] == ["halving", "no-fishing", "f-msy"]
    procedure = api.make_procedure(spencer, "New", quota_t=800, rule={"kind": "halving"})
    run = api.run_mse(spencer, [procedure], replicates=1, years=3)
    assert run.outcomes[0].series["limit"].ravel().tolist() == [400, 200, 100]


def test_an_entry_among_the_measures_is_computed_exported_and_searched_for(spencer, monkeypatch):
    worst = Measure("worst_t", "Worst harvest", "t", "", "harvest_t", lambda s, _: s.min(axis=0))
    monkeypatch.setitem(MEASURES, worst.key, worst)
    run = api.run_mse(spencer, api.preset_procedures("spencer-gulf")[:1], replicates=1)
    assert run.outcomes[0].measures["worst_t"].estimate == run.outcomes[0].series["harvest_t"].min()
    assert "worst_t" in str(evaluation_json(run))
    assert "worst_t" in measures_for(spencer)
