import io
import json
import re
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import pytest
from python_calamine import CalamineWorkbook

from fishind_app import __version__, api
from fishind_app.cli.main import main
from fishind_app.figures.options import label_offsets
from fishind_app.mse.outcome import Settings
from fishind_app.mse.world import AS_BELIEVED
from fishind_app.reports.comparison import measuring, scoring, weighing
from fishind_app.reports.comparison.document import report
from fishind_app.reports.comparison.record import keep
from fishind_app.reports.comparison.showing import show
from fishind_app.reports.comparison.views import views_of
from fishind_app.reports.comparison.workbook import workbook
from fishind_app.units import share
from fishind_app.workspace.aims import Aims, Group
from fishind_app.workspace.cache import Run
from fishind_app.workspace.comparisons import Comparison, compute, if_ready
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.links import follow_link, make_link

HOSTILE = '=1+1 </script><img src=x onerror="x">'
POOR = api.World(recruitment_pct=-40)
FLEET = {"catch_cap": None, "max_nights_per_vessel": 200}
HALF_THE_STOCK = Aims(objectives=("biomass above 40% in 8 years out of 10",))


def comparing(fishery, procedures, worlds=(AS_BELIEVED,), replicates=60, years=6):
    run = Run(fishery, procedures, Settings(replicates=replicates, years=years))
    marks = tuple(("own", n + 1) for n in range(len(procedures)))
    return Comparison(run, marks, tuple(worlds))


def computed(comparison):
    return compute(Workspace.at(), comparison, afresh=True)


@pytest.fixture(scope="module")
def compared(vincent):
    levers = {
        "Usual": {},
        HOSTILE: {"vessels": 5, "effort_nights": 330, **FLEET},
        "Too many boats": {"vessels": 10, "effort_nights": 330, "fishing_power": 1.2, **FLEET},
        "Heavy": {"vessels": 5, "effort_nights": 1000, **FLEET},
        "Dear prawns": {"price_trend_pct": 40},
        "None": {"rule": {"kind": "no-fishing"}},
    }
    procedures = [api.make_procedure(vincent, name, **own) for name, own in levers.items()]
    comparison = comparing(vincent, procedures, (api.World(), POOR))
    return comparison, computed(comparison)


def shown(compared, aims=HALF_THE_STOCK, **choices):
    return show(*compared, aims, {name.rstrip("_"): text for name, text in choices.items()})


def test_filters_give_what_a_run_of_just_that_would(compared, vincent):
    showing = shown(compared, models="2", scenarios="4", to="2016")
    heavy = compared[0].run.procedures[3]
    alone = api.run_mse(vincent, [heavy], replicates=60, years=3, world=POOR).outcomes[0]
    (outcome,) = showing.outcomes
    for key in ("harvest_t", "biomass_ratio", "profit", "harvest_variation"):
        assert outcome.measures[key] == alone.measures[key]
    assert (showing.options[0].number, showing.years) == (4, "2014 to 2016")


def test_operating_models_count_equally_and_a_failure_in_one_is_not_hidden(compared):
    aims = Aims(objectives=("biomass above 40% in 7 years out of 10",))
    both, *each = (shown(compared, aims, scenarios="2", models=m) for m in ("", "1", "2"))
    chances = [one.card.scores[0][0].value.estimate for one in each]
    assert both.card.scores[0][0].value.estimate == pytest.approx(np.mean(chances))
    assert chances[1] < 0.7 < np.mean(chances)
    assert "falls short in 1 of the 2 operating models" in scoring.answer(both)


def test_a_poorer_stock_has_its_own_msy(vincent):
    worlds = (api.World(steepness=0.4), api.World(steepness=0.9))
    at_msy = api.make_procedure(vincent, "At MSY", rule={"kind": "f-msy"}, fishing_power=30)
    low, high = (e.outcomes[0].series for e in computed(comparing(vincent, [at_msy], worlds, 8)))
    assert (low["fishing_mortality"] < 0.6 * high["fishing_mortality"]).all()
    assert [*low["fishing_over_msy"].flat, *high["fishing_over_msy"].flat] == pytest.approx(
        [1] * 96, abs=1e-3
    )


def test_the_answer_is_the_best_that_passes_and_never_a_yardstick_or_another_future(compared):
    showing = shown(compared, models="1")
    assert [showing.card.meets_all(row) for row in range(6)] == [1, 1, 1, 0, 1, 1]
    assert scoring.answer(showing).startswith(
        "3 of 4 scenarios meet every objective, leaving aside 1 yardstick and 1 that assumes a "
        f"different future. Of those, “{HOSTILE}” gives the most profit"
    )
    assert [o.number for o in shown(compared, models="1", scenarios="passing").options] == [
        *(1, 2, 3, 5, 6)
    ]
    impossible = shown(compared, Aims(objectives=("harvest above 9,000 t",)), scenarios="passing")
    assert scoring.answer(impossible).startswith("No scenario meets any objective")
    assert impossible.problems == ["No scenario meets every objective, so all are shown."]


