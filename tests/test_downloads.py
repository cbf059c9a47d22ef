"""Downloading, against a server on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from typer.testing import CliRunner

from fewquake import InputError
from fewquake.app.cli import cli_app
from fewquake.data import downloads

FILES = {"a.txt": b"first", "deep/b.txt": b"second"}


@pytest.fixture
def server(monkeypatch, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            body = server.files.get(self.path[1:])
            self.send_response(200 if body else 404)
            self.end_headers()
            self.wfile.write(body or b"")

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.files, server.requests = dict(FILES), []
    registry = {
        path: (hashlib.sha256(body).hexdigest(), f"http://127.0.0.1:{server.server_port}/{path}")
        for path, body in FILES.items()
    }
    monkeypatch.setattr(downloads, "_registry", lambda name: registry)
    monkeypatch.delenv("FEWQUAKE_DATA", raising=False)
    monkeypatch.setenv("FEWQUAKE_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_only_missing_or_damaged_files_are_downloaded(server):
    folder = downloads.fetch_dataset("toy")
    downloads.fetch_dataset("toy")
    assert len(server.requests) == 2
    (folder / "a.txt").write_text("damaged")
    downloads.fetch_dataset("toy")
    assert server.requests[2:] == ["/a.txt"]
    assert {path: (folder / path).read_bytes() for path in FILES} == FILES


def test_the_command_fills_the_cache_with_every_set(server, tmp_path):
    for n_requests in (2 * len(downloads.DATASETS), 0):
        server.requests.clear()
        said = CliRunner().invoke(cli_app, ["data", "fetch"], catch_exceptions=False).output
        assert len(server.requests) == n_requests
        assert all(f"ready in {tmp_path / name}" in said for name in downloads.DATASETS)


@pytest.mark.parametrize(
    ("body", "message"), [(b"altered", "checksum"), (None, "Could not download")]
)
def test_a_bad_download_is_not_kept(server, tmp_path, body, message):
    server.files["a.txt"] = body
    with pytest.raises(InputError, match=message):
        downloads.fetch_dataset("toy")
    assert not (tmp_path / "toy/a.txt").exists()


def test_a_given_folder_is_verified_and_never_written(server, tmp_path, monkeypatch):
    folder = downloads.fetch_dataset("toy")
    monkeypatch.setenv("FEWQUAKE_DATA", str(tmp_path))
    (folder / "a.txt").write_text("damaged")
    with pytest.raises(InputError, match="published checksum"):
        downloads.fetch_dataset("toy")
    assert (folder / "a.txt").read_text() == "damaged" and len(server.requests) == 2


@pytest.mark.parametrize("name", downloads.DATASETS)
def test_the_registry_matches_the_real_files(name, real_data):
    listing = downloads.fetch_dataset(name) / "files.tsv"
    if not listing.exists():
        pytest.skip("this copy of the data has no list of addresses")
    rows = [line.split("\t") for line in listing.read_text().splitlines()[1:]]
    assert downloads._registry(name) == {path: (checksum, url) for path, checksum, url in rows}
