"""What a person does on the pages."""

from axe_playwright_python.sync_playwright import Axe

from fishind_app import api
from fishind_app.units import number
from tests.servers import wait_for
from tests.web.waiting import expect


def wait_until(page, find):
    """A plain sleep would hold up the page's events, which this process must handle."""
    return wait_for(lambda: page.wait_for_timeout(20) or find())


def field(page, label):
    return page.get_by_label(label, exact=True).and_(page.locator("input"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_to(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def move_to(page, path):
    """As a link would. It spares loading the scripts again, as `page.goto` must."""
    page.wait_for_selector("main h1")
    page.evaluate(
        "path => (history.pushState({}, '', path), "
        "dispatchEvent(new CustomEvent('_dashprivate_pushstate')))",
        path,
    )


def pick(page, label, option):
    field(page, label).click()
    page.get_by_role("option", name=option, exact=True).click()


def upload(page, name, content):
    with page.expect_file_chooser() as chooser:
        page.locator(".drop button").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def download(page, link):
    """The file's name and content."""
    with page.expect_download() as started:
        go_to(page, link)
    return started.value.suggested_filename, started.value.path().read_bytes()


def toggle_month(page, month, group="Months open"):
    page.get_by_role("group", name=group, exact=True).get_by_text(month, exact=True).click()


def view(page, title):
    page.get_by_role("group", name="View").get_by_text(title, exact=True).click()


def unfold(page, title):
    page.locator("summary", has_text=title).click()


def open_scenarios(page, server):
    page.goto(f"{server.url}/spencer-gulf/scenarios")
    expect(page.locator("h1")).to_contain_text("As things stand")


def expect_preview(page, fishery, **levers):
    """The page must show what Python gives for these levers."""
    run = api.run_mse(fishery, [api.make_procedure(fishery, "Expected", **levers)])
    for key in ("harvest_t", "catch_rate"):
        expect(page.locator(f"#now-{key}")).to_have_text(
            number(run.outcomes[0].measures[key].estimate)
        )
    return run.outcomes[0]


def expect_accessible(page):
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == []
