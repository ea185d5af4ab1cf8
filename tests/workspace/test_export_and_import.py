import io
import json
import shutil
import zipfile
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fishind_app import api
from fishind_app.assessment.optima import equilibria
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.errors import InputError
from fishind_app.fishery.entries import ENTRIES
from fishind_app.mse.fields import to_fields
from fishind_app.workspace import archive as archive_module
from fishind_app.workspace.aims import aims_of
from fishind_app.workspace.analyses import analyses_of, result_of
from fishind_app.workspace.archive import export_fishery, import_fishery, import_path
from fishind_app.workspace.comparisons import Comparison
from fishind_app.workspace.fisheries import examples, open_case
from fishind_app.workspace.fits import open_fit
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.indices import is_out_of_date
from fishind_app.workspace.links import follow_link
from fishind_app.workspace.people import admit
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.spaces import ParticipantsSpace
from fishind_app.workspace.store import FORMAT, Key, Kind, Store
from fishind_app.workspace.tables import tables_of
from fishind_app.workspace.tool_settings import settings_of
from tests.support import everything_in

# Written by format 1, and never to be written again: every later version must open them.
SAMPLES = Path(__file__).with_name("format-1")
ARCHIVE = (SAMPLES / "invented-fish.fishind").read_bytes()


def assert_is_the_sample(store, id_):
    case = open_case(store, id_)
    fishery = case.fishery
    assert (fishery.name, case.warnings) == ("Invented fish", ())
    assert fishery.stock.natural_mortality_per_month == pytest.approx(0.03)
    assert (fishery.scale.depletion, fishery.scale.lowest, fishery.areas[0].stock_pct) == (
        0.42,
        0.3,
        35,
    )
    assert fishery.economics.prices[1].in_month == {"Nov": 9.25, "Dec": 9.25}
    assert (fishery.history.first_year, fishery.history.harvest_t[:3]) == (2008, (90, 180, 260))
    assert fishery.source_of("history.harvest_t").origin == "uploaded"

    catches, logbook, waiting, _, index = (
        record.saved for record in tables_of(store, id_).values()
    )
    records = store.files.read_frame(logbook.confirmed.records)
    assert records["vessel"].tolist() == ["=1+1", "Señora", "007"]
    assert (str(records["date"][0].date()), records["catch"][0]) == ("2010-04-03", 1234.5)
    assert store.files.read_frame(logbook.confirmed.dropped)["reason"].tolist() == [
        "catch is missing"
    ]
    assert (catches.confirmed.reading.units["catch"], waiting.confirmed) == ("t", None)
    assert store.files.read(waiting.original) == b"age\n3\n4\n"

    (analysis,) = analyses_of(store, id_).values()
    kept = store.files.read_frame(index.confirmed.records)["index"].tolist()
    assert result_of(store, case, analysis.saved).indices.by_time[
        "estimate"
    ].tolist() == pytest.approx(kept)
    assert not is_out_of_date(store, case, index)

    assert open_fit(store, case, "f").setup.parameters["r"].prior_sd == 0.3

    sound, faulty = Library(store, case).runnable()
    closure = list(sound.values())[1]
    assert (closure.name, closure.vessels, closure.closed_areas) == (
        "<b>Close",
        10,
        {"North": ("Mar",)},
    )
    assert [(s.name, s.fields["quota_t"]) for s in faulty] == [("Unfinished", "1,5")]
    (document,) = store.documents("result", id_)
    result = SavedResult.model_validate_json(document.content)
    assert [row[0] for row in result.summary] == ["Procedure", "Status quo", "<b>Close"]
    assert result.why_out_of_date(fishery, sound.values()) is None
    assert "scenarios" in result.why_out_of_date(fishery, [])


