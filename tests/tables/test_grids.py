import pytest

from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest


def reading_of(text):
    return suggest(read_sheet(text.encode(), "table.csv"))


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("grid,effective\nA,yes\nB,no", "area spawning_ground"),
        ("lat,lon,Spawning ground\n-13.85,136.95,1", "latitude longitude spawning_ground"),
        ("site,lat,lon\nA,-13.85,136.95\nB,-13.75,136.95", "area latitude longitude"),
        ("grid,species,proportion\nA,x,0.2\nA,y,0.8", "area series species_share"),
        ("grid,Brown,Grooved\nA,0.2,0.8\nB,1,0", "area series species_share"),
        ("grid,inside,a %,b %\nA,1,20,80\nB,0,100,0", "area spawning_ground series species_share"),
    ],
)  # fmt: skip
def test_a_table_of_grids_is_recognised(text, roles):
    reading = reading_of(text)
    assert (reading.kind, reading.roles) == ("grids", roles.split())


@pytest.mark.parametrize(
    "text",
    [
        "site,lat,lon,species,length\nA,-13.8,136.9,x,21\nB,-13.7,136.9,x,25",
        "area,lat,lon,catch\nA,-13.8,136.9,21\nB,-13.7,136.9,25",
        "year,area,lat,lon,flag,catch\n2001,A,-13.8,136.9,y,21\n2001,B,-13.7,136.9,n,25",
        "area,2001,2002\nA,40,60\nB,30,70",
        "area,Brown,Grooved\nA,412,380\nB,120,95",
        "year,area,Brown,Grooved\n2001,A,40,60\n2002,A,30,70",
    ],
)
def test_other_tables_with_places_are_not_taken_for_one(text):
    assert reading_of(text).kind != "grids"
