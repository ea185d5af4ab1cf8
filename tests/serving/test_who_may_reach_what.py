"""The dashboard as nobody, a participant and an analyst have it. No socket is opened."""

import base64
import copy
import io
import json
import re
import secrets
import zipfile

import pytest

from benchmarks.visitor import CALLBACKS, Visitor, each_input, prop_id
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.cli.main import main
from fishind_app.errors import InputError
from fishind_app.web.access.settings import ANALYST, PARTICIPANT, URL, Access
from fishind_app.web.app import create_app
from fishind_app.web.compare.request import as_comparison
from fishind_app.web.jobs import JobManager
from fishind_app.web.pages import PAGES
from fishind_app.workspace import people
from fishind_app.workspace.comparisons import compute
from fishind_app.workspace.confidential import is_open, set_offered, why_withheld
from fishind_app.workspace.fisheries import add_fishery, open_case, save_draft
from fishind_app.workspace.fits import FitCase, saved_fit
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.spaces import Space
from fishind_app.workspace.store import Edit, Key, Store
from fishind_app.workspace.tables import add_table
from tests.support import HARVESTS_T, table_from, typed_fish

ACCESS = Access("the analysts’ word", "the room's word")
# A vessel's name, one of its catches, a closed fishery's name, and another participant's idea.
SECRETS = re.compile(r"Secretive|\b7,?531\.9\b|Hushed|Private idea")


def logbook(vessels_in=None):
    rows = ["date,vessel,catch (kg),effort (nights)", "2019-03-04,Secretive 0,7531.9,1"]
    for year, tonnes in HARVESTS_T.items():
        count = (vessels_in or {}).get(year, 6)
        rows += [
            f"{year}-0{month}-1{v},Secretive {v},{1000 * tonnes / count / 2 + v},{10 + v}"
            for v in range(count)
            for month in (4, 8)
        ]
    return "\n".join(rows)


def with_logbook(store, draft, text):
    id_ = add_fishery(store, draft)
    return id_, add_table(store, id_, "log.csv", text.encode(), table_from(text, kind="records"))


class Caller(Visitor):
    """It keeps all that it sends and is sent."""

    def __init__(self, site, **typed):
        self.client, self.bodies, self.heard = site.server.test_client(), [], []
        self.tab = secrets.token_hex(4)
        assert self.client.post("/sign-in", data=typed).status_code == 303
        layout, callbacks = (
            self.client.get(f"/_dash-{p}").json for p in ("layout", "dependencies")
        )
        super().__init__(layout, callbacks, self.post)

    def post(self, body):
        self.bodies.append(copy.deepcopy(body))
        answer = self.client.post(
            CALLBACKS, json=body, headers={"X-Fishind-Tab": f"{self.tab} {len(self.bodies)}"}
        )
        self.heard.append(everything_in(answer))
        assert answer.status_code in (200, 204), body["output"]
        return answer.json if answer.status_code == 200 else {}

    def compare(self, store, path):
        """With the job's work done here."""
        self.open(path)
        compute(store.workspace, as_comparison(store, self.props["run-wanted"]["data"]["request"]))
        self.open(path)
        assert self.props["run-shown"]["data"]


def everything_in(answer):
    """With any download unpacked."""
    parts = [answer.data]
    for packed in re.findall(rb'"content":"([^"]+)","filename"', answer.data):
        parts.append(content := base64.b64decode(json.loads(b'"' + packed + b'"')))
        parts[0] = parts[0].replace(packed, b"")
        if content.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            parts[-1:] = map(archive.read, archive.namelist())
    return b" ".join(part.partition(b"</main>")[0] for part in parts).decode(errors="replace")


def participant(site, name="Ann"):
    return Caller(site, password=ACCESS.participant, name=name, pin="2468")


def built(workspace, access=ACCESS):
    jobs = JobManager(workspace)
    jobs._run = lambda *_: {}  # who may start one is tested, and not what it does
    return create_app(workspace, jobs, access)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    store = Store(Workspace(tmp_path_factory.mktemp("shared")))
    app = built(store.workspace)
    app.store = store
    app.open, app.table = with_logbook(store, typed_fish(), logbook())
    app.closed, _ = with_logbook(store, typed_fish(name="Hushed", vessels="15"), logbook())
    set_offered(store, app.open, True)
    return app


def with_each_control_used(analyst):
    for body in filter(None, map(analyst.body, analyst.callbacks)):
        for position in range(min(len(each_input(body)), 4)):
            used = each_input(own := copy.deepcopy(body))[position]
            used["value"] = 1 if used["property"].startswith("n_") else used["value"]
            yield own | {"changedPropIds": [prop_id(used)]}


