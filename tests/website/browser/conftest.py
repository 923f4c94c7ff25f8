import os
import subprocess
import sys
from pathlib import Path

import pytest

import run

from .support import CHROMIUM, chromium, served, watched


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("The browser tests need chromium, chromium-browser or google-chrome on the PATH.")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def site(browser):
    """The site that `run.py test` has just built, or else one built now."""
    if "PUTRAFFIC_SITE" in os.environ:
        return Path(os.environ["PUTRAFFIC_SITE"])
    subprocess.run([sys.executable, "-c", "import run; run.build()"], cwd=run.ROOT, check=True)
    return run.SITE


@pytest.fixture(scope="module")
def address(site):
    with served(site) as root:
        yield root


@pytest.fixture(scope="module")
def from_disk(browser, site):
    """One tab, for a test that opens many of the site's files in turn."""
    with watched(browser, site.as_uri()) as visit:
        yield visit
