import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
expect.set_options(timeout=30_000)  # for a busy machine


@pytest.fixture(scope="module")
def browser():
    """The system's own Chromium. Playwright only drives it, and downloads none."""
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if not path:
        give_up = pytest.fail if os.environ.get("DSBP_REQUIRE_BROWSER") else pytest.skip
        give_up("The exported page was not tried in a browser: there is no chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if it writes to the console, or asks for anything else."""
    complaints, pages = [], []

    def open_file(path, fragment="", **options):
        page = browser.new_page(**{"viewport": {"width": 1366, "height": 768}, **options})
        pages.append(page)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda asked: asked.url == path.as_uri() or complaints.append(asked.url))
        page.goto(path.as_uri() + fragment)
        if options.get("java_script_enabled", True):
            for frame in page.frames[1:] or page.frames:
                frame.locator("#play").wait_for()
        return page

    yield open_file
    for page in pages:
        page.close()
    assert complaints == []