def test_every_callback_and_route_gives_nobody_nothing_and_a_participant_no_secret(site):
    store, analyst = site.store, Caller(site, password=ACCESS.analyst)
    bea = participant(site, "Bea")
    bea.open(f"/{site.open}/scenarios")
    bea.change({"lever": "name"}, "value", "Private idea")

    # What an analyst's browser sends on every page, and would send for every control.
    tried = {}
    for id_ in (site.open, site.closed):
        analyst.compare(store, f"/{id_}/compare")
        paths = [f"/{id_}/{slug}" for slug in PAGES] + [f"/{id_}/data/{site.table}"]
        for path in (*paths, "/fisheries", "/room"):
            analyst.open(path)
            tried |= {json.dumps(body): body for body in with_each_control_used(analyst)}
    assert {"Secretive", "Hushed"} <= {*SECRETS.findall(" ".join(analyst.heard))}
    bodies = [*analyst.bodies, *tried.values()]
    seen = {body["output"] for body in bodies}
    for callback in (one for one in analyst.callbacks if one["output"] not in seen):
        bodies.append(callback | {"outputs": [], "changedPropIds": []})
    assert {body["output"] for body in bodies} >= {
        output for output, one in site.callback_map.items() if "callback" in one
    }

    ann, nobody = participant(site), site.server.test_client()
    before = [d for d in store.documents() if d.key.kind != "link"]
    allowed = set()
    for body in bodies:
        assert nobody.post(CALLBACKS, json=body).status_code == 401
        answer = ann.client.post(CALLBACKS, json=body)
        echoed = {*SECRETS.findall(json.dumps(body))}
        assert {*SECRETS.findall(everything_in(answer))} <= echoed, body["output"]
        allowed |= {body["output"]} if answer.status_code != 403 else set()
    analysts_only = r"editor-|data-|analysis|indicator-|tool|growth|fit-|quota-"
    assert [o for o in allowed if re.search(analysts_only, o) and "cancel.id" not in o] == []

    values = {"fishery_id": site.open, "table_id": site.table, "part": "original"}
    values |= {"person": people.id_of("Bea"), "path": f"{site.open}/data", "filename": "page.js"}
    for rule in site.server.url_map.iter_rules():
        if rule.endpoint in ("access.sign_out", CALLBACKS):
            continue
        path = re.sub(r"<(?:[^>]*:)?(\w+)>", lambda part: values.get(part[1], "x"), rule.rule)
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            asked = {"method": method, "headers": {"X-Fishind-Tab": "t 1"}}
            answers = [client.open(path, **asked) for client in (nobody, ann.client)]
            assert not any(SECRETS.search(everything_in(answer)) for answer in answers), path
            if path not in ("/healthz", "/sign-in"):
                assert answers[0].status_code in (302, 401), path
            if re.search("tables|export|import|analyses|visit", path):
                assert answers[1].status_code == 403, path

    ours = f"{people.id_of('Ann')}/{site.open}"
    after = [d for d in store.documents() if d.key.kind != "link" and d.key.fishery != ours]
    assert after == before


def test_a_participants_pages_and_downloads_work_and_hold_no_secret(site):
    ann = participant(site)
    for slug, page in PAGES.items():
        ann.heard.clear()
        ann.open(f"/{site.open}/{slug}")
        heard = " ".join(ann.heard)
        assert ("That page is for analysts" in heard) != page.for_participants, slug
        assert "could not be updated" not in heard and not SECRETS.search(heard), slug
    ann.compare(site.store, f"/{site.open}/compare")
    assert "harvest_t" not in ann.props["run-shown"]["data"]["inputs"]
    for suffix in ("html", "xlsx", "csv"):
        ann.change({"take": suffix}, "n_clicks", 1)
        assert "Invented fish" in ann.heard[-1] and not SECRETS.search(ann.heard[-1])


