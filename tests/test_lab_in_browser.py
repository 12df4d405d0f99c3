"""The notebooks that `lhtools lab` copies, as a student meets them in JupyterLab."""

import os
import re
import socket
import subprocess
import time

import psutil
import pytest

from tests.commands import LHTOOLS

# JupyterLab keeps every open document in the page, and hides all but one.
SHOWN = ".jp-MainAreaWidget:not(.lm-mod-hidden)"


@pytest.fixture
def lab(page, tmp_path):
    """The address of a JupyterLab of our own, which asks the internet for nothing."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    variables = os.environ | dict.fromkeys(folders, str(tmp_path / "settings"))
    command = [*LHTOOLS, "lab", str(tmp_path / "course"), "--no-browser", f"--port={port}"]
    command += ["--ip=127.0.0.1", "--IdentityProvider.token=test", "--LabApp.news_url=None"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with psutil.Popen(command, env=variables, stderr=subprocess.DEVNULL) as process:
        try:
            for _ in range(1200):
                assert process.poll() is None
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            page.set_default_timeout(90_000)
            yield f"http://127.0.0.1:{port}/lab/tree/{{}}?token=test"
        finally:
            family = process.children(recursive=True)
            process.terminate()
    psutil.wait_procs(family, timeout=30)


def is_on_screen(element):
    from playwright.sync_api import expect

    expect(element).to_be_in_viewport(timeout=30_000)


def scroll_to(page, element):
    """JupyterLab renders only the cells near the screen, so page down until this one appears."""
    for _ in range(200):
        if element.count() and element.first.is_visible():
            return element.first.scroll_into_view_if_needed()
        scroller = page.locator(f"{SHOWN} .jp-WindowedPanel-outer:visible")
        scroller.evaluate("outer => outer.scrollBy(0, 500)")
        page.wait_for_timeout(150)
    pytest.fail(f"{element} never appeared")


def test_links_lead_to_their_targets_with_two_notebooks_open(page, lab):
    page.goto(lab.format("13_fig3_bias_triangles.ipynb"))
    shown = page.locator(SHOWN)
    shown.get_by_role("link", name="Go to the figure").wait_for()
    following = shown.locator("p", has_text=re.compile("^Next:")).get_by_role("link")
    scroll_to(page, following)
    following.click()
    shown.get_by_role("heading", name="Fig. 4").wait_for()

    shown.get_by_role("link", name="Go to the figure").click()
    is_on_screen(shown.get_by_role("heading", name="The figure"))
    assert "14_fig4" in page.locator(".jp-mod-current.lm-TabBar-tab").inner_text()

    page.locator(".lm-TabBar-tab", has_text="14_fig4").click()
    shown.locator(".jp-WindowedPanel-outer:visible").evaluate("outer => outer.scrollTo(0, 0)")
    shown.get_by_role("link", name="Mollet (2005)").first.click()
    is_on_screen(shown.get_by_role("heading", name="Mollet 2005"))


def test_run_all_keeps_answers_folded_and_the_slider_follows_the_keyboard(page, lab):
    page.goto(lab.format("14_fig4_elasticity_triangles.ipynb"))
    shown = page.locator(SHOWN)
    page.get_by_text(re.compile(r"\| Idle")).wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    page.get_by_text(re.compile(r"\| Busy")).wait_for()
    page.get_by_text(re.compile(r"\| Idle")).wait_for()
    shown.locator(".jp-WindowedPanel-outer:visible").evaluate("outer => outer.scrollTo(0, 0)")

    slider = shown.get_by_role("slider")
    scroll_to(page, slider)
    shown.locator(".jp-OutputArea select").first.select_option("seabirds")
    for _ in range(10):
        slider.press("ArrowLeft")
    shown.get_by_text("ranks first in 6 of 46 seabirds").wait_for()

    answer = shown.locator(".jp-OutputArea details").first
    scroll_to(page, answer)
    assert not answer.locator("p").first.is_visible()
    answer.locator("summary").click()
    assert answer.locator("p").first.is_visible()
