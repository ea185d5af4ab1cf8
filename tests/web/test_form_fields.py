from fishind_app.mse.procedure import parse_procedure
from fishind_app.web.examples import examples
from fishind_app.web.library import Library
from fishind_app.web.scenarios import fields


def test_every_preset_passes_through_the_form_unchanged(example):
    for preset in examples()[example].presets:
        draft = fields.to_draft(fields.to_fields(preset.model_dump(mode="json")))
        assert parse_procedure(examples()[example].fishery, draft, "").levers() == preset.levers()


def test_a_faulty_step_is_marked_in_the_row_where_it_was_typed():
    library = Library.load(examples()["spencer-gulf"], None)
    typed = fields.to_fields(library.current().draft)
    typed |= {"catch_cap.steps.2.survey_from": "", "catch_cap.steps.2.cap_t": ""}
    typed |= {"catch_cap.steps.4.cap_t": -1}
    library.save(fields.to_draft(typed))
    procedure, problems = library.check(library.current())
    assert procedure is None
    assert fields.problems_by_field(typed, problems) == {
        "catch_cap.steps.4.cap_t": "must be at least 0"
    }


def test_one_fisherys_scenarios_leave_anothers_alone():
    spencer, vincent = examples()["spencer-gulf"], examples()["gulf-st-vincent"]
    first = Library.load(spencer, None)
    first.copy()
    first.selected = "own-1"
    first.copy()
    stored = Library.load(vincent, first.stored_in(None)).stored_in(first.stored_in(None))
    names = [draft["name"] for draft in Library.load(spencer, stored).own.values()]
    assert names == ["My scenario", "My scenario (copy)", "My scenario (copy) 2"]
