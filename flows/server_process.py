"""Prefect's server on loopback, as a script: `server_process.py PORT`.

It prints its port once it answers, and ends when its standard input closes, so that it never
outlives the command that started it. It imports nothing of Lossbook's, so that it starts sooner.
"""

import gc
import os
import socket
import sys
import threading
import time
from collections.abc import Collection, Mapping
from typing import Any
from urllib.parse import urlsplit

_LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
_REFUSAL = (
    b"This server answers only its own pages. To allow another origin, list it in "
    b"PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS.\n"
)


def main(port: int) -> None:
    listener = socket.create_server(("127.0.0.1", port))
    stop = threading.Event()
    threading.Thread(target=_stop_with_parent, args=(stop,), daemon=True).start()
    gc.disable()  # Starting up makes millions of objects, and frees none.

    import uvicorn
    from filelock import FileLock
    from prefect.settings import get_current_settings

    server = uvicorn.Server(uvicorn.Config(_app(listener.getsockname()[1]), log_level="error"))
    gc.freeze()
    gc.enable()
    home = get_current_settings().home
    home.mkdir(parents=True, exist_ok=True)
    serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
    # Two servers that migrate one database at the same time break it.
    with FileLock(home / "lossbook-start.lock"):
        serving.start()
        while not server.started:
            serving.join(0.02)
            if not serving.is_alive():
                sys.exit(1)
    print(listener.getsockname()[1], flush=True)
    while serving.is_alive() and not stop.wait(0.5):
        pass
    server.should_exit = True
    serving.join(5)
    os._exit(0)


def _app(port: int) -> Any:
    """Prefect allows any origin by default, and checks none for a plain POST or a websocket.

    Whoever reaches its API can have a served deployment run, so all others are refused here.
    """
    from prefect.server.api.server import create_app
    from prefect.settings import PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS, temporary_settings
    from starlette.responses import Response

    listed = _users_origins()
    origins = ",".join(listed or [f"http://127.0.0.1:{port}"])
    with temporary_settings({PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS: origins}):
        prefect = create_app(final=True)

    async def app(scope: Any, receive: Any, send: Any) -> None:
        headers = {k.decode("latin-1"): v.decode("latin-1") for k, v in scope.get("headers", ())}
        if scope["type"] == "lifespan" or _is_allowed(headers, listed):
            await prefect(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # Before the handshake, this is a 403.
        else:
            await Response(_REFUSAL, 403, media_type="text/plain")(scope, receive, send)

    return app


def _users_origins() -> list[str]:
    """Those that are set in the environment, a Prefect profile or one of its settings files."""
    from prefect.settings import get_current_settings

    api = get_current_settings().server.api
    given = api.cors_allowed_origins if "cors_allowed_origins" in api.model_fields_set else ""
    return [origin.strip() for origin in given.split(",") if origin.strip()]


def _is_allowed(headers: Mapping[str, str], listed: Collection[str]) -> bool:
    """Whether a request comes from a program, from the server's own pages or from a listed site."""
    if "*" in listed:
        return True
    # A site that points its own name at this machine would have the same origin as the server.
    host = headers.get("host", "").lower()
    is_loopback = host in _LOOPBACK or host.rpartition(":")[0] in _LOOPBACK
    if not is_loopback and host not in (urlsplit(origin).netloc for origin in listed):
        return False
    if "origin" in headers:
        return headers["origin"] in (f"http://{host}", *listed)
    # A browser gives no origin for an image, a script, a frame or a link. Only the link may pass.
    is_foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
    return not is_foreign or headers.get("sec-fetch-dest") == "document"


def _stop_with_parent(stop: threading.Event) -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    stop.set()
    time.sleep(120)
    os._exit(1)


if __name__ == "__main__":
    main(int(sys.argv[1]))
