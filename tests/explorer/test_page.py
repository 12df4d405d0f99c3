"""The explorer in a real browser, at the widths of a laptop and of a phone."""

import contextlib
import http.client
import re
import socket
import subprocess
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import lhtools as lh
from tests.commands import CASES, LHTOOLS
from tests.report.reading import parse

HERD = CASES / "questions/herd.csv"
DEER = Path(__file__).with_name("deer.csv")  # an invented life table
LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 667}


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


def open_explorer(page, server, size):
    page.set_default_timeout(60_000)
    page.set_viewport_size(size)
    page.goto(server)
    page.get_by_role("slider", name="Adult survival").wait_for()
    page.wait_for_function("document.querySelector('.lhtools .widget-image').naturalWidth")


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(path)


def enter(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.get_by_role("textbox", name=label).press("Enter")


def is_in_view(locator):
    """Return whether all of an element is on the screen, with nothing in front of its centre."""
    return locator.evaluate(
        """element => {
            const box = element.getBoundingClientRect();
            const front = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
            return box.top >= -1 && box.bottom <= innerHeight && box.left >= 0
                && box.right <= innerWidth && element.contains(front);
        }"""
    )


def test_a_laptop_shows_the_verdict_sliders_and_charts_without_scrolling(server, page):
    open_explorer(page, server, LAPTOP)
    for population, sliders in [("Loggerhead", 9), ("herd", 6), ("stage_matrix", None)]:
        if population == "herd":
            upload(page, HERD)
        elif population == "stage_matrix":
            upload(page, lh.datasets.example("stage_matrix.csv"))
        page.locator(".lh-verdict h2", has_text=population).wait_for()
        page.locator(".lh-projection svg").wait_for()
        if sliders:
            page.get_by_role("slider").nth(sliders).wait_for(state="detached")
            page.get_by_role("slider").nth(sliders - 1).wait_for()
        parts = page.locator(".lh-verdict, .lh-dial, .lh-triangle img, .lh-projection svg")
        for part in [*parts.all(), page.get_by_role("button", name="Make a report")]:
            assert is_in_view(part), (population, part)
    assert page.locator(".lh-x-tick").all_text_contents() == ["0", "5", "10", "15", "20"]
    assert page.locator(".lh-y-tick").count() >= 3
    assert {"Females", "Years from now"} < set(page.locator("svg text").all_text_contents())


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_nothing_moves_when_a_warning_or_an_error_appears(server, page, size):
    def positions():
        return page.evaluate(
            """() => {
                const origin = document.querySelector('.lhtools').getBoundingClientRect();
                const parts = '.lh-dial, .lh-actions, .lh-required'
                    + (innerWidth > 1000 ? ', .lh-triangle, .lh-projection' : '');
                return [...document.querySelectorAll(parts)]
                    .map(part => part.getBoundingClientRect())
                    .map(box => [Math.round(box.x - origin.x), Math.round(box.y - origin.y)]);
            }"""
        )

    open_explorer(page, server, size)
    page.get_by_text("No warnings").wait_for()
    before = positions()
    enter(page, "Adult survival", "1.2")
    page.get_by_text("These settings are not possible").wait_for()
    assert positions() == before
    for label, text in [("Adult survival", "0.8"), ("Age at first", "1"), ("Daughters", "900")]:
        enter(page, label, text)
    page.get_by_text("Warning:").click()  # opens the whole of it
    assert positions() == before


def test_the_verdict_stays_in_view_on_a_phone_while_a_slider_moves(server, page):
    open_explorer(page, server, PHONE)
    slider = page.get_by_role("slider", name="Multiply their survival by")
    assert not is_in_view(slider)
    slider.evaluate("handle => handle.scrollIntoView({block: 'center'})")
    slider.press("ArrowLeft")
    page.locator(".lh-trend", has_text="With your change").wait_for()
    assert is_in_view(slider) and is_in_view(page.locator(".lh-trend"))
    assert page.locator(".lh-verdict").evaluate("box => box.scrollHeight <= box.clientHeight")


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_how_many_hinds_to_shoot_to_hold_a_herd_steady(server, page, size):
    open_explorer(page, server, size)
    upload(page, DEER)
    page.get_by_text("This file cannot be read yet").wait_for()
    page.locator(".lh-results").wait_for(state="hidden")
    page.get_by_label("Fertility (daughters per female)").select_option("Female calves per hind")
    page.get_by_text("To see a harvest as a number of animals").wait_for()
    page.get_by_role("combobox", name="Column of today’s counts").select_option("Hinds counted")

    columns, herd = {"mx": "Female calves per hind"}, pd.read_csv(DEER)
    multiplier = lh.analyze(DEER, columns=columns, target_lambda=1)["factor_Sa"][0]
    adults = herd[herd["Age"] >= 2]
    hinds = (1 - multiplier) * (adults["Hinds counted"] * adults["Annual survival"]).sum()
    row = page.locator(".lh-required tr", has_text="adult survival")
    row.get_by_text(f"{hinds:.0f} females in the first year").wait_for()
    row.evaluate("row => row.scrollIntoView({block: 'center'})")
    assert is_in_view(row)

    enter(page, "Multiply adult survival by", f"{multiplier:.3f}")
    page.get_by_text("With your change, the population is steady").wait_for()


def test_choose_a_species_move_a_slider_and_upload_a_file(server, page, file):
    open_explorer(page, server, LAPTOP)
    page.get_by_placeholder("Search by name").fill("great tit")
    page.wait_for_function("document.querySelector('select').options.length == 1")
    page.select_option("select", label="Great tit (row 183)")
    page.get_by_text("1.3362").first.wait_for()

    page.get_by_role("slider", name="Age at first reproduction").press("ArrowRight")  # from 1 to 2
    growth = lh.VitalRates(alpha=2, omega=6, s1=0.22, sj=0.48, sa=0.48, m=3.9).solve().lambda1
    page.get_by_text(f"{growth:.4f}").wait_for()
    with page.expect_download() as download:
        page.get_by_text("Download this scenario").click()
    assert lh.analyze(download.value.path())["lambda1"][0] == pytest.approx(growth, rel=1e-14)

    upload(page, file("name,alpha,omega,Sj,Sa,m\nMine,2,10,.7,.95,2\n"))
    page.get_by_text("1.5681").first.wait_for()
    page.get_by_text("Make a report").first.click()
    with page.expect_download() as download:
        page.get_by_text("Download the report").click()
    assert "grows by 56.8\N{NO-BREAK SPACE}% a year" in download.value.path().read_text("utf-8")

    # A file above the limit is refused, and the next one is still taken.
    for content, words in [(b"0" * 25 * 2**20, "takes 20 MB"), (HERD.read_bytes(), "grows by 16")]:
        upload(page, file(content, f"{len(content)}.csv"))
        page.get_by_text(words).first.wait_for()
    page.get_by_role("slider", name="Multiply fertility by").wait_for()
    page.get_by_role("button", name="Advanced settings").click()
    page.get_by_role("checkbox").wait_for()
    for role in ("slider", "textbox", "listbox", "combobox", "checkbox", "button"):
        named = page.get_by_role(role, name=re.compile(r"\w")).count()
        assert page.get_by_role(role).count() == named > 0, role
    for width in (1280, 800, 375):
        page.set_viewport_size({"width": width, "height": 768})
        edges = "[...document.querySelectorAll('.lhtools input, .lhtools img, .lhtools svg')]"
        right = f"Math.max(...{edges}.map(e => e.getBoundingClientRect().right))"
        page.wait_for_function(
            f"{right} <= {width}", timeout=5000
        )  # the page resizes a moment later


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


def download(page, link, path):
    with page.expect_download() as started:
        page.get_by_role("link", name=link).click()
    started.value.save_as(path)
    return path


def results_with_the_change(page):
    """Return λ₁ and the normalised elasticities in the last column of the details."""
    rows = page.locator(".lh-details tr", has_text=re.compile("growth rate|elasticity"))
    return [row.locator("td").last.inner_text() for row in rows.all()]


def test_a_downloaded_scenario_gives_what_the_screen_showed(server, page, tmp_path):
    open_explorer(page, server, LAPTOP)
    for label, text in [("Adult survival", "0.9"), ("Ages to", "8-21"), ("Multiply their", "1.1")]:
        enter(page, label, text)
    page.locator(".lh-title", has_text=re.compile(r"λ₁\s=\s1.022")).wait_for()
    on_screen = results_with_the_change(page)
    path = download(page, "Download this scenario", tmp_path / "scenario.csv")
    for _ in range(2):  # the same file can be uploaded again, after another animal
        upload(page, path)
        page.locator(".lh-trend", has_text="The population grows by 2.2").wait_for()
        page.locator(".lh-details th", has_text="With your change").wait_for(state="detached")
        page.locator(".lh-details td", has_text=on_screen[0]).wait_for()
        assert results_with_the_change(page) == on_screen and len(on_screen) == 4
        page.get_by_label("Population", exact=True).select_option("Blue shark (row 22)")
        page.locator(".lh-verdict h2", has_text="Blue shark").wait_for()


def test_the_report_means_what_the_screen_means_by_no_change(server, page, tmp_path):
    open_explorer(page, server, LAPTOP)
    enter(page, "Adult survival", "0.9")
    enter(page, "Females today", "500")
    page.locator(".lh-projection", has_text="384").wait_for()
    assert "186" in page.locator(".lh-projection").inner_text()
    page.get_by_role("button", name="Make a report").click()
    path = download(page, "Download the report", tmp_path / "report.html")
    report = parse(path.read_text("utf-8"))
    assert [cells[1] for cells in report.rows(".plans").values()][1:] == ["186", "384"]
    on_screen = parse(page.locator(".lh-required").inner_html()).rows("table")
    assert str(report.table("Rate")).casefold() == str(on_screen).casefold()


def test_settling_a_warning_keeps_the_census_and_the_multipliers(server, page, file):
    open_explorer(page, server, LAPTOP)
    upload(page, file(",egg,young,adult\negg,.3,0,4\nyoung,.2,.5,0\nadult,0,.2,.8\n"))
    page.get_by_role("combobox", name="Census").select_option(label="post-breeding")
    enter(page, "Multiply adult survival by", "1.1")
    page.locator(".lh-trend", has_text="With your change").wait_for()
    verdict = page.locator(".lh-verdict").inner_text()
    words = page.locator(".lh-notice").inner_text()
    number, fold = re.search(r"suggestion (\d) under “(.*?)”", words).groups()
    page.get_by_role("button", name=fold).click()
    page.get_by_role("button", name=f"Apply suggestion {number}").click()
    page.get_by_text("Entry (1, 1) was read as survival").wait_for(state="detached")
    page.locator(".lh-trend", has_text="With your change").wait_for()
    assert page.locator(".lh-verdict").inner_text() == verdict
    assert page.get_by_role("textbox", name="Multiply adult survival by").input_value() == "1.1"


def test_the_warnings_on_a_turtles_matrix_are_settled_from_their_own_words(server, page):
    open_explorer(page, server, LAPTOP)
    upload(page, CASES / "questions/turtle_matrix.csv")
    enter(page, "Multiply survival of subadults by", "1.2")
    notice = page.locator(".lh-notice:visible")
    notice.filter(has_text="not possible").wait_for()
    control, value = re.findall(r"“([^”:]+): ([^”]+)”", notice.inner_text())[-1]
    page.get_by_role("combobox", name=control).select_option(label=value)
    notice.filter(has_text="first-year survival").wait_for()
    enter(page, re.search(r"give it with “(.*?)”", notice.inner_text())[1], "0.6")
    page.get_by_text("No warnings").wait_for()


def test_a_table_that_is_cut_short_says_so_until_its_end_is_reached(server, page):
    open_explorer(page, server, LAPTOP)
    upload(page, CASES / "questions/turtle_matrix.csv")
    page.locator(".lh-more-rows").wait_for()
    page.locator(".lh-required .lh-table").evaluate("table => table.scrollTop = 1000")
    page.locator(".lh-more-rows").wait_for(state="detached")


def test_on_a_phone_the_verdict_is_whole_and_covers_no_focused_control(server, page):
    open_explorer(page, server, PHONE)
    enter(page, "Adult survival", "0.9")
    page.locator(".lh-trend", has_text="With your change").wait_for()
    assert page.locator(".lh-verdict").evaluate("box => box.scrollHeight <= box.clientHeight")
    page.get_by_role("button", name="Reset").focus()
    for _ in range(16):
        page.keyboard.press("Shift+Tab")
        page.wait_for_timeout(150)
        assert is_in_view(page.locator(":focus"))


def test_the_page_says_when_its_server_has_stopped(server, page):
    open_explorer(page, server, LAPTOP)
    page.wait_for_timeout(2500)  # the first check finds the server
    assert not page.get_by_text("The explorer is disconnected").is_visible()
    for process in psutil.Process().children():
        if "explore" in process.cmdline():
            process.terminate()
    page.get_by_text("The explorer is disconnected").wait_for()
    assert page.locator(".lh-controls").evaluate("controls => controls.inert")
