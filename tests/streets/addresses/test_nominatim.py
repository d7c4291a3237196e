"""The client of Nominatim, against a stand-in on this computer that answers in its documented form."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

import pctsp
from pctsp import InputError
from pctsp.streets import sources
from pctsp.streets.addresses import Address, open_geocoder
from pctsp.streets.addresses.geocoder import only_best
from pctsp.streets.watch import Watch

pytest.importorskip("rapidfuzz")


def result(latitude, category, rank, name="", town="Altdorf", hours=None, **address):
    return {
        "osm_type": "way",
        "lat": str(latitude),
        "lon": "8.5",
        "category": category,
        "type": "yes",
        "place_rank": rank,
        "name": name,
        "display_name": f"{name}, {town}",
        "address": address | {"town": town, "postcode": "9101", "country": "Schweiz", "country_code": "ch"},
        "extratags": hours and {"opening_hours": hours},
    }


HOUSE = result(47.01, "building", 30, road="Hauptstraße", house_number="5")
ANSWERS = {
    "Hauptstr. 5, 9101 Altdorf": [HOUSE],
    "hauptstr. 5, Altdorf": [HOUSE],
    "Hauptstr. 5, Neuhausen": [HOUSE],
    "Hauptstr. 5": [HOUSE, result(47.5, "building", 30, town="Neuhausen", road="Hauptstraße", house_number="5")],
    "Hauptstr. 7, Altdorf": [result(47.02, "highway", 26, "Hauptstraße", road="Hauptstraße")],
    "Altdorf": [result(47.03, "boundary", 16, "Altdorf")],
    "Bäckerei Vogel": [result(47.04, "shop", 30, "Bäckerei Vogel", hours="Mo-Fr 06:00-18:00", road="Feldweg")],
    "Mühle 1": [result(47.05, "building", 30, road="Seestrasse", house_number="9")],
    "an object": {"features": []},
    "off the globe": [result(147, "building", 30)],
}


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        parts = urlsplit(self.path)
        query = dict(parse_qsl(parts.query))
        self.server.requests.append((parts.path, query, self.headers["User-Agent"]))
        body = json.dumps(ANSWERS.get(query["q"], [])).encode()
        self.send_response(403 if query["q"] == "blocked" else 200)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("PCTSP_STREETS_CACHE", str(tmp_path))
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_each_result_is_judged_against_the_address(server):
    geocoder = open_geocoder(server.url + "/search")
    expected = {
        Address("Hauptstr.", "5", "9101", "Altdorf"): (47.01, "house", ""),
        Address("Hauptstr. 5, Apt 3", town="Altdorf"): (47.01, "house", ""),
        Address("Hauptstr. 5", town="Neuhausen"): (47.01, "house", "no town 'Neuhausen'"),
        Address("Hauptstr. 7", town="Altdorf"): (47.02, "street", "no number 7"),
        Address("Nirgendweg 1", town="Altdorf"): (47.03, "town", "was not found"),
        Address("Mühle 1"): (47.05, "house", "differs from what was asked for"),
    }
    for address, (latitude, level, words) in expected.items():
        match = only_best(geocoder.find(address))
        assert (match.point, match.level, bool(match.doubt)) == ((latitude, 8.5), level, bool(words))
        assert words in match.doubt
    assert only_best(geocoder.find(Address("Hauptstr. 5"))) is None
    assert geocoder.search("Bäckerei Vogel")[0].hours == "Mo-Fr 06:00-18:00"
    assert {path for path, _, _ in server.requests} == {"/search"}


def test_a_sheet_sends_each_address_once_and_nothing_else(server):
    sheet = "name,street,postcode,town,prize\nAnna,Hauptstr. 5,9101,Altdorf,0\nBert,Hauptstr. 5,9101,Altdorf,77\n"
    for _ in range(2):
        instance = pctsp.read(sheet, geocoder=server.url)
    assert instance.coordinates.tolist() == [[47.01, 8.5]] * 2
    assert "© OpenStreetMap contributors" in " ".join(instance.notices)
    ((_, query, agent),) = server.requests
    assert query["q"] == "Hauptstr. 5, 9101 Altdorf"
    assert agent.startswith("pctsp")


def test_the_public_server_gets_one_request_a_second_and_no_bulk(server, monkeypatch):
    """The stand-in takes the public server's place, and the waits are noted instead of slept."""
    monkeypatch.setattr("pctsp.streets.addresses.nominatim.PUBLIC_DOMAINS", ("127.0.0.1",))
    waits, watch = [], Watch()
    watch.wait = waits.append
    monkeypatch.setattr("pctsp.streets.addresses.nominatim.time.monotonic", lambda: 100.0)
    for name in ("Altdorf", "Bäckerei Vogel"):
        open_geocoder(server.url, watch).search(name)
    assert max(waits) == 1
    with pytest.raises(InputError, match="251 addresses to look up"):
        pctsp.read("address\n" + "".join(f"Feldweg {number}\n" for number in range(251)), geocoder=server.url)
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    ("text", "words"), [("blocked", "HTTP 403"), ("an object", "as Nominatim does"), ("off the globe", "as Nominatim")]
)
def test_a_bad_answer_is_an_error_and_is_not_kept(server, text, words):
    for _ in range(2):
        with pytest.raises(InputError, match=words):
            open_geocoder(server.url).search(text)
    assert len(server.requests) == 2


def test_a_class_server_opens_no_geocoder_that_a_visitor_names(server, town_file):
    sources.allow_only([])
    for source in (server.url, town_file, str(town_file)):
        for option in ("geocoder", "streets"):
            with pytest.raises(InputError, match=r"only the host|but no coordinates"):
                pctsp.read("address\nHauptstr. 5\nAltdorf\n", **{option: source})
    assert not server.requests