def test_the_trade_off_marks_what_is_dominated(compared):
    chart, points = measuring.trade_off(shown(compared, models="1")).panels
    verdicts = [row[3].text[2:] for row in points.matrix.rows]
    assert verdicts[:3] == ["unbeaten", "unbeaten", "dominated"]
    assert verdicts[4:] == ["not ranked"] * 2
    assert chart.figure["data"][1]["marker"]["symbol"][1:3] == ["circle", "circle-open"]
    # Less effort is better, so the lightest fishing is not beaten by the heaviest.
    _, points = measuring.trade_off(shown(compared, x="effort", y="biomass_ratio")).panels
    assert [row[3].text[2:] for row in points.matrix.rows[:4:3]] == ["unbeaten", "dominated"]


def test_weights_move_the_ranking(compared):
    groups = (
        Group(name="Catch", weights={"harvest_t": "1"}),
        Group(name="Stock", weights={"harvest_t": "", "biomass_ratio": "2"}),
        Group(name="Slip", weights={"profit": "1,5"}),
    )
    section = weighing.ranking(shown(compared, Aims(objectives=(), groups=groups), models="1"))
    places = {name: rest for name, *rest in section.panels[0].as_table().rows}
    assert (places["4. Heavy"], places["1. Usual"]) == (["1", "4"], ["4", "1"])
    pair = weighing.ranking(shown(compared, Aims(groups=groups), models="1", scenarios="1,4"))
    assert pair.answer.startswith("There is no common ground")
    assert section.notes == [
        "“Slip” is not ranked: its weight for “Profit” must be a plain number, 0 or more."
    ]


def test_choices_that_make_no_sense_are_named_and_set_aside(compared):
    showing = shown(compared, scenarios="99", measures="joy", from_="2019", to="2015", x="no")
    assert (len(showing.outcomes), showing.years) == (6, "2014 to 2019")
    assert len(showing.problems) == 3


def test_every_view_of_every_example_can_be_drawn(example):
    fishery = api.load_fishery(example)
    procedures = api.preset_procedures(example)[-2:]
    comparison = comparing(fishery, procedures, replicates=4, years=3)
    showing = show(comparison, computed(comparison), Aims(objectives=()), {"measures": "all"})
    for view in views_of(showing.evaluation).values():
        section = view.draw(showing)
        assert section.panels, section.notes
        json.dumps([panel.figure for panel in section.panels], allow_nan=False)
    assert b"Assumptions" in report(showing)


def test_plotly_accepts_each_kind_of_figure(compared):
    showing = shown(compared, measures="profit,above_msy,effort", traces="3", series="profit")
    for view in views_of(showing.evaluation).values():
        for panel in view.draw(showing).panels[:2]:
            assert panel.matrix or go.Figure(panel.figure).data


def test_the_labels_of_twenty_four_points_in_a_heap_do_not_touch():
    shares = 0.5 + 0.02 * np.random.default_rng(1).standard_normal((24, 2))
    labels = shares * [520, 370] + label_offsets(shares)
    assert all(np.any(np.abs(a - b) >= [19, 14]) for a, b in combinations(labels, 2))


def test_the_report_stands_alone_and_keeps_text_as_text(compared):
    page = report(shown(compared)).decode()
    body = page[: page.index("</main>")]
    assert not re.search(r"<img|<link rel=\"style|(src|href)=\"(?!data:)", body)
    assert "=1+1 &lt;/script&gt;&lt;img" in body
    for fact in (f"fishind {__version__}", "with seed 1", "<td>tuned</td>", POOR.name):
        assert fact in body
    assert "Vessels: 5 (status quo: 10)" in body


def test_the_workbook_has_the_numbers_as_numbers(compared):
    showing = shown(compared, from_="2016")
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(showing)))
    head, *rows = book.get_sheet_by_name("Measures").to_python()
    row = next(dict(zip(head, r, strict=True)) for r in rows if r[:2] == [HOSTILE, "harvest_t"])
    harvests = [e.outcomes[1].series["harvest_t"][2:].mean(axis=0) for e in compared[1]]
    assert row["estimate"] == pytest.approx(np.median(harvests))
    assert (row["first_year"], row["unit"], row["origin"]) == (2016, "t a year", "simulated")
    assert dict(book.get_sheet_by_name("About").to_python())["Random seed"] == "1"