def test_a_workspace_in_format_1_opens_whole(tmp_path):
    shutil.copytree(SAMPLES / "workspace", tmp_path / "old")
    store = Store(Workspace(tmp_path / "old"))
    assert_is_the_sample(store, "my-invented-fish")
    store.set_deleted(Key("my-spencer-gulf-prawn-copy", "fishery"), False)
    copy = open_case(store, "my-spencer-gulf-prawn-copy").fishery
    assert (copy.stock.recruitment.r0, len(copy.uncertainty.parameters)) == (3.5079e8, 10)


def test_an_export_in_format_1_opens_whole_and_can_be_exported_again(store, tmp_path):
    id_ = import_fishery(store, io.BytesIO(ARCHIVE), "a.fishind")
    assert_is_the_sample(store, id_)
    export_fishery(store, open_case(store, id_), again := io.BytesIO())
    elsewhere = Store(Workspace(tmp_path / "elsewhere"))
    assert_is_the_sample(elsewhere, import_fishery(elsewhere, again, "b.fishind"))
    assert import_fishery(store, again, "b.fishind") == "my-invented-fish-2"
    with zipfile.ZipFile(again) as archive:  # every pickle since Python 2.3 starts with this byte
        assert not any(archive.read(name).startswith(b"\x80") for name in archive.namelist())


def test_a_fit_in_format_1_is_still_in_use(tmp_path):
    shutil.copytree(SAMPLES / "workspace", tmp_path / "old")
    store = Store(Workspace(tmp_path / "old"))
    for id_ in ("my-fitted-fish", import_path(store, SAMPLES / "fitted-fish.fishind")):
        case = open_case(store, id_)
        assert open_fit(store, case, "f").is_in_use and not case.warnings
        msy_t = api.reference_points(case.fishery).fleet.quantities["msy_t"]
        assert msy_t.lower < 400 < msy_t.upper < 1.1 * msy_t.lower  # it was simulated with 400


@pytest.mark.parametrize(
    ("name", "scenarios", "msy_t"),
    [
        ("eastern-king-prawn", 18, 3930),
        ("spanner-crab", 9, 1505),
        ("red-snapper", 9, 4150),
        ("brown-tiger-prawn", 8, 1880),
    ],
)
def test_an_operating_model_in_format_1_opens_whole(store, name, scenarios, msy_t):
    case = open_case(store, import_path(store, SAMPLES / f"{name}.fishind"))
    sound, faulty = Library(store, case).runnable()
    assert (len(sound), faulty) == (scenarios, [])
    at_msy = equilibria(case.fishery, POINT_ESTIMATES).at_msy
    assert at_msy.harvest_kg.sum() / 1000 == pytest.approx(msy_t, rel=0.005)


def test_settings_and_a_plus_group_in_format_1_are_kept(store):
    id_ = import_path(store, SAMPLES / "spanner-crab.fishind")
    values = settings_of(store, id_, "quota")[0].values
    assert QuotaCase(store, open_case(store, id_), values).decision().limit == 1631
    (table,) = tables_of(store, id_).values()
    ages = store.files.read_frame(table.saved.confirmed.records)
    assert ages["age"][ages["age_to"] > ages["age"]].tolist() == [3]


def test_a_workshop_in_format_1_opens_whole(tmp_path):
    shutil.copytree(SAMPLES / "workshop", tmp_path / "old")
    room, id_ = Store(Workspace(tmp_path / "old")), "my-invented-fish"
    person, _ = admit(room, "Ann", "2468")
    own = ParticipantsSpace(room, person)
    names = [s.name for s in Library(own, open_case(own, id_)).scenarios.values()]
    assert names == ["Status quo", "Fewer (from Ann)", "My scenario", "Fewer"]
    (link,) = room.documents("link", id_)
    export_fishery(room, open_case(room, id_), exported := io.BytesIO())
    for store, fishery_id in ((own, id_), (room, import_fishery(room, exported, "a.fishind"))):
        _, saved, aims = follow_link(store, fishery_id, link.key.id)
        comparison = Comparison.read(saved.model_dump())
        assert (comparison.worlds[0].recruitment_pct, comparison.marks) == (-30, (("own", 2),))
        assert (aims.objectives, aims.groups[0].weights) == (
            ("biomass above 40%",),
            {"effort": "2"},
        )
        assert aims_of(store, fishery_id)[0] == aims


