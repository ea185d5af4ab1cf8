"""`fishind manage`: the game so far, or its reveal."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from fishind_app.cli import Output
from fishind_app.cli.common import store_of
from fishind_app.errors import InputError
from fishind_app.mse.managing.game import read_game
from fishind_app.mse.managing.playing import play
from fishind_app.mse.managing.revealing import reveal
from fishind_app.mse.managing.rivals import PLAIN_NAME, with_rules
from fishind_app.mse.procedure import Procedure
from fishind_app.reports import manage, manage_reveal
from fishind_app.units import listed, quoted, read_number
from fishind_app.workspace.aims import aims_of
from fishind_app.workspace.finding import case_named
from fishind_app.workspace.scenarios import Library


def manage_command(args: Namespace) -> Output:
    store = store_of(args)
    case = case_named(store, args.fishery)
    fishery, aims = case.fishery, aims_of(store, case.id)[0]
    scenarios = Library(store, case).runnable()[0]
    scenario = _named(list(with_rules(scenarios).values()), args.scenario)
    known = play(fishery, read_game(fishery, args.game, args.sets, [*_each(args.decisions)]))
    years = [manage.years_table(known).as_text(), *manage.shortfall_notes(known)]

    if not args.reveal:
        more = "Add --reveal" if known.game.is_over else "Add it to --decisions, or add --reveal"
        parts = [
            f"{fishery.name}. {manage.progress(known)}. The indicators are simulated, with error.",
            " ".join(manage.terms(known)),
            *years,
            *([manage.regions_table(known).as_text()] if known.by_region else []),
            f"{manage.question(known)} {more} to see the truth.",
        ]
        return "\n\n".join(parts), manage.known_json(known)

    result = reveal(known, scenario, aims.objectives_for(fishery))
    parts = [
        f"{fishery.name}, simulated. {manage_reveal.opening_sentence(result)}",
        *years,
        manage_reveal.estimate_sentence(result),
        " ".join(manage_reveal.rule_sentences(result)),
        manage_reveal.results_table(result).as_text(),
        manage_reveal.objectives_sentence(result),
        manage_reveal.objectives_table(result).as_text() if result.verdicts else "",
        f"{manage_reveal.LUCK} `fishind mse` runs many.",
    ]
    return "\n\n".join(filter(None, parts)), manage_reveal.reveal_json(result)


def _each(words: Sequence[str]) -> Iterator[str]:
    """Commas and semicolons may part the years too, unless a comma could mark thousands."""
    for word in " ".join(words).split():
        for part in word.strip(",;").split(";"):
            if "," in part and not isinstance(read_number(part), str):
                raise InputError(
                    f"In --decisions, {quoted(part)} could be one year’s or several. Leave commas "
                    "out of numbers, and put spaces between years."
                )
            yield from part.split(",")


def _named(rules: list[Procedure | None], name: str | None) -> Procedure | None:
    by_name = {one.name if one else PLAIN_NAME: one for one in rules}
    for own, one in by_name.items():
        if name is None or own.casefold() == " ".join(name.split()).casefold():
            return one
    choices = listed(quoted(own, 80) for own in by_name)
    raise InputError(
        f"No scenario with a rule is called {quoted(name or '', 80)}. Choose from {choices}."
    )
