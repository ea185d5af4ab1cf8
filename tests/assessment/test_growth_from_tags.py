import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import curve_fit

from fishind_app.assessment import dynamics
from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.matrices import Layout, monthly_matrices
from fishind_app.assessment.growth.seasons import MONTH_EDGES, model_days
from fishind_app.assessment.growth.simulation import UNITS, simulate_tags
from fishind_app.assessment.growth.study import estimate_growth
from fishind_app.assessment.growth.tags import as_tags, screened
from fishind_app.engine.growth import transitions
from fishind_app.errors import InputError

# The swing exceeds the mean, so growth stops in winter.
PRAWN = Curve(45.9, 0.887, 1.208, 69)
STEADY = Curve(57.1, 0.79)


def study_of(records, form="fabens", **options):
    return estimate_growth(as_tags(records, UNITS), form, **options)


def said(study):
    return " ".join(study.warnings)


def test_the_rate_is_the_integral_of_k_floored_month_by_month():
    def k(day):
        return (0.887 + 1.208 * np.cos(2 * np.pi * (day - 69) / 365)) / 365

    edges = np.concatenate([MONTH_EDGES[:-1] + 365 * year for year in range(-1, 4)])
    spans = np.array([(3, 20), (31, 59), (20.5, 200), (230, 260), (190, 900.25), (-40, 10)])
    expected = []
    for start, end in spans:
        cuts = [start, *edges[(edges > start) & (edges < end)], end]
        expected.append(sum(max(quad(k, *cuts[i : i + 2])[0], 0) for i in range(len(cuts) - 1)))
    assert PRAWN.rate(*spans.T) == pytest.approx(expected)


def test_a_leap_day_does_not_shift_the_seasons():
    days = model_days(pd.Series(pd.to_datetime(["2023-03-01", "2024-02-29", "2024-03-01"])))
    assert (days % 365).tolist() == pytest.approx([59, 31 + 28 * 28 / 29, 59])


def test_animals_grown_by_the_engine_give_back_its_parameters(spencer):
    lengths, male = dynamics.class_lengths_mm(spencer.stock), spencer.stock.male.growth
    months = transitions(lengths, 45.9, dynamics.monthly_rates(spencer.months, male), None)
    rows = []
    for first, steps, start in np.random.default_rng(2).integers((0, 1, 15), (12, 15, 35), (80, 3)):
        numbers = np.eye(len(lengths))[start]
        for step in range(first, first + steps):
            numbers = months[step % 12] @ numbers
        released = pd.Timestamp(f"1 {spencer.months[first]} 2018")
        recaptured = released + pd.DateOffset(months=int(steps))
        rows.append((released, recaptured, lengths[start], lengths @ numbers))
    columns = ["release_date", "recapture_date", "release_length", "recapture_length"]
    fit = study_of(pd.DataFrame(rows, columns=columns), "seasonal").groups[0].fit
    expected = [45.9, 365 * male.k_per_day, 365 * male.amplitude_per_day, male.peak_day]
    assert list(vars(fit.curve).values()) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("truth", [PRAWN, Curve(310, 0.4, 0.25, 363)])
def test_seasonal_intervals_hold_the_truth(truth):
    misses = []
    for seed in range(6):
        (group,) = study_of(simulate_tags({"F": truth}, 250, 0.8, seed), "best").groups
        assert group.fit.form == "seasonal" and group.comparison.aic_gain > 20
        for name, found in group.fit.parameters.items():
            error = found.estimate - getattr(truth, name)
            error = (error + 182.5) % 365 - 182.5 if name == "peak_day" else error
            misses.append(error / found.se)
    assert np.abs(misses).max() < 3.5 and 0.6 < np.std(misses) < 1.4


def test_each_sex_has_its_own_curve_and_form():
    records = simulate_tags({"f": STEADY, "Male": PRAWN}, 200, 0.5)
    records.loc[:6, "sex"] = None
    study = study_of(records, "best")
    assert [(g.sex, g.fit.form) for g in study.groups] == [
        ("female", "fabens"),
        ("male", "seasonal"),
    ]
    assert [g.fit.curve.max_length for g in study.groups] == pytest.approx([57.1, 45.9], rel=0.02)
    assert study.tags.dropped == {"sex is not known": 7}
    assert len(study_of(records, by_sex=False).groups[0].fit.tags) == 400
    assert "Males: growth differs with the season" in said(study_of(records))


