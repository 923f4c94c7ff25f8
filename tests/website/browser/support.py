"""What the browser tests and the site's benchmark share: Chromium, a server, and a watched visit."""

import shutil
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import Page, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
PAGE_BUDGET = 2_000_000
PATIENCE = 120_000  # milliseconds: the tests may share their cores with running notebooks
# Chromium would otherwise start a further process for each window's address bar, which nobody sees.
_NO_TOOLBAR = "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI"
_NO_GPU = "--disable-gpu"  # where there is none, Chromium emulates one, at a fifth more work
# Stopping requests one by one in Playwright would turn the cache off, and slow every page.
_LOOPBACK_ONLY = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
UNFOLD = "document.querySelectorAll('article details').forEach(fold => fold.open = true)"


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = [_NO_TOOLBAR, _NO_GPU, *_LOOPBACK_ONLY]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield browser
        browser.close()


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@contextmanager
def served(site):
    """Serve the folder `site` on loopback under a sub-path, its own name, and yield its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


@dataclass
class Visit:
    page: Page
    faults: list = field(default_factory=list)
    responses: list = field(default_factory=list)

    def open(self, url):
        """Go on to another page, and forget what the last one did. That is quicker than a new tab."""
        self.faults.clear()
        self.responses.clear()
        load(self.page, url)
        return self

    def weight(self):
        """Bytes that the page has loaded so far, from the server or the cache, apart from MathJax."""
        sizes = {found.url: int(found.headers.get("content-length", 0)) for found in self.responses}
        return sum(size for url, size in sizes.items() if "/mathjax/" not in url)


@contextmanager
def watched(browser, root, **options):
    """A new tab with an empty cache. A request outside `root` is noted like any error."""
    with browser.new_context(**options) as context:
        context.set_default_timeout(PATIENCE)
        visit = Visit(context.new_page())

        def asked(request):
            if not request.url.startswith((root, "data:", "blob:")):
                visit.faults.append(f"outside request: {request.url}")

        def answered(response):
            visit.responses.append(response)
            if response.status >= 400:
                visit.faults.append(f"{response.status}: {response.url}")

        def logged(line):
            # For a page that names no icon, such as the redirect in index.html, Chromium tries the host's.
            if line.type == "error" and not line.location["url"].endswith("/favicon.ico"):
                visit.faults.append(line.text)

        context.on("request", asked)
        visit.page.on("response", answered)
        visit.page.on("pageerror", lambda error: visit.faults.append(f"script error: {error}"))
        visit.page.on("console", logged)
        yield visit


def load(page, url=None):
    """Open a page, or keep the one that is open, and wait for its formulas and fonts."""
    if url:
        page.goto(url)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }")


def each(page, selector, function="() => 1"):
    """What a script's `function` gives for each match. On a long page a locator takes far longer to look."""
    return page.evaluate(
        f"selector => Promise.all([...document.querySelectorAll(selector)].map({function}))", selector
    )