def test_the_workbook_says_what_the_page_says(compared):
    groups = (Group(name="Us", weights={"profit": "1"}), Group(name="Slip", weights={"joy": "1"}))
    showing = shown(compared, Aims(groups=groups))
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(showing)))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    about = " ".join(text for _, text in sheets["About"])
    for said in ("objectives are assumed", "“Dear prawns” assumes a price", "“Slip” is not ranked"):
        assert said in about
    assert max(row[3] for row in sheets["Ranking"][1:]) == 100
    assert [row[3] for row in sheets["Scenarios"][4:]] == [
        *("yes", "no: assumes a price trend of 40% a year", "no: a yardstick")
    ]
    assert all(row[4].endswith("of 2 models") for row in sheets["Scenarios"][1:])


def test_the_answer_names_the_years_and_model_to_which_it_is_narrowed(compared):
    assert not re.search("only 20|believed", scoring.answer(shown(compared)))
    narrowed = shown(compared, models="2", to="2014")
    assert scoring.answer(narrowed).endswith(
        "The years measured are only 2014. The operating model is not the believed one, but "
        f"“{POOR.name}”."
    )
    assert narrowed.evaluation.run_warnings[-1].endswith("from year to year are all 0.")


def test_the_answer_says_when_a_rival_fails_only_within_monte_carlo_error(compared):
    profit = compared[1][0].outcomes[0].series["profit"].mean()
    aims = Aims(objectives=(f"profit above {profit + 100:.0f}",))
    showing = shown(compared, aims, models="1", scenarios="1,2")
    assert scoring.answer(showing).startswith("Only")
    assert scoring.answer(showing).endswith("1 other fails by less than the Monte Carlo error.")


def test_a_link_reopens_a_comparison_as_it_was(store, vincent, capsys):
    comparison = comparing(vincent, [api.make_procedure(vincent, "Then", vessels=6)], (POOR,), 10)
    assert if_ready(store.workspace, comparison) is None
    result = keep(store, "gulf-st-vincent", comparison, compute(store.workspace, comparison))
    link = make_link(store, result, HALF_THE_STOCK)
    _, saved, aims = follow_link(store, "gulf-st-vincent", link)
    reopened = Comparison.read(saved.model_dump())
    assert (reopened.key, aims) == (comparison.key, HALF_THE_STOCK)
    assert if_ready(store.workspace, reopened)

    address = f"http://127.0.0.1:8050/gulf-st-vincent/compare/{link}?from=2017&scenarios=9"
    assert main(["compare", "gulf-st-vincent", "--link", address, "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["objectives"][0]["statement"].endswith("80% of years, from 2017 to 2019")
    assert document["operating_models"] == [{"recruitment_pct": -40}]
    warnings = " ".join(document["warnings"])
    assert "is out of date: one of its scenarios has been changed or deleted" in warnings
    assert "“9” is not among the scenarios" in warnings
    store.set_deleted(result, True)
    with pytest.raises(api.InputError, match="has been deleted"):
        follow_link(store, "gulf-st-vincent", link)


SMALL = ["brown-tiger-prawn", "--replicates", "20"]


def test_the_commands(tmp_path, capsys):
    asked = ["--objective", "harvest above 1 t", "--group", "Us: ours:harvest_t=1"]
    assert main(["compare", *SMALL, *asked, "--measure", "openmse"]) == 0
    said = capsys.readouterr().out
    assert "“Us: ours” puts" in said
    assert re.search(r"\(better in .*✓ [\d,]+ \([\d,]+ to [\d,]+\)", said)
    for name, start in (("r.html", b"<!DOCTYPE html>"), ("r.XLSX", b"PK")):
        assert main(["report", *SMALL, "--out", str(tmp_path / name)]) == 0
        assert (tmp_path / name).read_bytes().lstrip().startswith(start)


@pytest.mark.parametrize(
    "words, cause",
    [
        (["report", "--out", "r.pdf"], "must end in .html"),
        (["report", "--out", "no/such/r.html"], "Cannot write"),
        (["compare", "--objective", "profit above 0"], "no prices or costs"),
        (["compare", "--objective", "biomass above 9% in 2090"], "outside the projection"),
        (["compare", "--first-year", "1990"], "no part of the projection"),
        (["compare", "--group", "Us:joy=1"], "not a measure of this fishery"),
        (["compare", "--link", "abc"], "leave out --replicates"),
    ],
)
def test_the_commands_name_what_is_wrong(capsys, words, cause):
    assert main([words[0], *SMALL, *words[1:]]) == 2
    assert cause in capsys.readouterr().err


def test_time_in_the_healthy_quadrant_is_the_measure_of_that_name(compared):
    showing = shown(compared)
    healthy = [row[1].text for row in measuring.kobe(showing).panels[1].matrix.rows]
    assert healthy == [share(one.measures["green_kobe"].estimate) for one in showing.outcomes]
    assert len(set(healthy)) > 2
