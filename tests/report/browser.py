"""Fixtures that open a page in a real browser. Import both into a conftest.py. They skip if there is none."""

import os
import shutil

import pytest

DESK, PHONE = 1280, 390
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")  # while Playwright runs, its thread can start no other event loop
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    names = [os.environ.get("MIPSOLVE_BROWSER", ""), "chromium", "chromium-browser", "google-chrome"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("there is no Chromium on PATH or in MIPSOLVE_BROWSER")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium):
    """Opens a file as a Playwright page, which must log no error, ask for no other file and fit its screen."""
    pages, faults = [], []

    def opened(path, width=DESK):
        page, address = chromium.new_page(viewport={"width": width, "height": 900}), path.resolve().as_uri()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url != address and faults.append(request.url))
        page.goto(address)
        pages.append(page)
        return page

    yield opened
    for page in pages:
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append(f"{page.url} is wider than the screen")
        page.close()
    assert faults == []


def cells(table):
    """The text of the rows in view of a table, which is given as a locator."""
    return table.evaluate("t => [...t.rows].filter(r => !r.hidden).map(r => [...r.cells].map(c => c.textContent))")
