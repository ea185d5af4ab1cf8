"""Making estimated growth, or an estimated length of recruits, a fishery's own."""

from collections.abc import Mapping

from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.sexes import FEMALE, MALE
from fishind_app.assessment.growth.study import ALL, Study
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.fishery import Source
from fishind_app.units import quoted

_ENTRY_OF = {
    "max_length": "max_length_mm",
    "k_per_year": "k_per_year",
    "amplitude_per_year": "swing_per_year",
    "peak_day": "peak_day",
}


def with_growth(draft: Draft, study: Study, table: str) -> Draft:
    """The SD of a month's growth is left alone, because tags do not measure it."""
    if not study.converged:
        raise InputError("The fit did not converge, so its growth cannot be used.")
    for group in study.groups:
        if group.sex not in (FEMALE, MALE, ALL):
            raise InputError(
                f"It is not known whether sex {quoted(group.sex)} is female or male. Write F and M "
                "in the table, or pool the sexes."
            )
        fit, sexes = group.fit, (FEMALE, MALE) if group.sex == ALL else (group.sex,)
        values = {_ENTRY_OF[name]: value.estimate for name, value in fit.parameters.items()}
        form = "Seasonal growth" if fit.form == "seasonal" else "Fabens’s growth curve"
        who = "of either sex" if group.sex == ALL else f"of {group.sex}s"
        note = f"{form}, fitted to {len(fit.tags):,} recaptures {who} in {quoted(table, 80)}."
        fields = {f"{sex}.{key}": value for sex in sexes for key, value in values.items()}
        draft = _received(draft, fields, Source(origin="estimated", note=note))
        # An earlier swing would otherwise ride on the new K. A blank for males means as females.
        swings = [draft.fields.get(f"{sex}.swing_per_year") for sex in (FEMALE, *sexes)]
        if fit.form == "fabens" and any(swings):
            steady = Source(origin="assumed", note=f"K was held constant for {quoted(table, 80)}.")
            draft = _received(draft, {f"{sex}.swing_per_year": 0 for sex in sexes}, steady)
    return draft


def with_recruit_length(draft: Draft, result: Recruits, table: str) -> Draft:
    if not result.mixture.converged:
        raise InputError("The fit did not converge, so its length of recruits cannot be used.")
    chosen = result.sample.selection
    part = "".join(f", {value}" for value in (chosen.sex, chosen.month, chosen.year) if value)
    note = (
        f"Component {result.position} of {result.components} in a normal mixture fitted to "
        f"{quoted(table, 80)}{part}."
    )
    values = {
        "recruits.length_mm": result.component.mean.estimate,
        "recruits.sd_mm": result.component.sd.estimate,
    }
    return _received(draft, values, Source(origin="estimated", note=note))


def _received(draft: Draft, values: Mapping[str, float], source: Source) -> Draft:
    return draft.with_estimates({key: f"{value:.5g}" for key, value in values.items()}, source)