def test_every_kind_of_document_can_be_imported():
    assert {*get_args(Kind)} - {*archive_module._CONTENT} == {
        "fishery",
        "erased",
        "person",
        "sharing",
    }


def test_new_keys_come_with_a_new_format():
    """If this fails, raise FORMAT, migrate, and add samples. Do not just change the list."""
    keys = sorted(
        {*ENTRIES, *to_fields("", (f := examples()["spencer-gulf"].fishery).status_quo, f)}
    )
    assert (FORMAT, keys) == (1, (SAMPLES / "keys.txt").read_text().split())


def test_an_example_can_be_exported(store):
    export_fishery(store, examples()["spencer-gulf"], file := io.BytesIO())
    case = open_case(store, import_fishery(store, file, "a.fishind"))
    assert len(Library(store, case).runnable()[0]) == 14


def rewritten(manifest=None, **parts):
    """The sample, with its manifest passed through a function and with parts replaced or added."""
    with zipfile.ZipFile(io.BytesIO(ARCHIVE)) as old:
        members = {name: old.read(name) for name in old.namelist()}
    if manifest:
        manifest(content := json.loads(members["fishery.json"]))
        members["fishery.json"] = json.dumps(content)
    last = max(name for name in members if name.startswith("files/"))
    members |= {last if name == "last" else name: content for name, content in parts.items()}
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in members.items():
            if content is not None:
                new.writestr(name, content)
    return file.getvalue()


def content_of(manifest, kind="table"):
    return next(item["content"] for item in manifest["contents"] if item["kind"] == kind)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: ARCHIVE[:-40], "damaged or incomplete"),
        (lambda: b"year,catch\n", "not a fishery exported"),
        (lambda: rewritten(**{"fishery.json": None}), "not a fishery exported"),
        (lambda: rewritten(**{"fishery.json": "{"}), "not valid JSON"),
        (lambda: rewritten(lambda m: m.update(format=2, new="x")), "needs a newer fishind"),
        (lambda: rewritten(last=None), "tables is missing"),
        (lambda: rewritten(last=b"other"), "has been altered"),
        (lambda: rewritten(lambda m: m["fishery"]["fields"].update(name=[])), "wrong type"),
        (lambda: rewritten(lambda m: content_of(m).update(original="../x")), "“original” is wrong"),
        (
            lambda: rewritten(
                lambda m: content_of(m)["confirmed"].update(records=content_of(m)["original"])
            ),
            "cannot be read",
        ),
        (
            lambda: rewritten(lambda m: content_of(m, "scenario")["changes"].update(size="5")),
            "not a lever",
        ),
        (lambda: rewritten(**{"../outside": "x"}), "path outside itself"),
        (lambda: rewritten(**{"C:\\outside": "x"}), "path outside itself"),
        (lambda: rewritten(**{"/outside": "x"}), "path outside itself"),
        (lambda: rewritten(last=bytes(80_000_000)), "would expand to 80 MB"),
    ],
)
def test_a_faulty_import_is_refused_and_changes_nothing(store, make, cause):
    import_fishery(store, io.BytesIO(rewritten(lambda m: m.update(contents=[]))), "first.fishind")
    before = everything_in(store)
    with pytest.raises(InputError, match=cause):
        import_fishery(store, io.BytesIO(make()), "a.fishind")
    assert everything_in(store) == before


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, len(ARCHIVE) - 1) | st.integers(len(ARCHIVE) - 1200, len(ARCHIVE) - 1),
    st.integers(1, 255),
)
def test_any_damaged_byte_is_harmless_or_is_reported(store, position, flip):
    content, before = bytearray(ARCHIVE), everything_in(store)
    content[position] ^= flip
    try:
        id_ = import_fishery(store, io.BytesIO(content), "a.fishind")
    except InputError:
        assert everything_in(store) == before
    else:
        assert len(store.documents(fishery=id_)) == 11
