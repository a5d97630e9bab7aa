import os
import shutil

import pytest

from support.browser import chromium


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no Chromium on PATH")
    with chromium(program, tmp_path_factory.mktemp("browser")) as tab:
        yield tab


@pytest.fixture
def demo_page(demo_run):
    """The one that the demo's run left."""
    folder, _ = demo_run
    [path] = (folder / "reports").iterdir()
    return path
