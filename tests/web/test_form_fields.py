import pytest
from fishind_app.web.examples import examples
from fishind_app.web.scenarios.library import Library

from fishind_app import api
from fishind_app.mse.procedure import parse_procedure
from fishind_app.units import read_number
from fishind_app.web.scenarios import fields


@pytest.fixture
def library():
    return Library.load(examples()["spencer-gulf"], None)


def type_in(library, changes):
    library.save(library.current().fields | changes)
    return library.check(library.current())


def test_every_preset_passes_through_the_form_unchanged(example):
    fishery = examples()[example].fishery
    for preset in examples()[example].presets:
        levers = fields.to_levers(fields.to_fields("A", preset, fishery.status_quo))
        assert parse_procedure(fishery, levers | {"name": "A"}, "").levers() == preset.levers()


@pytest.mark.parametrize(
    "text, value",
    [("2,000", 2000), (" 12\u00a0500.5 ", 12500.5), ("−5", -5), ("1.95e3", 1950), (".5", 0.5)],
)
def test_numbers_as_people_type_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["1,5", "0,500", "1.000,5", "12,34,567", "A$1.2M", "-"])
def test_what_is_not_plainly_a_number_is_refused_and_kept(library, text):
    procedure, problems = type_in(library, {"creep_pct": text})
    assert procedure is None and "plain number" in problems["creep_pct"]
    assert library.current().fields["creep_pct"] == text


def test_a_faulty_step_is_marked_in_the_row_where_it_was_typed(library):
    blank = {"catch_cap.steps.2.survey_from": "", "catch_cap.steps.2.cap_t": ""}
    _, problems = type_in(library, blank | {"catch_cap.steps.4.cap_t": "-1"})
    assert problems == {"catch_cap.steps.4.cap_t": "must be at least 0"}


def test_a_cap_that_is_switched_off_keeps_its_steps(library):
    assert (
        type_in(library, {"catch_cap.steps.1.cap_t": "7", "catch_cap": "none"})[0].catch_cap is None
    )
    assert type_in(library, {"catch_cap": "stepped"})[0].catch_cap.schedule()[0] == (0, 7)
    library.selected = "preset-4"
    assert type_in(library, {"catch_cap": "stepped"})[0].catch_cap.schedule()[0] == (0, 100)


def test_every_deletion_can_be_undone_even_after_a_reload(library):
    library.copy()
    library.delete()
    library.delete()
    library = Library.load(library.example, library.stored_in(None))
    assert library.own == {}
    library.undo_delete()
    library.undo_delete()
    assert [own["name"] for own in library.own.values()] == ["My scenario", "My scenario (copy)"]


def test_one_fisherys_scenarios_leave_anothers_alone(library):
    library.copy()
    library.selected = "own-1"
    library.copy()
    stored = library.stored_in(None)
    stored = Library.load(examples()["gulf-st-vincent"], stored).stored_in(stored)
    names = [own["name"] for own in Library.load(library.example, stored).own.values()]
    assert names == ["My scenario", "My scenario (copy)", "My scenario (copy) 2"]


def test_scenarios_from_a_newer_version_are_not_overwritten(library):
    with pytest.raises(api.InputError, match="newer fishind"):
        Library.load(library.example, {"format": 2})
