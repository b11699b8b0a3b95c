"""A client of the play service, over its HTTP routes."""

import json
import ssl
from collections.abc import Iterator
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from ._ludus import State


class ServiceError(RuntimeError):
    """The gateway refused a call. `status` is the HTTP status."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def _position(state: State) -> dict[str, Any]:
    return {"game": state.game.name, "start": state.start, "moves": state.moves}


class Client:
    """Calls a gateway. `certificate` names the file to trust if it has its own keys.

    Keyword arguments of a call are the request's other fields, such as `visits` or `player`.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8080",
        token: str | None = None,
        certificate: str | None = None,
        timeout: float = 60,
    ) -> None:
        if not url.startswith(("http://", "https://")):
            raise ValueError(f"{url!r} must start with http:// or https://")
        self._url, self._timeout = url.rstrip("/"), timeout
        self._headers = {"Content-Type": "application/json"}
        if token:
            self._headers["Authorization"] = f"Bearer {token}"
        self._context = ssl.create_default_context(cafile=certificate) if certificate else None

    def stream(self, call: str, **request: Any) -> Iterator[Any]:
        """Makes any call, and yields each message of its answer."""
        sent = Request(f"{self._url}/v1/{call}", json.dumps(request).encode(), self._headers)
        try:
            with urlopen(sent, timeout=self._timeout, context=self._context) as answer:
                yield from (json.loads(line) for line in answer if line.strip())
        except HTTPError as refusal:
            with refusal:
                text = refusal.read().decode(errors="replace")
            message = json.loads(text).get("message", text) if text.startswith("{") else text
            raise ServiceError(refusal.code, message) from None

    def call(self, call: str, **request: Any) -> Any:
        """Makes any call, and returns its last message."""
        return list(self.stream(call, **request))[-1]

    def models(self) -> Any:
        """The models that are being served."""
        return self.call("ListModels")["models"]

    def choose_move(self, state: State, **options: Any) -> Any:
        """The answer has the `move`, its `value` and the `candidates`."""
        return self.call("ChooseMove", position=_position(state), **options)

    def analyze(self, state: State, **options: Any) -> Iterator[Any]:
        """Yields ever deeper analyses."""
        return self.stream("Analyze", position=_position(state), **options)
