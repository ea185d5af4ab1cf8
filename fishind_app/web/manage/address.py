"""A game as the address holds it. The server keeps nothing of it."""

from dataclasses import dataclass, replace
from typing import Self
from urllib.parse import urlencode

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.managing.game import Game, read_game
from fishind_app.web.place import read_query


@dataclass(frozen=True)
class Address:
    game: Game
    is_revealed: bool = False
    rule: str = ""  # a scenario's id
    fault: str = ""  # why the address that was given could not be used

    @classmethod
    def read(cls, fishery: Fishery, search: str | None) -> Self:
        query = read_query(search)
        decisions = query["decisions"].split(",") if query.get("decisions") else []
        try:
            game = read_game(fishery, query.get("game") or "1", query.get("sets"), decisions)
        except InputError as error:
            fault = f"The game in this address cannot be played, so this is a new one. {error}"
            return cls(read_game(fishery), fault=fault)
        return cls(game, query.get("revealed") == "1" and bool(decisions), query.get("rule", ""))

    def playing(self, game: Game) -> Self:
        return replace(self, game=game, is_revealed=False)

    @property
    def search(self) -> str:
        query = {
            "game": self.game.number,
            "sets": self.game.sets,
            "decisions": ",".join(f"{limit:.10g}" for limit in self.game.decisions),
            "revealed": int(self.is_revealed),
            "rule": self.rule,
        }
        return "?" + urlencode({name: value for name, value in query.items() if value}, safe=",")
