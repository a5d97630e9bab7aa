"""A server that Lossbook starts answers programs and its own pages, and no other site's."""

from urllib.parse import urlsplit
from uuid import uuid4

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from lossbook.flows.server_process import _is_allowed, _users_origins

pytestmark = pytest.mark.xdist_group("prefect")

# Only ever the text of a header: every request goes to the suite's own server.
OTHER = "https://other.example"


def send(server, method, path, headers, **more):
    return httpx.request(method, f"{server}{path}", headers=headers, trust_env=False, **more)


@pytest.mark.parametrize("origin", [OTHER, "null", "http://127.0.0.1:1"])
def test_a_post_that_needs_no_preflight_changes_nothing(server, origin):
    name = uuid4().hex
    posted = send(server, "POST", "/flows/", {"Origin": origin}, content=f'{{"name": "{name}"}}')
    assert (posted.status_code, "access-control-allow-origin" in posted.headers) == (403, False)
    assert send(server, "GET", f"/flows/name/{name}", {}).status_code == 404


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("GET", {}, 200),
        ("GET", {"Origin": "http://127.0.0.1:{port}", "Sec-Fetch-Site": "same-origin"}, 200),
        ("GET", {"Origin": "http://localhost:8000", "Host": "localhost:8000"}, 200),  # A tunnel.
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),  # A link.
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, 403),
        ("GET", {"Origin": OTHER}, 403),
        ("GET", {"Host": "other.example:{port}"}, 403),
        ("OPTIONS", {"Origin": OTHER, "Access-Control-Request-Method": "POST"}, 403),
    ],
)
def test_who_is_answered(server, method, headers, status):
    headers = {name: text.format(port=urlsplit(server).port) for name, text in headers.items()}
    answer = send(server, method, "/health", headers)
    assert answer.status_code == status
    assert answer.headers.get("access-control-allow-origin") != "*"


@pytest.mark.parametrize("path", ["/events/in", "/events/out", "/logs/out"])
def test_only_its_own_origin_opens_a_websocket(server, path):
    address, options = (
        server.replace("http", "ws", 1) + path,
        {"subprotocols": ["prefect"], "proxy": None},
    )
    with connect(address, origin=server.removesuffix("/api"), **options) as opened:
        assert opened.response.status_code == 101
    with pytest.raises(InvalidStatus, match="403"):
        connect(address, origin=OTHER, **options)


@pytest.mark.parametrize(
    ("name", "value", "allowed"),
    [
        ("PREFECT_LOGGING_LEVEL", "INFO", [False, False, False]),
        (
            "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS",
            f"{OTHER}, https://b.example",
            [True, True, False],
        ),
        ("PREFECT_SERVER_CORS_ALLOWED_ORIGINS", "*", [True, True, True]),
    ],
)
def test_the_users_own_setting_wins(monkeypatch, name, value, allowed):
    from prefect.settings import Settings

    monkeypatch.setenv(name, value)
    monkeypatch.setattr("prefect.settings.get_current_settings", Settings)
    requests = [
        {"host": "127.0.0.1:4200", "origin": OTHER},
        {"host": "other.example", "origin": OTHER},  # Behind a proxy.
        {"host": "127.0.0.1:4200", "origin": "https://c.example"},
    ]
    assert [_is_allowed(headers, _users_origins()) for headers in requests] == allowed
