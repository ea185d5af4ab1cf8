import pytest

from fishind_app.mse import fields
from fishind_app.mse.procedure import parse_procedure
from fishind_app.units import read_number
from fishind_app.web.scenarios.saving import apply_form
from fishind_app.workspace.copying import copy_fishery
from fishind_app.workspace.fisheries import add_fishery, examples, open_case, save_draft
from fishind_app.workspace.scenarios import STARTER, Library
from fishind_app.workspace.store import Edit
from tests.support import typed_fish


@pytest.fixture
def library(store):
    return Library(store, examples()["spencer-gulf"])


def type_in(library, changes, id_=STARTER):
    scenario = library.scenarios[id_]
    library.save(scenario, scenario.fields | changes, Edit(scenario.revision))
    return library.check(library.scenarios[id_])


def own_names(library):
    return [s.name for s in library.scenarios.values() if s.document]


def test_every_preset_passes_through_the_form_unchanged(example):
    case = examples()[example]
    for preset in case.presets:
        levers = fields.to_levers(fields.to_fields("A", preset, case.fishery))
        assert parse_procedure(case.fishery, levers | {"name": "A"}, "").strategy == preset.strategy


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
    assert library.scenarios[STARTER].fields["creep_pct"] == text


def test_a_faulty_step_is_marked_in_the_row_where_it_was_typed(library):
    blank = {"catch_cap.steps.2.survey_from": "", "catch_cap.steps.2.cap_t": ""}
    _, problems = type_in(library, blank | {"catch_cap.steps.4.cap_t": "-1"})
    assert problems == {"catch_cap.steps.4.cap_t": "must be at least 0"}


def test_a_cap_that_is_switched_off_keeps_its_steps(library):
    off, _ = type_in(library, {"catch_cap.steps.1.cap_t": "7", "catch_cap": "none"})
    assert off.catch_cap is None
    assert type_in(library, {"catch_cap": "stepped"})[0].catch_cap.schedule()[0] == (0, 7)


def test_deletions_are_undone_newest_first_and_leave_other_fisheries_alone(library, store):
    other = Library(store, examples()["gulf-st-vincent"])
    for one, id_ in ((library, "a"), (library, "b"), (other, "a")):
        one.add(id_, "New", Edit())
    library.set_deleted("b", True)
    library.set_deleted("a", True)
    assert (own_names(library), own_names(other), other.last_deleted()) == ([], ["New"], None)
    library.set_deleted(library.last_deleted(), False)
    assert own_names(library) == ["New"]
    library.set_deleted(library.last_deleted(), False)
    assert own_names(library) == ["New", "New 2"]


def test_unchanged_levers_follow_the_status_quo_and_a_lost_area_is_marked(store):
    id_ = add_fishery(store, typed_fish(areas="North, 30"))
    type_in(
        Library(store, open_case(store, id_)), {"quota_t": "300", "closed_areas.North": ["Mar"]}
    )
    save_draft(store, id_, typed_fish(vessels="9", areas="Northern, 30"), Edit(1))
    library = Library(store, open_case(store, id_))
    assert list(library.check(library.scenarios[STARTER])[1]) == ["closed_areas.North"]
    procedure, _ = type_in(library, {"closed_areas.North": []})
    assert (procedure.vessels, procedure.quota_t) == (9, 300)


def test_a_lever_that_was_set_stays_set_when_the_status_quo_passes_through_it(store):
    id_ = add_fishery(store, typed_fish())
    steps = (
        ("1,900", {"effort_nights": "1,500"}),
        ("1,500", {"name": "A"}),
        ("1,900", {"name": "B"}),
    )
    for nights, changes in steps:
        save_draft(store, id_, typed_fish(nights=nights), Edit(open_case(store, id_).revision))
        procedure, _ = type_in(Library(store, open_case(store, id_)), changes)
    assert procedure.effort_nights == 1500


def test_a_copy_of_an_example_has_its_procedures_and_ones_own(library, store):
    type_in(library, {"vessels": "25"})
    copy = Library(store, open_case(store, copy_fishery(store, library.case)))
    expected = [p.levers() for p in library.runnable()[0].values()]
    assert [p.levers() for p in copy.runnable()[0].values()] == expected


def as_heard(library, id_):
    scenario = library.scenarios[id_]
    return {"id": id_, "fields": scenario.fields, "spare": "spare", "undo": None}, scenario.revision


def test_calls_whose_answers_were_dropped_make_one_copy_of_a_preset(library):
    editor, _ = as_heard(library, "preset-2")
    for sequence, typed in enumerate(["1", "19", "190"]):
        form = editor["fields"] | {"quota_t": typed}
        apply_form(library, editor, form, "preset-2", [], Edit(0, "tab", sequence))
    assert own_names(library) == ["P2: 33 vessels (edited)"]
    assert library.scenarios["spare"].fields["quota_t"] == "190"


def test_typing_back_to_what_was_last_heard_is_saved(library):
    editor, revision = as_heard(library, STARTER)
    for sequence, typed in enumerate(["5", ""]):
        form = editor["fields"] | {"quota_t": typed}
        apply_form(library, editor, form, STARTER, [], Edit(revision, "tab", sequence))
    assert library.scenarios[STARTER].fields["quota_t"] == ""
