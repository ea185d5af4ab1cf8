import flask
import pytest

from benchmarks.accuracy.catch_rates import DECLINE
from fishind_app.errors import Conflict, InputError
from fishind_app.indicators.simulation import simulate_logbook
from fishind_app.tables.writing import csv_bytes
from fishind_app.web.indicators import form
from fishind_app.web.transfers import blueprint
from fishind_app.workspace import analyses
from fishind_app.workspace.analyses import (
    SUGGESTED,
    Analysis,
    open_analysis,
    result_of,
    save_analysis,
)
from fishind_app.workspace.fisheries import add_fishery, examples, open_case, save_draft
from fishind_app.workspace.logbooks import example_logbook
from fishind_app.workspace.store import Edit, Key
from fishind_app.workspace.tables import add_table
from tests.support import table_from, typed_fish


@pytest.fixture
def case(store):
    return open_case(store, add_fishery(store, typed_fish()))


@pytest.fixture
def saved(store, case):
    content = csv_bytes(simulate_logbook(DECLINE, records=1500, fleet=10).records)
    table = add_table(store, case.id, "logbook.csv", content, table_from(content))
    return open_analysis(store, case, SUGGESTED + table).saved


def test_a_result_is_cached_until_the_fishing_year_changes(store, case, saved, monkeypatch):
    assert result_of(store, case, saved).labels[0] == "2005"
    with monkeypatch.context() as patch:
        patch.setattr(analyses, "standardise", None)
        assert (
            result_of(store, case, saved.model_copy(update={"name": "Renamed"})).labels[0] == "2005"
        )
    save_draft(store, case.id, typed_fish(first_month="Jul"), Edit(case.revision))
    assert result_of(store, open_case(store, case.id), saved).labels[0] == "2004/05"


def test_fishing_power_from_another_analysis_is_an_offset_that_follows_it(store, case, saved):
    save_analysis(store, case.id, Analysis("fleet", saved))
    bare = saved.model_copy(update={"model": saved.model | {"random": []}})
    plain, offset = (
        result_of(store, case, bare.model_copy(update={"power_from": f})) for f in (None, "fleet")
    )
    ratio = plain.indices.by_time["rate"] / offset.indices.by_time["rate"]
    assert ratio.tolist() == pytest.approx(result_of(store, case, saved).power["estimate"].tolist())

    with pytest.raises(Conflict):
        save_analysis(store, case.id, Analysis("fleet", bare))
    store.set_deleted(Key(case.id, "analysis", "fleet"), True)
    with pytest.raises(InputError, match="is gone"):
        result_of(store, case, bare.model_copy(update={"power_from": "fleet"}))


def test_a_download_is_refused_once_its_analysis_has_changed(store, case, saved):
    (app := flask.Flask(__name__)).register_blueprint(blueprint(store))
    save_analysis(store, case.id, Analysis("a", saved))
    address = (
        f"/_files/{case.id}/analyses/a/power.csv?of={analyses.fingerprint(store, case, saved)}"
    )
    assert app.test_client().get(address).text.startswith('\ufeff"year","power"')
    save_analysis(
        store,
        case.id,
        Analysis("a", saved.model_copy(update={"model": saved.model | {"family": "gamma"}}), 1),
    )
    assert "has changed since" in app.test_client().get(address).text


def test_a_model_passes_through_the_menus_unchanged(store):
    logbook = example_logbook("gulf-st-vincent").logbook
    saved = open_analysis(store, examples()["gulf-st-vincent"], SUGGESTED + "simulated").saved
    more = {
        "terms": saved.model["terms"] | {"Season": "season", "Experience": "spline"},
        "interactions": [[logbook.time, "Area"]],
        "random": [["Vessel"], ["Vessel", logbook.time]],
        "area_weights": {"Area 1": 0.25, "Area 2": 3},
        "held_at": {"Hours": 8.5},
        "dispersion": ["Area"],
        "creep_pct": 1.5,
    }
    saved = saved.model_copy(update={"model": saved.model | more})
    assert form.as_saved(logbook, saved.table, form.as_values(logbook, saved)) == saved
