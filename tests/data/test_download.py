import hashlib
import threading
import time
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from replic import InputError
from replic.data.download import download
from replic.data.sources import EXTERNAL

CONTENT = b"survey" * 1000
SOURCE = replace(EXTERNAL["progresa"], sha256=hashlib.sha256(CONTENT).hexdigest())


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        behaviour = self.path.split("/")[1]
        self.send_response(404 if behaviour == "missing" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        if behaviour == "stalled":
            time.sleep(1)
        else:
            self.wfile.write(CONTENT[:100] if behaviour == "cut" else CONTENT)

    def log_message(self, *_):
        pass


@pytest.fixture
def host(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_good_file_is_stored_once(host, tmp_path):
    assert download(SOURCE, tmp_path, f"{host}/good", 5).read_bytes() == CONTENT
    assert download(SOURCE, tmp_path, f"{host}/missing", 5).read_bytes() == CONTENT


@pytest.mark.parametrize(("behaviour", "message"), [("missing", "404"), ("cut", "checksum"), ("stalled", "timed out")])
def test_a_failed_download_leaves_nothing(host, tmp_path, behaviour, message):
    with pytest.raises(InputError, match=message):
        download(SOURCE, tmp_path, f"{host}/{behaviour}", 0.4)
    assert not list(tmp_path.iterdir())


def test_a_users_own_copy_is_not_overwritten(host, tmp_path):
    (tmp_path / SOURCE.file).write_text("mine")
    with pytest.raises(InputError, match="left as it is"):
        download(SOURCE, tmp_path, f"{host}/good", 5)
    assert (tmp_path / SOURCE.file).read_text() == "mine"


def test_the_commands_report_a_wrong_checksum_and_an_absent_file(host, tmp_path, cli, monkeypatch):
    monkeypatch.setenv("REPLIC_DATA_DIR", str(tmp_path))
    done = cli("data", "fetch", "progresa", "--mirror", f"{host}/good", cwd=tmp_path)
    assert done.returncode == 2
    assert "checksum" in done.stderr
    assert "replic data fetch progresa" in cli("data", "list", cwd=tmp_path).stdout
