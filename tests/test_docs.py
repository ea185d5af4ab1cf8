"""The manual's examples run, and its tables name what the code has."""

import re
import shlex
from pathlib import Path

import pytest

from fishind_app import api
from fishind_app.cli.main import main
from fishind_app.indicators.catch_rates.model import FAMILIES
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.objectives.reading import read_objective
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.rules.kinds import RULES
from fishind_app.tables.kinds import KINDS, ROLES

DOCS = Path(__file__).parents[1] / "docs"


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def snippet(page, language):
    return re.search(f"```{language}\n(.*?)```", text(page), re.DOTALL).group(1)


def test_the_commands():
    lines = snippet("scripting.md", "sh").splitlines()
    assert [main(line.split()[1:]) for line in lines] == [0, 0, 0]


def test_the_page_on_comparing(spencer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in snippet("compare.md", "sh").splitlines():
        assert main([*shlex.split(line)[1:], "--replicates", "10"]) == 0
    typed = snippet("compare.md", "text").splitlines()
    countings = [read_objective(spencer, words).counting for words in typed]
    assert countings == ["years", "throughout", "mean", "worst year"]


def test_the_python_example():
    names = {}
    exec(snippet("scripting.md", "python"), names)
    assert (names["by_replicate"].shape, names["by_year"].shape) == ((500,), (10, 500))


def test_the_rules_page(spencer, tmp_path):
    assert main(snippet("rules.md", "sh").split()[1:]) == 0
    names = {}
    exec(snippet("rules.md", "python"), names)
    assert (names["quotas"].max(), names["quotas"].min()) == (1800, 900)
    (tmp_path / "p.toml").write_text(snippet("rules.md", "toml"))
    assert api.read_procedures(spencer, tmp_path / "p.toml")[0].rule.interval_years == 2
    options = {
        *RULES,
        *api.World.model_fields,
        *(n for r in RULES.values() for n in r.model_fields),
    }
    assert [name for name in options if f"`{name}`" not in text("rules.md")] == []


def test_the_procedure_file(spencer, tmp_path):
    (tmp_path / "p.toml").write_text(snippet("files.md", "toml"))
    fewer, quota = api.read_procedures(spencer, tmp_path / "p.toml")
    assert (fewer.catch_cap.schedule()[0], quota.catch_cap) == ((0, 80), None)


def test_every_lever_and_measure_is_described():
    assert [key for key in Procedure.model_fields if f"`{key}`" not in text("files.md")] == []
    assert [key for key in MEASURES if f"`{key}`" not in text("model.md")] == []


def test_every_kind_of_table_and_role_is_described():
    assert [key for key in (*KINDS, *ROLES) if f"`{key}`" not in text("tables.md")] == []


def test_every_option_and_family_is_described(capsys):
    for command in ("table", "standardise", "fit"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
    options = set(re.findall(r"^  (--[a-z3-]+)", capsys.readouterr().out, re.MULTILINE))
    assert len(options) > 30
    assert [option for option in options if option not in text("scripting.md")] == []
    assert [name for name in FAMILIES if f"`{name}`" not in text("catch-rates.md")] == []