def test_spaces_are_apart_and_an_offer_reaches_the_room(site):
    cy, di = participant(site, "Cy"), participant(site, "Di")
    cy.open("/stout-whiting/scenarios")
    cy.change({"lever": "quota_t"}, "value", "900")
    cy.change({"lever": "name"}, "value", "Less")

    def own_names(store):
        library = Library(store, open_case(store, "stout-whiting"))
        return [name for s in library.scenarios.values() if "Less" in (name := s.name)], library

    others = Space(site.store, people.id_of("Di"))
    assert own_names(site.store)[0] == own_names(others)[0] == []
    for clicks, quota in enumerate(("950", "800"), 1):
        cy.change({"lever": "quota_t"}, "value", quota)
        cy.change("offer", "n_clicks", clicks)
    names, room = own_names(site.store)
    assert names == own_names(others)[0] == ["Less (from Cy)"]
    offered = next(s for s in room.scenarios.values() if s.name == names[0])
    assert offered.fields["quota_t"] == "800"

    di.open("/stout-whiting/scenarios")
    di.change("scenario-picker", "value", f"room-{offered.id}")
    di.change({"lever": "quota_t"}, "value", "1")
    assert own_names(others)[0] == ["Less (from Cy)", "Less (from Cy) (edited)"]
    assert site.store.get(offered.document.key) == offered.document

    # What an analyst has made of an offer is not overwritten by the next.
    room.save(offered, offered.fields | {"quota_t": "850"}, Edit(offered.revision, "analyst"))
    cy.change("offer", "n_clicks", 3)
    assert own_names(site.store)[0] == ["Less (from Cy)", "Less (from Cy) 2"]

    analyst = Caller(site, password=ACCESS.analyst)
    analyst.client.post(f"/visit/{people.id_of('Di')}")
    analyst.tab = "reloaded"
    analyst.open("/stout-whiting/scenarios")
    assert analyst.props['{"lever":"quota_t"}']["value"] == "1"
    people.forget(site.store, people.id_of("Di"))
    assert others.documents("scenario") == []
    participant(site, "Di")  # someone else, by the same name
    assert di.client.get("/_dash-layout").status_code == 401


def test_a_history_of_fewer_than_five_vessels_is_withheld_until_it_is_pooled(store):
    thin = logbook({2008: 2, 2009: 4})
    id_, table = with_logbook(store, typed_fish(), thin)
    set_offered(store, id_, True)
    assert "2008 to 2009 is the catch of fewer than 5" in why_withheld(store, id_)
    store.set_deleted(Key(id_, "table", table), True)
    assert not is_open(store, id_)

    def pooled(*years):
        mean = sum(HARVESTS_T[year] for year in years) / len(years)
        rows = (f"{y} {mean if y in years else t}" for y, t in HARVESTS_T.items())
        return why_withheld(
            store, with_logbook(store, typed_fish(harvests="\n".join(rows)), thin)[0]
        )

    assert pooled(2008, 2009)  # the two vessels are among the four
    assert pooled(2008, 2009, 2010) is None
    assert "fewer than 5 vessels" in why_withheld(
        store, add_fishery(store, typed_fish(vessels="4"))
    )


def test_a_count_of_vessels_beside_the_catches_is_read_too(store):
    rows = ["year,area,catch (t),vessels"]
    for year, tonnes in HARVESTS_T.items():
        count = {2009: 3, 2010: ""}.get(year, 5)
        rows += [f"{year},North,{tonnes},{count}", f"{year},South,5000,20"]
    id_, text = add_fishery(store, typed_fish()), "\n".join(rows)
    add_table(store, id_, "catches.csv", text.encode(), table_from(text, kind="catches"))
    assert "Its harvest in 2009 is the catch of fewer than 5" in why_withheld(store, id_)


def test_a_thin_year_that_is_added_after_a_fit_is_withheld_too(store):
    id_, _ = with_logbook(store, typed_fish(), logbook() + "\n2020-04-01,Secretive 0,9000,1")
    rates = (f"{year},{900 - 45 * n + 25 * (n % 3)}" for n, year in enumerate(HARVESTS_T))
    index = "\n".join(["year,index", *rates])
    add_table(store, id_, "cpue.csv", index.encode(), table_from(index, kind="index"))
    fit = saved_fit("Fit", Setup(model="schaefer"))
    FitCase(store, open_case(store, id_), "a", fit).save().choose()
    assert why_withheld(store, id_) is None
    case = open_case(store, id_)
    later = case.draft.with_fields({"harvests": case.draft.fields["harvests"] + "\n2020 9"})
    save_draft(store, id_, later, Edit(case.revision))
    assert 2020 not in open_case(store, id_).fishery.history.years
    assert "2020 is the catch of fewer than 5" in why_withheld(store, id_)


def test_a_tab_stays_with_the_work_that_it_was_opened_on(site):
    path, lever = f"/{site.open}/scenarios", {"lever": "name"}
    eve, analyst = participant(site, "Eve"), Caller(site, password=ACCESS.analyst)
    for caller, name in ((eve, "Hers"), (analyst, "Ours")):
        caller.open(path)
        caller.change(lever, "value", name)
    space = Space(site.store, people.id_of("Eve"))
    hers = space.documents("scenario")
    analyst.client.post(f"/visit/{space.person}")  # in another tab
    analyst.change(lever, "value", "Still ours")
    assert space.documents("scenario") == hers
    assert "Still ours" in site.store.documents("scenario", site.open)[0].content

    eve.client.post("/sign-in", data={"password": ACCESS.participant, "name": "F", "pin": "1234"})
    tab = {"X-Fishind-Tab": f"{eve.tab} 99"}
    assert eve.client.post(CALLBACKS, json=eve.bodies[-1], headers=tab).status_code == 401


