"""Tables as the catches and sources of a fit."""

from dataclasses import replace

import numpy as np
import pytest

from fishind_app.assessment.fitting.gathering import from_tables, gather
from fishind_app.assessment.fitting.observations import StockData, by_year
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.simulation import planned_index
from fishind_app.tables.kept import Kept
from tests.assessment.fitting.stocks import NO_BIOLOGY
from tests.support import table_from

HISTORY = StockData("", 2000, np.ones((3, 12)))


def gathered(text, kind, basis=NO_BIOLOGY, **reading):
    table = table_from(text, kind=kind, **reading)
    kept = Kept("t", "T", table.records, table.reading, table.report)
    setup = Setup(model="length" if basis.stock else "fox", catches="t" * (kind == "catches"))
    (stock,), cautions = gather(from_tables(basis, [kept], setup, HISTORY), setup)
    return stock, " ".join(cautions)


def test_a_week_is_shared_between_its_months():
    stock, _ = gathered("year,week,catch_kg\n2000,5,90\n2000,6,7\n", "catches")
    assert stock.catch_kg[0, :3] == pytest.approx([30, 67, 0], abs=1e-3)  # January is 4⅓ weeks


@pytest.mark.parametrize("rest", ["catch_kg\n2000,1,9", "catch_kg,cpue\n2000,1,9,2"])
@pytest.mark.parametrize(
    ("first_month", "unit", "is_said"),
    [
        ("Nov", "fishing year", True),
        ("Nov", "calendar year", False),
        ("Jan", "fishing year", False),
    ],
)
def test_how_weeks_were_counted_is_said_where_it_matters(rest, first_month, unit, is_said):
    basis = NO_BIOLOGY.model_copy(update={"first_month": first_month})
    units = {"year": unit, "catch": "kg"}
    _, cautions = gathered(f"year,week,{rest}\n", "catches", basis, units=units)
    assert ("Week 1 is taken to be the first of November" in cautions) == is_said


def test_a_cv_becomes_the_sd_of_the_lognormal_that_has_it():
    text = "year,index,cv\n2000,3,80\n2001,2,80\n2002,4,80\n"
    stock, _ = gathered(text, "index", units={"cv": "%"})
    assert np.sqrt(np.expm1(stock.indices[0].log_se ** 2)) == pytest.approx([0.8] * 3)


@pytest.mark.parametrize("sexes", [("F", "M"), ("Females", "Males"), ("hembra", "macho")])
def test_lengths_keep_their_sex_however_it_is_spelt(spencer, sexes):
    rows = "".join(f"2001,{sex},{mm},20\n" for sex in sexes for mm in (30, 31, 32))
    stock, _ = gathered(f"year,sex,length_mm,count\n{rows}", "lengths", spencer.basis)
    assert stock.samples[0].sex.tolist() == [0, 1]


def test_a_yearly_index_allows_for_the_months_that_were_seen():
    index = planned_index("I", "survey", [2000, 2001], [2, 7])
    index = replace(index, value=np.array([10, 40, 5, 20.0]), log_se=np.array([0.3, 0.4, 0.2, 0.2]))
    yearly = by_year(index.where(np.array([True, True, True, False])))
    assert yearly.value == pytest.approx([20, 10])
    assert yearly.log_se == pytest.approx([0.25, 0.2])
