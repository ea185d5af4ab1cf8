"""From catches, the sources on offer and a set-up, to what is fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.assessment.fitting.examples import Provenance
from fishind_app.assessment.fitting.observations import (
    LEAST_INDEX_VALUES,
    Index,
    Samples,
    StockData,
    by_year,
)
from fishind_app.assessment.fitting.offers import Offer, offers_of
from fishind_app.assessment.fitting.problem import Problem, make_problem
from fishind_app.assessment.fitting.setup import Setup, Use
from fishind_app.assessment.fitting.tabled import catches_of
from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.fishery import Origin
from fishind_app.fishery.fitted import ModelName
from fishind_app.tables.kept import Kept
from fishind_app.units import quoted, spans

FITTED_KINDS = ("index", "catches", "lengths", "grades", "ages")


@dataclass(frozen=True)
class Materials:
    """All that could be fitted."""

    basis: Basis
    catches: tuple[StockData, ...]
    offers: tuple[Offer, ...]
    catch_origin: Origin = "uploaded"
    cautions: tuple[str, ...] = ()
    example: Provenance | None = None

    @property
    def is_simulated(self) -> bool:
        return self.example is not None and self.example.origin == "simulated"

    def offered_to(self, model: ModelName) -> list[Offer]:
        if STRUCTURES[model].needs_biology and not self.basis.stock:
            return []
        return [o for o in self.offers if o.kind in ("index", *STRUCTURES[model].fits)]


def from_tables(
    basis: Basis, tables: Sequence[Kept], setup: Setup, history: StockData | None
) -> Materials:
    cautions: list[str] = []
    others: list[str] = []
    if setup.catches:
        table = next((table for table in tables if table.id == setup.catches), None)
        if table is None:
            raise InputError("The table of catches has been deleted. Choose other catches.")
        pairs = [catches_of(table, basis, part) for part in dict.fromkeys(setup.stocks or [None])]
        catches = [stock for stock, _ in pairs]
        cautions = list(dict.fromkeys(doubt for _, doubts in pairs for doubt in doubts))
        others = [p for p in table.parts.unique() if p not in setup.stocks] if setup.stocks else []
    elif history is None:
        raise InputError(
            "There are no catches yet. Upload them on the Data page, or type them on the Fishery "
            "page."
        )
    else:
        catches = [history]

    names = [stock.name for stock in catches]
    by_table = {
        table.id: list(offers_of(table, basis, names, others))
        for table in tables
        if table.reading.kind in FITTED_KINDS
    }
    # One fleet's records must not count twice: as the latest index made of them, or else raw.
    indices = [t for t in tables if t.reading.kind == "index" and by_table[t.id]]
    superseded = [t.id for t in indices if t.made_here][:-1]
    if any(offer.measures == "fleet" for t in indices for offer in by_table[t.id]):
        superseded += [t.id for t in tables if t.reading.kind == "catches"]
    offers: list[Offer] = []
    for id_, found in by_table.items():
        for offer in found:
            namesakes = sum(other.name.startswith(offer.name) for other in offers)
            is_taken = any(other.name == offer.name for other in offers)
            name = f"{offer.name} ({namesakes + 1})" if is_taken else offer.name
            offers.append(replace(offer, name=name, on=offer.on and id_ not in superseded))
    used = {offer.key for offer in offers if is_on(offer, setup)}
    cautions += _aged_twice(
        [t for t in tables if any(o.key in used for o in by_table.get(t.id, ()))]
    )
    return Materials(basis, tuple(catches), tuple(offers), cautions=tuple(cautions))


def _aged_twice(used: Sequence[Kept]) -> list[str]:
    aged = [table for table in used if table.reading.kind == "ages"]
    return [
        f"{quoted(table.title, 80)} was made by an age–length key. If its fish are in another "
        "table of ages too, they count twice: switch that one off."
        for table in aged
        if table.made_here and len(aged) > 1
    ]


def ready_made(source: Index | Samples, stock: str = "") -> Offer:
    kind = source.kind if isinstance(source, Samples) else "index"
    return Offer(source.key, source.name, kind, source.measures, lambda _: (source, []), stock)


def is_on(offer: Offer, setup: Setup) -> bool:
    chosen = setup.sources.get(offer.key, Use()).on
    return offer.on if chosen is None else chosen


def gather(materials: Materials, setup: Setup) -> tuple[list[StockData], list[str]]:
    """The stocks with their sources, and what was left out or assumed in making those."""
    stocks, cautions = [], list(materials.cautions)
    for stock in materials.catches:
        sources = [
            source
            for offer in materials.offered_to(setup.model)
            if offer.stock == stock.name and is_on(offer, setup)
            if (source := _source(offer, setup, stock, cautions))
        ]
        indices = tuple(source for source in sources if isinstance(source, Index))
        samples = tuple(source for source in sources if isinstance(source, Samples))
        stocks.append(replace(stock, indices=indices, samples=samples))
    return stocks, cautions


def prepared(materials: Materials, setup: Setup) -> Problem:
    stocks, cautions = gather(materials, setup)
    return replace(
        make_problem(setup, materials.basis, stocks), cautions=tuple(dict.fromkeys(cautions))
    )


def stocks_so_far(materials: Materials, setup: Setup) -> list[StockData]:
    """For listing the parameters, which a source that cannot be read yet must not hide."""
    try:
        return gather(materials, setup)[0]
    except InputError:
        return list(materials.catches)


def _source(
    offer: Offer, setup: Setup, stock: StockData, cautions: list[str]
) -> Index | Samples | None:
    use = setup.sources.get(offer.key, Use())
    source, doubts = offer.make(use)
    cautions += doubts
    name, within = quoted(offer.name, 120), np.isin(source.year, stock.years)
    if outside := sorted({*source.year[~within].tolist()}):
        cautions.append(f"{name} is left out for {spans(outside)}, outside the years of catches.")
    source = replace(
        source.where(within),
        name=offer.name,
        weight=use.weight,
        measures=use.measures or offer.measures,
    )
    if isinstance(source, Samples):
        most = np.minimum(source.most_size, use.most_size or np.inf)
        one_size = source.one_size if use.one_size is None else use.one_size
        return replace(source, most_size=most, one_size=one_size) if len(most) else None
    source = (
        by_year(source, stock.catch_kg.sum(axis=0)) if STRUCTURES[setup.model].is_annual else source
    )
    if len(source.year) < LEAST_INDEX_VALUES:
        cautions.append(f"{name} is left out: it has fewer than {LEAST_INDEX_VALUES} values.")
        return None
    return replace(source, least_sd=use.least_sd)


LACKS_BIOLOGY = "the biology on the Fishery page is unfinished, and fuller models need it"


def suggested_model(materials: Materials) -> tuple[ModelName, str]:
    """The fullest model that the data can support, and why."""
    on = [offer for offer in materials.offers if offer.on]
    kinds, has_biology = {offer.kind for offer in on}, materials.basis.stock is not None
    if "ages" in kinds:
        return "age", "there are age samples"
    if has_biology and kinds & {"lengths", "grades"}:
        return "length", "there are lengths or size grades, and the biology is known"
    by_month = any((offer.make(Use())[0].month >= 0).any() for offer in on if offer.kind == "index")
    if by_month and has_biology:
        return "delay-difference", "there is an index by month, and the biology is known"
    if by_month or kinds - {"index"}:
        return "schaefer", LACKS_BIOLOGY
    return "schaefer", "there are only catches and a yearly index"