def test_a_run_that_is_not_in_the_cache_is_left_to_the_queue(site, monkeypatch):
    monkeypatch.setattr("fishind_app.workspace.cache.run_mse", lambda *_, **__: pytest.fail("ran"))
    ann = participant(site)
    ann.open(f"/{site.open}/compare")
    ann.change("run-seed", "value", "77")
    ann.change("run-shown", "data", ann.props["run-wanted"]["data"]["request"])
    assert "no longer in the cache" in " ".join(ann.heard)


def test_after_a_restart_on_one_machine_the_page_is_told_and_work_is_kept(store):
    before = built(store.workspace)
    ann = participant(before)
    ann.open("/stout-whiting/scenarios")
    ann.change({"lever": "quota_t"}, "value", "900")
    ann.open("/stout-whiting/compare")
    (job,) = (c for c in ann.callbacks if c["inputs"][0]["id"] == "run-job-request")
    body, saved = ann.body(job), store.documents()
    ticket = {k: v for k, v in ann.post(body).items() if k in ("cacheKey", "job")}

    after = built(store.workspace).server.test_client()
    after.set_cookie("fishind", ann.client.get_cookie("fishind").value)
    told = after.post(CALLBACKS, json=body, query_string=ticket).json["sideUpdate"]
    assert "fishind was restarted" in told["run-job-ending"]["data"]["cause"]
    assert len(saved) == 2 and store.documents() == saved


def test_guessing_is_slowed_down_and_a_name_needs_its_pin(store):
    site = built(store.workspace)
    participant(site)
    client = site.server.test_client()

    def attempt(**typed):
        return client.post("/sign-in?next=//elsewhere.example", data=typed)

    pins = [attempt(password=ACCESS.participant, name=" ANN", pin=f"000{n}") for n in range(7)]
    assert [answer.status_code for answer in pins] == [401] * 5 + [429] * 2
    assert attempt(password=ACCESS.analyst).location == "/"
    assert [attempt(password=f"guess {n}").status_code for n in range(40)] == [401] * 35 + [429] * 5
    assert attempt(password=ACCESS.analyst).status_code == 429

    changed = built(store.workspace, Access("another analysts’ word")).server.test_client()
    changed.set_cookie("fishind", client.get_cookie("fishind").value)
    assert [c.get("/_dash-layout").status_code for c in (client, changed)] == [200, 401]
    assert (
        changed.post("/sign-in", data={"password": "", "name": "x", "pin": "1234"}).status_code
        == 401
    )


def test_host_and_origin_are_checked_even_without_passwords(store, monkeypatch):
    client = built(store.workspace, Access.for_listening_on("127.0.0.1")).server.test_client()
    hosts = ("localhost:8050", "127.0.0.1", "[::1]:1", "rebound.example", "localhost.example")
    found = [client.get("/_dash-layout", headers={"Host": host}).status_code for host in hosts]
    assert found == [200, 200, 200, 400, 400]
    for headers in (
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ):
        assert (
            client.post("/_files/import", headers=headers | {"X-Fishind-Tab": "t"}).status_code
            == 403
        )

    monkeypatch.setenv(ANALYST, ACCESS.analyst)
    monkeypatch.setenv(URL, "https://Fish.example:443/")
    client = built(store.workspace, Access.for_listening_on("127.0.0.1")).server.test_client()
    proxied = {"Host": "fish.example", "Origin": "https://fish.example"}
    answer = client.post("/sign-in", data={"password": ACCESS.analyst}, headers=proxied)
    assert all(flag in answer.headers["Set-Cookie"] for flag in ("Secure", "HttpOnly", "SameSite"))


@pytest.mark.parametrize(
    "host, settings, cause",
    [
        ("0.0.0.0", {}, "needs passwords"),
        ("", {}, "needs passwords"),
        ("office-pc", {PARTICIPANT: "long enough, this"}, "needs passwords"),
        ("127.0.0.1", {URL: "https://fish.example"}, "needs passwords"),
        ("0.0.0.0", {ANALYST: "short"}, "at least 10"),
        ("0.0.0.0", {ANALYST: "the same one", PARTICIPANT: "the same one"}, "must differ"),
        ("0.0.0.0", {ANALYST: "long enough, this", URL: "fish.example/x"}, "no path"),
    ],
)
def test_sharing_needs_sound_passwords(monkeypatch, host, settings, cause):
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=cause):
        Access.for_listening_on(host)


def test_the_command_refuses_before_it_listens(monkeypatch, capsys):
    monkeypatch.setattr("waitress.create_server", lambda *_, **__: pytest.fail("it listened"))
    assert main(["serve", "--host", "0.0.0.0"]) == 2
    assert ANALYST in capsys.readouterr().err
