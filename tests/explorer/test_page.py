import contextlib
import http.client
import re
import socket
import subprocess
import time

import psutil
import pytest

import lhtools as lh
from tests.commands import CASES, LHTOOLS

HERD = CASES / "questions/herd.csv"


@pytest.fixture
def server(page):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [*LHTOOLS, "explore", "--no-browser", "--port", str(port)]
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            for _ in range(1200):
                assert process.poll() is None
                sockets = [c for child in process.children() for c in child.net_connections()]
                if addresses := {c.laddr for c in sockets if c.status == "LISTEN"}:
                    break
                time.sleep(0.1)
            assert addresses == {("127.0.0.1", port)}
            yield f"http://127.0.0.1:{port}"
        finally:
            family = process.children(recursive=True)
            process.terminate()
    assert not psutil.wait_procs(family, timeout=30)[1]


def test_choose_a_species_move_a_slider_and_upload_a_file(server, page, file):
    page.set_default_timeout(60_000)
    page.goto(server)
    page.get_by_placeholder("Search by name").fill("great tit")
    page.wait_for_function("document.querySelector('select').options.length == 1")
    page.select_option("select", label="Great tit (row 183)")
    page.get_by_text("1.3362").first.wait_for()

    page.get_by_role("slider", name="α, age at first reproduction").press(
        "ArrowRight"
    )  # α from 1 to 2
    growth = lh.VitalRates(alpha=2, omega=6, s1=0.22, sj=0.48, sa=0.48, m=3.9).solve().lambda1
    page.get_by_text(f"{growth:.4f}").wait_for()
    with page.expect_download() as download:
        page.get_by_text("Download this scenario").click()
    assert lh.analyze(download.value.path())["lambda1"][0] == pytest.approx(growth, rel=1e-14)

    with page.expect_file_chooser() as chooser:
        page.get_by_text("Upload a file").first.click()
    chooser.value.set_files(file("name,alpha,omega,Sj,Sa,m\nMine,2,10,.7,.95,2\n"))
    page.get_by_text("1.5681").first.wait_for()
    page.get_by_text("Make a report").first.click()
    with page.expect_download() as download:
        page.get_by_text("Download the report").click()
    assert "grows by 56.8 % a year" in download.value.path().read_text("utf-8")

    # A file above the limit is refused, and the next one is still taken.
    for content, words in [(b"0" * 25 * 2**20, "takes 20 MB"), (HERD.read_bytes(), "grows by 16")]:
        with page.expect_file_chooser() as chooser:
            page.get_by_text("Upload a file").first.click()
        chooser.value.set_files(file(content, f"{len(content)}.csv"))
        page.get_by_text(words).first.wait_for()
    page.get_by_role("slider", name="Fertility, times").wait_for()
    for role in ("slider", "textbox", "listbox", "checkbox", "button"):
        named = page.get_by_role(role, name=re.compile(r"\w")).count()
        assert page.get_by_role(role).count() == named > 0, role
    for width in (1366, 375):
        page.set_viewport_size({"width": width, "height": 768})
        edges = "[...document.querySelectorAll('.lhtools input, .lhtools img, .lhtools svg')]"
        assert (
            page.evaluate(f"Math.max(...{edges}.map(e => e.getBoundingClientRect().right))")
            <= width
        )


@pytest.mark.parametrize("path", ["/", "/api/kernels/none"])
def test_a_request_for_another_site_is_refused(server, path):
    """A web page can point its own name at this computer, but the Host header gives it away."""

    def status(host):
        connection = http.client.HTTPConnection(server.removeprefix("http://"), timeout=120)
        with contextlib.closing(connection):
            connection.request("GET", path, headers={"Host": host})
            return connection.getresponse().status

    assert status("example.com") == 403
    assert status("localhost") != 403
