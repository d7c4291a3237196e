"""Real OSRM and Valhalla servers, and a stand-in for what cannot run here. All listen on 127.0.0.1 only."""

import json
import socket
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest

from pctsp.streets.routers.graph import configuration
from tests.waiting import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _running(command, port, folder):
    def listening():
        assert process.poll() is None, (folder / "log.txt").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with (
        (folder / "log.txt").open("w") as log,
        subprocess.Popen(command, stdout=log, stderr=log, cwd=folder) as process,
    ):
        try:
            eventually(listening)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def osrm_server(extract, folder, profile, most_places=100):
    """A context that gives the address. `profile` is car, bicycle or foot."""
    package = Path(
        pytest.importorskip("osrm", reason="an OSRM server needs Python 3.12 or later on Linux").__file__
    ).parent
    (folder / "map.osm.pbf").write_bytes(Path(extract).read_bytes())
    for program, *arguments in (
        ("extract", "--profile", package / f"share/profiles/{profile}.lua", "--small-component-size=20", "map.osm.pbf"),
        ("contract", "map.osrm"),
    ):
        command = [package / f"bin/osrm-{program}", "--threads=1", *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    port = free_port()
    options = ["--ip=127.0.0.1", f"--port={port}", "--threads=1", f"--max-table-size={most_places}"]
    return _running([package / "bin/osrm-routed", *options, "map.osrm"], port, folder)


def valhalla_server(tiles, folder, most_pairs=2500, longest_walk=200_000):
    """A context that gives the address. The server has Valhalla's default settings, but for these limits."""
    import valhalla

    config = json.loads(json.dumps(valhalla.get_config(tile_extract="", tile_dir="")))
    config["mjolnir"] = configuration(tiles)["mjolnir"]
    port = free_port()
    # Its parts talk through sockets in the server's own folder.
    config["httpd"]["service"].update(listen=f"tcp://127.0.0.1:{port}", loopback="ipc://back", interrupt="ipc://stop")
    for part in ("loki", "thor", "odin", "meili"):
        config[part]["service"]["proxy"] = f"ipc://{part}"
    for costing in ("auto", "bicycle", "pedestrian"):
        config["service_limits"][costing]["max_matrix_location_pairs"] = most_pairs
    config["service_limits"]["pedestrian"]["max_matrix_distance"] = longest_walk
    (folder / "valhalla.json").write_text(json.dumps(config))
    return _running([valhalla.PYVALHALLA_DIR / "bin/valhalla_service", "valhalla.json", "1"], port, folder)


@contextmanager
def stand_in(answer):
    """Serves `answer(request)`, which gives a status, JSON or text, and maybe headers. It has `url` and `requests`."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url, body = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
            request = SimpleNamespace(path=url.path, query=dict(parse_qsl(url.query)), headers=dict(self.headers))
            request.body = json.loads(body or "null")
            requests.append(request)
            status, content, *headers = answer(request)
            self.send_response(status)
            for name, value in dict(*headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write((content if isinstance(content, str) else json.dumps(content)).encode())

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None  # a client that gave up has closed its connection
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}", requests=requests)
        finally:
            server.shutdown()
