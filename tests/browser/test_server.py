import gzip

from playwright.sync_api import expect

from tests.browser.dashboard import Server

STOPS = "name,x,y,prize,required\nHome,0,0,0,\nNear,3,4,5,yes\n=1+1,900,0,0,\n"


def test_started_by_streamlit_on_an_open_address_it_has_the_caps_of_a_class(visit, tmp_path):
    with Server(tmp_path / "home", flags=["--server.address=127.0.0.1"]) as server:
        app, packed = visit(server=server), gzip.compress(b'{"costs": [' + b"0," * 12_000_000 + b"0]}", 1)
        assert "up to 1,000 nodes and 30 s a solve" in server.log.read_text()
        app.pick("File")
        app.upload("small.json.gz", packed)
        expect(app.text("over the limit of 22 MB")).to_be_visible()
        app.upload("many.csv", "x,y\n" + "".join(f"{node},{node % 7}\n" for node in range(1001)))
        expect(app.text("this server takes at most 1,000")).to_be_visible()
        app.go("Notebook")
        app.press("Import")
        app.upload("notebook.json.gz", packed, within="notebook-file")
        expect(app.part("notices")).to_contain_text("over the limit of 22 MB")
        app.page.close()


def test_a_tables_download_keeps_a_label_as_text(app):
    app.open_file("stops.csv", STOPS)
    app.solve()
    app.pick("Skipped")
    expect(app.button("Download this table")).to_be_visible()
    assert app.download("Download this table").splitlines()[1].startswith("'=1+1,")
    expect(app.page.locator("[aria-label='Download as CSV']")).to_have_count(0)
