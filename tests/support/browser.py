"""Chromium, kept off the network, and the ways to read and work the page in it."""

import base64
import io
import shutil
from contextlib import contextmanager

import numpy as np
from matplotlib.image import imread
from playwright.sync_api import sync_playwright

from tests.support.sites import unavailable

LINE, FIT, BOUND, WHITE = (29, 106, 150), (224, 142, 11), (214, 38, 30), (255, 255, 255)
WALL = (140, 140, 140)
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP hub.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def chromium():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        unavailable("chromium is not on PATH, so the web page is untested")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def pixels(page, chart=0):
    url = page.locator(".stage canvas").nth(chart).evaluate("canvas => canvas.toDataURL()")
    return np.round(255 * imread(io.BytesIO(base64.b64decode(url.partition(",")[2]))))


def where(page, colour, chart=0):
    """The rows and columns of a chart's pixels that have this colour."""
    return np.nonzero((pixels(page, chart) == (*colour, 255)).all(axis=2))


def key(page, kind):
    return page.locator(f"#key [data-kind={kind}]")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def hover(page, x, y):
    page.locator(".stage canvas").hover(position={"x": float(x), "y": float(y)})
    return page.locator(".tooltip")


def dots(page, colour, size=5, chart=0):
    """The centres of the filled markers of this colour, as columns and rows, from the left."""
    ink = (pixels(page, chart) == (*colour, 255)).all(axis=2)
    # Only a marker is thick enough to fill a square of `size` pixels.
    solid = np.lib.stride_tricks.sliding_window_view(ink, (size, size)).all(axis=(2, 3))
    columns, rows = np.nonzero(solid.T)
    spots = np.split(np.c_[columns, rows], np.nonzero(np.diff(columns) > 3)[0] + 1)
    return np.array([spot.mean(axis=0) + size // 2 for spot in spots if len(spot)])
