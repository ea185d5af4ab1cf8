"""The passwords and the public address, from the environment."""

import ipaddress
import os
import socket
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from fishind_app.errors import InputError

ANALYST, PARTICIPANT = "FISHIND_ANALYST_PASSWORD", "FISHIND_PARTICIPANT_PASSWORD"
URL = "FISHIND_URL"
_SHORTEST_PASSWORD = 10


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


@dataclass(frozen=True)
class Access:
    """With no passwords, nobody signs in, and whoever is at this computer is an analyst."""

    analyst: str = field(default="", repr=False)
    participant: str = field(default="", repr=False)
    origin: str = ""  # of the public address, if there is one
    names: frozenset[str] = frozenset()  # by which it may be reached

    @classmethod
    def for_listening_on(cls, host: str) -> "Access":
        analyst, participant, url = (os.environ.get(n, "") for n in (ANALYST, PARTICIPANT, URL))
        if not analyst and (url or participant or not is_loopback(host)):
            why = f"With {URL if url else PARTICIPANT} set"
            why = why if is_loopback(host) else f"To listen on {host or 'every address'}"
            raise InputError(
                f"{why}, fishind needs passwords, because other people could reach your data. Set "
                f"{ANALYST}, and for a workshop {PARTICIPANT} too."
            )
        for name, password in ((ANALYST, analyst), (PARTICIPANT, participant)):
            if password and len(password.strip()) < _SHORTEST_PASSWORD:
                raise InputError(f"{name} must have at least {_SHORTEST_PASSWORD} characters.")
        if analyst and analyst.strip() == participant.strip():
            raise InputError(f"{ANALYST} and {PARTICIPANT} must differ.")
        origin, own = _origin(url) if url else "", socket.gethostname()
        names = {host, urlsplit(origin).hostname or host}
        names |= set() if is_loopback(host) else {own, f"{own}.local"}
        return cls(analyst.strip(), participant.strip(), origin, frozenset(map(str.lower, names)))

    def answers_to(self, name: str) -> bool:
        """Another site can point a name of its own at this computer, but not a bare address."""
        return is_loopback(name) or name in self.names or bool(self.analyst and _address(name))


def _origin(url: str) -> str:
    """As a browser would send it."""
    try:
        parts = urlsplit(url.strip().lower())
        usual = {"http": 80, "https": 443}[parts.scheme]
        if not parts.hostname or parts.path.strip("/") or parts.query or parts.username:
            raise ValueError
        host = parts.netloc.removesuffix(f":{usual}") if parts.port else parts.netloc
    except (KeyError, ValueError):
        raise InputError(
            f"{URL} must be an address with no path, such as https://fish.example.org."
        ) from None
    return f"{parts.scheme}://{host}"
