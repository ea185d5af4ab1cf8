"""The memory that a run will take, estimated from its description alone.

The coefficients are bytes for one replicate. They are rounded up from the peaks that tracemalloc
finds for each kind of model.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fishind_app.environment import MB, Limit
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.ages import Ages
from fishind_app.fishery.operating.length_age import LengthsAndAges
from fishind_app.fishery.operating.travelling import Travelling
from fishind_app.mse.blocks import BLOCK
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import Procedure

_MOST_FITTED_CLASSES = 200  # of a fitted model by age


@dataclass(frozen=True)
class Memory:
    """In bytes."""

    futures: int  # held while the run goes on
    results: int
    thread: int  # for each that is working on a block

    @property
    def least(self) -> int:
        """Results are held twice while they are joined, and while they are stored."""
        return self.futures + 2 * self.results + self.thread


def memory_of(fishery: Fishery, procedures: Sequence[Procedure], settings: Settings) -> Memory:
    regions, years, past = len(fishery.regions) or 1, settings.years, len(fishery.history.years)
    classes, stated = _classes(fishery), fishery.operating_model
    futures = 16 * classes + 80 * past + 128 * years + 1500 * regions + 1000
    working = 80 * classes + 64 * past + (256 + 64 * regions) * years + 3000 * regions
    futures += 96 * regions * years * any(p.close_below for p in procedures)
    if any(p.rule for p in procedures):  # what is observed, with its errors
        futures += 48 * regions * (past + years)
        if isinstance(stated, Ages):  # and the fish that are aged
            futures += 8 * classes * (11 if fishery.regions else 34) + 800 * (years + 10)
            working += 20_000
    if isinstance(stated, Ages):  # animals are followed from each region to each other
        working += 4 * classes * regions
    results = (len(procedures) + 1) * (128 * years + 128 * regions + 400) + 64 * past
    count = settings.replicates
    return Memory(futures * count, results * count, working * min(count, BLOCK))


def check_size(
    fishery: Fishery,
    procedures: Sequence[Procedure],
    settings: Settings,
    worlds: int = 1,
    held: int = 0,
) -> None:
    """`held` is the bytes that are kept meanwhile from the other operating models."""
    needed, limit = memory_of(fishery, procedures, settings).least + held, Limit.RUN_MB.read()
    if needed > limit * MB:
        counts = {
            "operating model": worlds if worlds > 1 else None,
            "procedure": len(procedures),
            "replicate": settings.replicates,
            "year": settings.years,
        }
        size = " × ".join(f"{n:,} {what}{'s' * (n > 1)}" for what, n in counts.items() if n)
        raise InputError(
            f"{size} would take about {-(-needed // MB):,} MB of memory with this fishery’s "
            f"model, which is more than the limit of {limit:,} MB. Lower one of them, or raise "
            f"{Limit.RUN_MB.variable}."
        )


def threads_for(
    fishery: Fishery, procedures: Sequence[Procedure], settings: Settings, threads: int | None
) -> int:
    """As many as are wanted, or else as the limit has room for."""
    memory = memory_of(fishery, procedures, settings)
    room = 1 + max(0, Limit.RUN_MB.read() * MB - memory.least) // memory.thread
    return min(threads or Limit.THREADS.read(), room)


def _classes(fishery: Fishery) -> int:
    """The numbers that make up one replicate's stock."""
    stated = fishery.operating_model
    if isinstance(stated, Ages):
        return len(stated.species) * (stated.max_age + 1) * (len(stated.regions) or 1)
    if isinstance(stated, LengthsAndAges):
        return 2 * stated.lengths.count * (stated.max_age + 1)
    if isinstance(stated, Travelling):
        return 2 * stated.lengths.count * len(stated.regions)
    stock = fishery.fit.basis.stock if fishery.fit else fishery.stock
    return max(2 * stock.lengths.count if stock else 1, _MOST_FITTED_CLASSES * bool(fishery.fit))
