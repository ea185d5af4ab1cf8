"""`fishind compare` and `report`."""

from argparse import Namespace
from urllib.parse import parse_qsl

from fishind_app.cli import Output
from fishind_app.cli.common import pairs, show_count, store_of
from fishind_app.cli.simulating import run_of
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.objectives.reading import read_objective
from fishind_app.mse.robustness import crossed
from fishind_app.paths import user_path
from fishind_app.reports import objectives as words
from fishind_app.reports.comparison import measuring, scoring, weighing
from fishind_app.reports.comparison.document import report
from fishind_app.reports.comparison.record import all_warnings, comparison_json
from fishind_app.reports.comparison.showing import Showing, show
from fishind_app.reports.comparison.workbook import workbook
from fishind_app.reports.tables import Table
from fishind_app.units import quoted
from fishind_app.workspace.aims import MOST_GROUPS, Aims, Group, aims_of
from fishind_app.workspace.comparisons import Comparison, Mark, compute
from fishind_app.workspace.files import saving_as
from fishind_app.workspace.finding import find_case
from fishind_app.workspace.links import dated, follow_link, why_out_of_date
from fishind_app.workspace.store import Store

_WRITERS = {".html": report, ".htm": report, ".xlsx": workbook}


def _comparison(args: Namespace, store: Store) -> tuple[Comparison, Aims, str | None]:
    """With why a link's comparison is out of date, if it is."""
    case = find_case(store, args.fishery)
    if args.link is not None:
        fixed = ("procedures", "replicates", "years", "seed", "vary")
        if clash := [name for name in fixed if getattr(args, name) not in (None, [])]:
            raise InputError(f"--link reopens a comparison as it was, so leave out --{clash[0]}.")
        id_ = args.link.partition("?")[0].rstrip("/").rpartition("/")[2]
        _, result, aims = follow_link(store, case.id if case else "", id_)
        assert case  # or there would be no link
        return Comparison.read(result.model_dump()), aims, why_out_of_date(store, case, result)
    run = run_of(args)
    marks: list[Mark] = [
        ("status quo" if procedure.is_status_quo(run.fishery) else "published", number)
        for number, procedure in enumerate(run.procedures)
    ]
    comparison = Comparison(run, tuple(marks), crossed(pairs(args.vary, "--vary")))
    return comparison, aims_of(store, case.id)[0] if case else Aims(), None


def _aims(args: Namespace, saved: Aims, fishery: Fishery) -> Aims:
    for text in args.objective:  # so that a slip is reported before the run, and not after it
        read_objective(fishery, text)
    if len(args.group) > MOST_GROUPS:
        raise InputError(f"There can be at most {MOST_GROUPS} groups.")
    groups = []
    for typed in args.group:
        name, _, weights = typed.rpartition(":")
        groups.append(Group(name=name, weights=pairs(weights.split(","), "--group")))
    return Aims(
        objectives=tuple(args.objective) or saved.objectives, groups=tuple(groups) or saved.groups
    )


def _showing(args: Namespace) -> Showing:
    store = store_of(args)
    comparison, saved, stale = _comparison(args, store)
    aims = _aims(args, saved, comparison.run.fishery)
    evaluations = compute(store.workspace, comparison, show_count, args.no_cache)
    given = {"from": args.first_year, "to": args.last_year, "measures": ",".join(args.measure)}
    choices = dict(parse_qsl((args.link or "").partition("?")[2]))
    typed = {name: str(value) for name, value in given.items() if value not in (None, "")}
    showing = show(comparison, dated(evaluations, stale), aims, choices | typed)
    # What was saved or linked only gets a warning, as on the page.
    faults = [
        *(showing.problems if typed else ()),
        *(showing.card.problems if args.objective else ()),
        *(weighing.rankings(showing)[1] if args.group else ()),
    ]
    if faults:
        raise InputError(" ".join(faults))
    return showing


def compare_command(args: Namespace) -> Output:
    showing = _showing(args)
    card, scores, places = showing.card, scoring.scorecard(showing), weighing.ranking(showing)
    table, count = scores.panels[0].as_table(with_details=True), len(card.objectives)
    table.head[3 : 3 + count] = [str(n + 1) for n in range(count)]
    measures = measuring.quilt(showing).panels[0]
    parts = [
        f"{showing.fishery.name}, {showing.years}, seed {showing.evaluation.settings.seed}",
        scoring.answer(showing),
        "\n".join(
            f"{n}. {said}. {words.definition(one)}"
            for n, (said, one) in enumerate(
                zip(scoring.statements(showing), card.objectives, strict=True), 1
            )
        ),
        table.as_text(),
        f"From {showing.futures}. A score’s brackets hold its 95% Monte Carlo interval."
        f"{scoring.assumed_note(showing)}",
        Table(
            ["Scenario", *(m.heading for m in showing.measures)], measures.as_table().rows
        ).as_text(),
        places.answer,
        *(panel.as_table().as_text() for panel in places.panels[:1]),
        places.meaning,
        "Add --json for every measure, with its interval.",
    ]
    return "\n\n".join(filter(None, parts)), comparison_json(showing)


def report_command(args: Namespace) -> Output:
    path = user_path(args.out)
    if not (write := _WRITERS.get(path.suffix.lower())):
        raise InputError(
            f"{quoted(path.name)} must end in .html, for a report, or .xlsx, for a workbook."
        )
    showing = _showing(args)
    content = write(showing)
    with saving_as(path) as file:
        file.write(content)
    document = {"fishery": showing.fishery.name, "file": str(path)}
    said = f"{scoring.answer(showing)}{scoring.assumed_note(showing)}\n\nWrote {path}."
    return said, document | {"warnings": all_warnings(showing)}
