"""The manual names what the code has, and nothing that it lacks."""

import re

import pytest

from fishind_app import __version__, api
from fishind_app.cli.main import main
from fishind_app.environment import Limit
from fishind_app.fishery.fishery import Fishery
from fishind_app.indicators.catch_rates.model import FAMILIES
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.rules.kinds import RULES
from fishind_app.tables.kinds import KINDS, ROLES
from tests.docs.manual import PAGES, ROOT, text


def missing(page, names):
    return [name for name in names if f"`{name}`" not in text(page)]


def test_every_rule_and_its_options_are_described():
    options = (name for rule in RULES.values() for name in rule.model_fields)
    assert missing("rules.md", {*RULES, *api.World.model_fields, *options}) == []


def test_every_lever_and_measure_is_described():
    assert missing("files.md", Procedure.model_fields) == []
    assert missing("model.md", MEASURES) == []


def test_every_key_of_a_fishery_file_is_described():
    assert missing("files.md", Fishery.model_fields) == ["fit"]  # which only fishind writes


def test_every_command_and_limit_is_described(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    commands = re.findall(r"^    ([a-z-]+)", capsys.readouterr().out, re.MULTILINE)
    assert len(commands) > 25
    listed = text("scripting.md") + text("indicators.md")
    assert [name for name in commands if not re.search(f"`{name}[` ]", listed)] == []
    assert missing("deployment.md", [limit.variable for limit in Limit]) == []


def test_every_kind_of_table_and_role_is_described():
    assert missing("tables.md", [*KINDS, *ROLES]) == []


def test_every_option_and_family_is_described(capsys):
    for command in ("table", "standardise", "fit"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
    options = set(re.findall(r"^  (--[a-z3-]+)", capsys.readouterr().out, re.MULTILINE))
    assert len(options) > 30
    assert [option for option in options if option not in text("scripting.md")] == []
    assert missing("catch-rates.md", FAMILIES) == []


def test_the_make_targets_that_sentences_name_exist():
    named = {target for page in PAGES for target in re.findall(r"`make (\w+)", text(page))}
    assert named == {*re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.MULTILINE)}


def test_the_python_interface_is_described():
    assert [name for name in api.__all__ if f"`{name}" not in text("scripting.md")] == []


def test_the_citation_is_of_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
