"""A run in pieces that other machines can compute, and that join to give `run_mse`'s result."""

import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from fishind_app.assessment.randomness import Draws
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.blocks import blocks_of, joined, thread_pool
from fishind_app.mse.conditioning import depletion_missed
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.outcome import Evaluation, Settings
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.projection import project
from fishind_app.mse.run import evaluation_of, outcome_of, with_status_quo
from fishind_app.mse.size import threads_for
from fishind_app.mse.world import World


@dataclass(frozen=True)
class Part:
    """What a piece gives."""

    history: dict[str, Array]
    series: list[dict[str, Array]]  # by procedure
    unmet: str | None

    def as_bytes(self) -> bytes:
        """A zip file of plain arrays: it has checksums, and no pickle."""
        tables = [self.history, *self.series]
        index = json.dumps({"unmet": self.unmet, "names": [list(table) for table in tables]})
        arrays: list[Any] = [values for table in tables for values in table.values()]
        np.savez(file := io.BytesIO(), *arrays, index=np.array(index), allow_pickle=False)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        with np.load(io.BytesIO(content), allow_pickle=False) as file:
            index = json.loads(str(file["index"]))
            arrays = iter([file[f"arr_{n}"] for n in range(len(file) - 1)])
        history, *series = ({name: next(arrays) for name in names} for names in index["names"])
        return cls(history, series, index["unmet"])


@dataclass(frozen=True)
class Piece:
    """Some procedures, in one operating model and one block of replicates."""

    fishery: Fishery
    procedures: Sequence[Procedure]
    world: World
    years: int
    draws: Draws

    def compute(self, threads: int | None = None) -> Part:
        size = Settings(replicates=len(self.draws.replicates), years=self.years)
        with thread_pool(threads_for(self.fishery, self.procedures, size, threads)) as pool:
            futures = draw_futures(self.fishery, self.draws, self.years, world=self.world)
            series = list(pool.map(partial(project, futures), self.procedures))
            unmet = None
            if self.draws.replicates.start == 0:
                unmet = depletion_missed(self.world, self.fishery, self.draws, futures.past)
        return Part(futures.past.series, series, unmet)

    def as_json(self) -> str:
        content = {
            "fishery": self.fishery.model_dump(mode="json"),
            "procedures": [procedure.model_dump(mode="json") for procedure in self.procedures],
            "world": self.world.model_dump(mode="json"),
            "years": self.years,
            "seed": self.draws.seed,
            "replicates": [self.draws.replicates.start, self.draws.replicates.stop],
        }
        return json.dumps(content)

    @classmethod
    def from_json(cls, text: str) -> Self:
        content = json.loads(text)
        piece = cls(
            Fishery.parse(content["fishery"], "The fishery"),
            [Procedure.parse(procedure, "A procedure") for procedure in content["procedures"]],
            World.parse(content["world"], "The operating model"),
            content["years"],
            Draws(content["seed"], range(*content["replicates"])),
        )
        if json.loads(piece.as_json()) != content:
            raise ValueError("A piece was changed by being read.")
        return piece


@dataclass(frozen=True)
class Split:
    """One run. It is cut by procedure only if its blocks make fewer than `least_pieces`, since
    each group of procedures has to draw the futures again.
    """

    fishery: Fishery
    procedures: Sequence[Procedure]
    settings: Settings
    world: World
    least_pieces: int = 1

    def pieces(self) -> list[Piece]:
        """By group of procedures, and then by block."""
        listed = with_status_quo(self.fishery, self.procedures)
        distinct, blocks = list({p.strategy: p for p in listed}.values()), blocks_of(self.settings)
        groups = min(len(distinct), -(-self.least_pieces // len(blocks)))
        return [
            Piece(self.fishery, distinct[group::groups], self.world, self.settings.years, draws)
            for group in range(groups)
            for draws in blocks
        ]

    def evaluation(self, parts: Iterable[Part]) -> Evaluation:
        """It takes from `parts` one for each of its pieces, in their order, and no more."""
        count, coming, series = len(blocks_of(self.settings)), iter(parts), {}
        for piece in self.pieces()[::count]:
            blocks = [next(coming) for _ in range(count)]
            for n, procedure in enumerate(piece.procedures):
                series[procedure.strategy] = joined([block.series[n] for block in blocks])
        listed = with_status_quo(self.fishery, self.procedures)
        outcomes = [outcome_of(self.fishery, p, series[p.strategy]) for p in listed]
        history = joined([block.history for block in blocks])
        return evaluation_of(
            self.fishery, self.settings, self.world, history, blocks[0].unmet, outcomes
        )