def test_screening_counts_what_it_drops_and_keeps_small_losses():
    records = pd.DataFrame(
        {
            "liberty": [29, 30, 100, 100, 100, 0, 50],
            "release_length": [3.0, 3.0, 3.3, 3.3, 3.3, 3.0, 3.0],
            "recapture_length": [3.1, 3.1, 3.1, 3.2, 2.5, 3.0, 0],
        }
    )
    units = {"liberty": "days", "release_length": "cm", "recapture_length": "cm"}
    tags = screened(as_tags(records, units), 30, 2)
    assert tags.frame["increment"].tolist() == pytest.approx([1, -1])
    assert list(tags.dropped.values()) == [1, 1, 1, 2]
    with pytest.raises(InputError, match=r"2 can be used.*shrank by 2 mm or more: 2"):
        estimate_growth(tags)


def test_whole_years_at_liberty_show_no_season():
    records = simulate_tags({"F": STEADY}, 60, 0.5)
    days = 365 * (1 + records.index % 2) + records.index % 9 - 4
    records["recapture_date"] = records["release_date"] + pd.to_timedelta(days, "D")
    records["recapture_length"] = 57 - (57 - records["release_length"]) * np.exp(-days / 500)
    study = study_of(records, "seasonal")
    assert study.groups[0].fit.curve.k_per_year == pytest.approx(365 / 500, rel=0.01)
    assert study.groups[0].seasonal is None and "whole number of years" in said(study)


def test_growth_that_does_not_slow_is_not_passed_off_as_a_curve():
    records = simulate_tags({"F": STEADY}, 20, 0.5)
    records["recapture_length"] = records["release_length"] * 1.2
    records["recapture_date"] = records["release_date"] + pd.Timedelta(days=200)
    study = study_of(records)
    assert all(words in said(study) for words in ("only 20", "not converge", "far beyond"))
    with pytest.raises(InputError, match="did not converge"):
        monthly_matrices(study, Layout())


def test_matrices_follow_the_curve_and_take_no_spread_from_the_residuals():
    study = study_of(simulate_tags({"M": PRAWN}, 300, 2), "seasonal")
    curve, matrices = study.groups[0].fit.curve, monthly_matrices(study, Layout(1, 1, 75))
    months, lengths = matrices.by_sex["male"], matrices.lengths
    assert months.sum(axis=1) == pytest.approx(1) and not np.triu(months, 1).any()
    assert np.count_nonzero(months, axis=1).max() == 2
    march = curve.increment(np.array([20.0]), np.array([59.0]), np.array([90.0]))
    assert lengths @ months[2, :, 19] == pytest.approx(20 + march[0])
    assert "the matrices add" in monthly_matrices(study, Layout(1, 1, 75, 2)).warnings[0]


@pytest.mark.parametrize("form", ["fabens", "seasonal"])
def test_errors_intervals_and_aic_are_those_of_scipys_least_squares(form):
    fit = study_of(simulate_tags({"M": PRAWN}, 80, 0.8), form).groups[0].fit
    length, grew, years, day = fit.tags[["length", "increment", "years", "start_day"]].T.to_numpy()

    def increment(_, *parameters):
        return Curve(*parameters).increment(length, day, day + 365 * years)

    found = list(fit.parameters.values())
    best, covariance = curve_fit(increment, None, grew, [one.estimate for one in found])
    se, freedom = np.sqrt(np.diag(covariance)), 80 - len(best)
    assert [one.se for one in found] == pytest.approx(se, rel=0.01)
    reach = stats.t.ppf(0.975, freedom) * se
    assert np.log(found[0].upper / best[0]) == pytest.approx(reach[0] / best[0], rel=0.01)
    errors = grew - increment(None, *best)
    assert fit.residual_sd == pytest.approx(np.sqrt(errors @ errors / freedom))
    nll = -stats.norm.logpdf(errors, 0, np.sqrt(np.mean(errors**2))).sum()
    assert fit.aic == pytest.approx(2 * nll + 2 * (len(best) + 1))


def test_the_f_test_for_a_season_has_its_closed_form():
    """With two more parameters, p is the ratio of the sums of squares to half the freedom."""
    (group,) = study_of(simulate_tags({"F": STEADY}, 60, 0.8), "best").groups
    ratio = group.seasonal.sum_of_squares / group.fabens.sum_of_squares
    assert group.comparison.p_value == pytest.approx(ratio ** ((60 - 4) / 2))


def test_the_day_of_release_is_counted_back_from_the_recapture():
    records = simulate_tags({"F": STEADY}, 20, 0.8)
    liberty = (records["recapture_date"] - records["release_date"]).dt.days
    undated = records.drop(columns="release_date").assign(liberty=liberty)
    days = [as_tags(r, UNITS | {"liberty": "days"}).frame["start_day"] for r in (records, undated)]
    assert days[1].tolist() == pytest.approx(days[0].tolist(), abs=1.5)
