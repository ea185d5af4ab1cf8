import numpy as np
import plotly.graph_objects as go
import pytest

from fishind_app import api
from fishind_app.figures import evaluation as figures
from fishind_app.figures import reference_points


@pytest.fixture(scope="module")
def run(spencer):
    procedure = api.make_procedure(spencer, "<b>bold</b> & %{x}", vessels=30)
    return api.run_mse(spencer, [procedure], replicates=101)


@pytest.fixture
def shown(run):
    return [(run.outcomes[0], "#0072B2")]


def test_every_figure_is_valid_plotly_with_a_unit_on_its_axis(spencer, run, shown):
    points = api.reference_points(spencer, replicates=20)
    for box in (go.Figure(figures.box_plot(run, key, shown)) for key in run.status_quo.values):
        assert box.layout.xaxis.title.text
    for figure in map(
        go.Figure,
        [
            figures.trajectory(run, "profit", shown),
            figures.effort_by_month(run, shown),
            reference_points.yield_curve(spencer, points),
            reference_points.profit_curve(spencer, points),
            reference_points.monthly_catch_rates(spencer, points.fleet.catch_rates, "survey"),
            reference_points.kobe(points),
        ],
    ):
        assert figure.layout.xaxis.title.text and figure.layout.yaxis.title.text


def test_a_box_shows_the_quantiles_in_its_axis_units(run, shown):
    figure = figures.box_plot(run, "profit", shown)
    box, millions = figure["data"][0], np.sort(run.outcomes[0].values["profit"]) / 1e6
    assert figure["layout"]["xaxis"]["title"]["text"] == "A$ million a year"
    assert box["q1"] + box["median"] + box["q3"] == pytest.approx(millions[[25, 50, 75]], rel=1e-4)
    assert box["upperfence"] == pytest.approx([millions[97:99].mean()], rel=1e-4)


def test_a_trajectory_starts_where_history_ends(run, shown):
    *_, history, future = figures.trajectory(run, "biomass_ratio", shown)["data"]
    assert (history["x"][0], history["x"][-1], future["x"][-1]) == (1969, 2013, 2023)
    assert (future["x"][0], future["y"][0]) == (2013, history["y"][-1])
    assert "assumed" in history["name"]


def test_a_name_is_not_read_as_markup(run, shown):
    labels = figures.box_plot(run, "effort", shown)["layout"]["yaxis"]["ticktext"]
    assert labels == ["&lt;b&gt;bold&lt;/b&gt; &amp; %{x}"]
