"""The page in Chromium, against the real service."""

import http.client
import json
import re
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from service import hosting
from service.api import child_jobs
from service.errors import Conflict
from service.scheduler.loop import Scheduler
from service.settings import Settings
from tests.support.browser import (
    BOUND,
    FIT,
    LINE,
    WALL,
    WHITE,
    chromium,
    dots,
    hover,
    key,
    pixels,
    press,
    where,
)
from tests.support.gaits import GAITS, gaits, gaits_installed
from tests.support.plugins import PHASES, serving, write
from tests.support.service import (
    InlinePool,
    bowl_installed,
    compute,
    http_client,
    running_service,
    wait_until,
)
from tests.support.sites import free_port
from tests.support.sweep_files import read_csv

PATIENCE_MS = 60_000


class Site:
    """The real service. Its pool leaves a chunk running for as long as `holds` says so."""

    def __init__(self):
        self.holds = lambda order: False
        self.pool = InlinePool(slots=200, run=self._run)

    def _run(self, order):
        return None if self.holds(order) else compute(order)

    def submit(self, **sections):
        reply = self.api.post("/v1/sweeps", json={"model": "bowl", **sections})
        assert reply.status_code == 201, reply.text
        return reply.json()["id"]

    def finish(self, sweep):
        wait_until(lambda: self.get(sweep)["state"] == "done")

    def get(self, path):
        return self.api.get(f"/v1/sweeps/{path}").raise_for_status().json()


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    site = Site()
    with (
        bowl_installed(),
        gaits_installed(),
        running_service(tmp_path_factory.mktemp("site"), pool=site.pool) as service,
        http_client(service) as site.api,
    ):
        site.url, site.token = service.url, service.token
        yield site


@pytest.fixture
def site(shared_site):
    """Each test finds the service without sweeps."""
    yield shared_site
    for sweep in shared_site.api.get("/v1/sweeps?limit=1000").json()["sweeps"]:
        shared_site.api.delete(f"/v1/sweeps/{sweep['id']}").raise_for_status()
    wait_until(lambda: not shared_site.pool.queue)
    shared_site.holds = lambda order: False


# Playwright runs an event loop in this thread while it lives, which other modules must not meet.
@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def tab(browser, shared_site):
    """A new tab costs more than most tests, so they share one."""
    with browser.new_context(base_url=shared_site.url) as context:
        context.set_default_timeout(PATIENCE_MS)
        tab = context.new_page()
        tab.faults, home = [], shared_site.url
        tab.on("pageerror", lambda error: tab.faults.append(error))
        tab.on("console", lambda note: "Content Security" in note.text and tab.faults.append(note))
        tab.on("request", lambda sent: sent.url.startswith(home) or tab.faults.append(sent.url))
        yield tab


def no_snapshot(*_):
    raise Conflict("this test takes no snapshots")


@pytest.fixture
def no_snapshots(monkeypatch):
    """A point's page asks for a snapshot, which takes a second."""
    monkeypatch.setattr(child_jobs, "snapshot", no_snapshot)


@pytest.fixture
def stranger(tab, site, no_snapshots):
    """A page that has not signed in. It may not raise, break its policy or leave the service."""
    tab.set_viewport_size({"width": 1200, "height": 900})
    tab.emulate_media(color_scheme="light")
    yield tab
    tab.goto("about:blank")
    tab.unroute_all()
    tab.context.clear_cookies()
    faults, tab.faults = tab.faults, []
    assert faults == []


@pytest.fixture
def page(stranger, site):
    assert stranger.request.post("/v1/session", data={"token": site.token}).ok
    return stranger


def test_signing_in_leads_to_the_address_that_was_asked_for(stranger, site):
    assert stranger.goto(f"/#/sweeps/{site.submit(name='secret scan')}").status == 401
    stranger.get_by_label("Token").fill("wrong")
    press(stranger, "Sign in")
    expect(stranger.get_by_role("alert")).to_have_text("That is not the token.")
    stranger.get_by_label("Token").fill(site.token)
    press(stranger, "Sign in")
    expect(stranger.locator("h1")).to_have_text("secret scan")
    assert stranger.evaluate("document.cookie + localStorage.length") == "0"

    stranger.context.clear_cookies()
    stranger.get_by_role("link", name="Sweeps").click()
    expect(stranger.get_by_label("Token")).to_be_visible()


def test_the_form_previews_refuses_and_submits(page, site):
    site.holds = lambda order: True
    page.goto("/#/new")
    page.get_by_label("Model").select_option("snake")
    expect(page.get_by_label("l_snake value")).to_be_visible()
    page.get_by_label("Model").select_option("lattice")
    page.get_by_label("L value", exact=True).fill("2")
    expect(page.get_by_role("alert")).to_contain_text("params.L: must be a whole number")
    expect(page.get_by_label("L value", exact=True)).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_role("button", name="Submit")).to_be_disabled()

    page.get_by_label("L value", exact=True).fill("12")
    page.get_by_label("l_p form").select_option("list")
    page.get_by_label("l_p values").fill("1,5 2,5")
    expect(page.get_by_role("alert")).to_contain_text("decimal comma")
    page.get_by_label("l_p values").fill("4/3, 4")
    page.get_by_label("beta form").select_option("log")
    for part, text in {"from": "1", "to": "1e2", "points": "3"}.items():
        page.get_by_label(f"beta {part}").fill(text)
    page.get_by_role("checkbox", name="speedup").check()
    page.get_by_label("Name").fill("010")
    expect(page.locator(".preview")).to_contain_text(re.compile(r"6 points.*About .* of CPU time"))
    assert site.api.get("/v1/sweeps").json()["sweeps"] == []

    press(page, "Submit")
    expect(page.locator("h1")).to_have_text("010")
    [sweep] = site.api.get("/v1/sweeps").json()["sweeps"]
    assert [axis["values"] for axis in sweep["axes"]] == [[1, 10, 100], [4 / 3, 4]]
    assert (sweep["spec"]["params"], "speedup" in sweep["observables"]) == (
        {"L": 12, "update": "sequential"},
        True,
    )


def test_the_form_sets_a_goal_and_an_absolute_error(page, site):
    site.holds = lambda order: True
    page.goto("/#/new")
    page.get_by_label("Model").select_option("lattice")
    for name in ("N", "beta"):
        page.get_by_label(f"{name} form", exact=True).select_option("list")
        page.get_by_label(f"{name} values", exact=True).fill("2, 3")
    for name in ("order", "speedup"):
        page.locator(f".measures [value={name}]").check()
        page.get_by_label(f"Error of {name}").fill("0.02")
    page.get_by_label("Goal", exact=True).select_option("maximize")
    page.get_by_label("Goal's observable").select_option("shared_sites")
    page.get_by_label("Goal's observable").select_option("speedup")
    page.get_by_label("for each N").check()
    page.locator(".measures [value=order]").uncheck()
    press(page, "Submit")
    press(page, "Refine")
    expect(page.get_by_label("Error of speedup")).to_have_value("0.02")
    [sweep] = site.api.get("/v1/sweeps").json()["sweeps"]
    assert sweep["spec"]["goal"] == {"maximize": "speedup", "by": ["N"]}
    assert sweep["spec"]["stop"]["abs_error"] == {"speedup": 0.02}


def test_a_sweep_is_followed_and_steered_without_reloading(page, site):
    site.holds = lambda order: order.number >= 4
    sweep = site.submit(sweep={"x": [0, 5, 10]}, stop={"chunks": 8})
    page.goto(f"/#/sweeps/{sweep}")
    expect(key(page, "unfinished")).to_contain_text("3 unfinished")
    expect(page.locator("#results .unfinished").first).to_have_text(re.compile(r"^\(.* ± .*\)$"))
    expect(page.locator(".progress")).to_contain_text("12 chunks")
    site.pool.running = [(site.pool.queue[0].series.key, 42.0)]
    expect(page.locator(".progress")).to_contain_text("1 chunk running for 42 s")
    press(page, "Pause")
    expect(page.get_by_text("This gives up 1 running chunk with 42 s of work")).to_be_visible()
    site.pool.running = []
    press(page, "Resume")
    # A resumed sweep is queued only until the scheduler's next turn.
    states = {"Pause": "paused", "Resume": "queued|running", "Cancel": "cancelled"}
    for action, state in states.items():
        press(page, action)
        expect(page.locator("#state")).to_have_text(re.compile(state))
        assert re.fullmatch(state, site.get(sweep)["state"])
    expect(page.locator("#results [data-label=state]").first).to_have_text("unfinished")

    press(page, "Resume")
    site.holds = lambda order: order.number >= 4 and order.series.params["x"] == 10
    expect(page.locator("#state")).to_have_text("running")
    expect(key(page, "result")).to_have_text("2 finished")
    site.holds = lambda order: False
    expect(page.locator("#state")).to_have_text("done")
    expect(key(page, "result")).to_have_text("3 finished")

    press(page, "Refine")
    page.get_by_label("Chunks", exact=True).fill("0")
    press(page, "Apply")
    expect(page.get_by_role("alert")).to_contain_text("stop.chunks")
    page.get_by_label("Chunks", exact=True).fill("20")
    press(page, "Apply")
    expect(page.locator(".progress")).to_contain_text("3 of 3 points · 60 chunks")

    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    table = read_csv(download.value.path())
    expect(page.locator("#results td:nth-last-child(3)")).to_have_text(["20"] * 3)
    shown = page.locator("#results td:nth-child(3)")
    expect(shown.nth(2)).to_have_text(re.compile(r"^[\d.]+ ± [\d.]+$"))
    value, error = map(float, shown.nth(2).inner_text().split("±"))
    assert value == pytest.approx(table["mfpt"][2], abs=error / 10)
    assert error == pytest.approx(table["mfpt_stderr"][2], rel=0.05)

    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete")
    expect(page.get_by_text("No sweeps yet")).to_be_visible()


def test_points_stand_where_their_values_put_them(page, site):
    rule = {"log": [1, 100], "num": 3}
    sweep = site.submit(params={"noise": 0}, sweep={"x": rule}, stop={"chunks": 2})
    site.finish(sweep)
    page.goto(f"/#/sweeps/{sweep}")
    expect(key(page, "result")).to_have_text("3 finished")

    def middle_point():
        """Where the second dot is, as shares of the way from the first to the third."""
        first, second, third = dots(page, LINE)
        return list((second - first) / (third - first))

    # The values span two decades, so both scales start logarithmic.
    expected = [0.5, np.log(200 / 101) / np.log(10100 / 101)]
    assert middle_point() == pytest.approx(expected, abs=0.006)
    page.get_by_label("log x").uncheck()
    page.get_by_label("log mfpt").uncheck()
    assert wait_until(lambda: middle_point() == pytest.approx([9 / 99, 99 / 9999], abs=0.006))


def test_error_bars_reach_one_standard_error(page, site):
    sweep = site.submit(sweep={"x": [0, 2]}, stop={"chunks": 3})
    page.goto(f"/#/sweeps/{sweep}?best=none")
    expect(key(page, "result")).to_have_text("2 finished")
    found = [point["estimates"]["mfpt"] for point in site.get(f"{sweep}/results")["points"]]
    rows, columns = np.nonzero(np.abs(pixels(page)[..., :3] - LINE).max(axis=2) < 45)
    # The caps are the outermost ink, and stand at the ends of each bar.
    outermost = (columns <= columns.min() + 1, columns >= columns.max() - 1)
    heights = [extreme(rows[side]) for side in outermost for extreme in (max, min)]
    ends = [each["value"] + sign * each["stderr"] for each in found for sign in (-1, 1)]
    slope, offset = np.polyfit(ends, heights, 1)
    assert slope * np.ptp(ends) < -250
    assert heights == pytest.approx(slope * np.array(ends) + offset, abs=1.5)


def test_bounds_and_unfinished_points_do_not_look_like_results(page, site):
    site.holds = lambda order: order.number >= 2 and order.series.params["x"] == 9
    axes = {"censored": [0, 0.4], "x": [3, 6, 9], "tag": [1, 2]}
    page.goto(f"/#/sweeps/{site.submit(sweep=axes, stop={'chunks': 4})}?at.tag=1&best=none")
    expect(key(page, "result")).to_have_text("2 finished")
    expect(key(page, "lower")).to_contain_text("3 lower bound")
    expect(key(page, "unfinished")).to_contain_text("1 unfinished")
    expect(page.locator("#results .bound").first).to_contain_text("≥")
    expect(page.locator(".legend")).to_contain_text("censored = 0.4")
    rows, columns = where(page, BOUND)
    expect(hover(page, columns[0], rows[0] + 15)).to_contain_text(re.compile("≥.*lower bound"))
    # The hollow of an unfinished point is the only white on the canvas, and it is the last x.
    assert where(page, WHITE)[1].min() > 0.9 * pixels(page).shape[1]

    page.get_by_label("Drawn as").select_option("heat map")
    height, width, _ = pixels(page).shape
    wait_until(lambda: len(where(page, BOUND)[0]) > 0.35 * height * width)
    assert where(page, BOUND)[0].max() < height / 2
    rows, columns = where(page, WHITE)
    assert columns[rows > height / 2].min() > 0.6 * width
    expect(hover(page, 0.8 * width, 0.7 * height)).to_contain_text("unfinished")

    page.get_by_label("Observable").select_option("l_p_eff")
    expect(page.locator(".axis-title.right")).to_contain_text("Effective persistence length")
    page.get_by_label("At tag").select_option(label="2")
    expect(key(page, "lower")).to_be_hidden()
    page.locator(".stage canvas").click(position={"x": width / 2, "y": 0.25 * height})
    expect(page.locator("h1")).to_contain_text("point 9")
    expect(page.locator("#warnings")).to_contain_text("bound")


def test_a_name_is_never_markup(page, site):
    name = '<img src=x onerror="alert(1)"><b>$1 &amp;'
    site.submit(name=name)
    page.goto("/")
    page.get_by_role("link", name=name).click()
    expect(page.locator("h1")).to_have_text(name)
    assert page.title() == f"{name} · chemosweep"
    page.get_by_role("link", name="Point 0").click()
    expect(page.locator("h1")).to_have_text(f"{name} / point 0")
    expect(page.locator("main img, main b")).to_have_count(0)


def test_a_point_shows_every_curve_that_it_measures(page, site):
    measure = ["msd", "pair_correlation"]
    sweep = site.submit(model="lattice", params={"L": 9}, measure=measure, stop={"chunks": 8})
    page.goto(f"/#/sweeps/{sweep}/points/0")
    expect(page.locator("h1 + span")).to_have_text("done")
    expect(page.locator("#msd-key")).to_have_text("measured ± standard error")
    expect(page.locator("#pair_correlation-key")).to_have_text("It is undefined here.")
    expect(page.get_by_role("img", name="(sites²); tlag (steps)")).to_be_visible()
    # A random walk's msd is the diagonal.
    rows, columns = where(page, LINE, 1)
    assert np.corrcoef(rows, columns)[0, 1] < -0.99


def test_a_point_shows_its_survival_curve_and_a_snapshot(page, site, monkeypatch):
    monkeypatch.undo()  # of `no_snapshots`
    params = {"L": 16, "N": 3, "beta": 5}
    sweep = site.submit(model="lattice", params=params, stop={"chunks": 4})
    page.goto(f"/#/sweeps/{sweep}/points/0")
    expect(page.locator("h1 + span")).to_have_text("done")
    xi = site.get(f"{sweep}/points/0")["estimates"]["xi"]["value"]
    expect(page.locator("#survival-key")).to_contain_text(f"ξ = {xi:.3g}")
    # The search is nearly exponential, so the fit's dashes must lie on the measured curve.
    curve, fit = (np.array(where(page, colour)) for colour in (LINE, FIT))
    distances = np.hypot(*(fit[:, :, None] - curve[:, None, :])).min(axis=1)
    assert np.median(distances) < 10
    expect(page.locator("#snapshot-key")).to_contain_text("3 searchers in one run")
    assert len(np.unique(pixels(page, 1)[100:300, 100:300].reshape(-1, 4), axis=0)) > 50

    walled = site.get(f"{sweep}/points/0/snapshot") | {"solid": [[False] * 16] * 15 + [[True] * 16]}
    page.route("**/snapshot", lambda route: route.fulfill(json=walled))
    page.reload()
    expect(page.locator("#snapshot-key")).to_contain_text("Walls are grey")
    rows, columns = where(page, WALL, 1)
    assert np.ptp(rows) == pytest.approx(16 * np.ptp(np.percentile(columns, [1, 99])), rel=0.2)
    assert np.median(columns) > 0.7 * pixels(page, 1).shape[1]


def test_a_point_shows_its_chunks_in_two_phases_around_the_estimate(page, site, tmp_path):
    asked = []
    page.route("**/chunks", lambda route: (asked.append(route.request.url), route.continue_()))
    with serving(write(tmp_path / "phases.py", PHASES)):
        sweep = site.submit(model="phases", stop={"chunks": 12})
        site.finish(sweep)
        page.goto(f"/#/sweeps/{sweep}")
        expect(page.locator("td").first).to_be_visible()
        assert asked == []
        page.goto(f"/#/sweeps/{sweep}/points/0")
        expect(page.locator("#chunks-key")).to_contain_text("12 full")
        reply = site.get(f"{sweep}/points/0/chunks")
    columns, rows = dots(page, LINE, chart=2).T
    assert np.corrcoef(columns, range(12))[0, 1] > 0.999
    slope, offset = np.polyfit(reply["values"]["mfpt"], rows, 1)
    np.testing.assert_allclose(rows, slope * np.array(reply["values"]["mfpt"]) + offset, atol=1.5)
    # The band is the only paint that is faint and fills a column between the grid's lines.
    column = pixels(page, 2)[:, round(columns[0]) + 9, 3]
    band, mfpt = np.flatnonzero(column == 0x28), reply["estimates"]["mfpt"]
    edges = slope * (mfpt["value"] + np.array([1, -1]) * mfpt["stderr"]) + offset
    np.testing.assert_allclose(band[[0, -1]], edges, atol=3)

    page.get_by_label("Observable").select_option("l_p_eff")
    expect(page.locator("#chunks-key")).to_contain_text("estimate 1.33333")
    assert len(asked) == 1
    page.reload()
    expect(page.locator("#chunks-key")).to_contain_text("phases.py, which is not loaded")


def test_short_chunks_that_are_set_aside_look_different(page, site, tmp_path):
    with serving(write(tmp_path / "phases.py", PHASES)):
        sweep = site.submit(model="phases", params={"share": 0, "late": 1})
        site.finish(sweep)
        page.goto(f"/#/sweeps/{sweep}/points/0")
        for kind in ("31 short, set aside", "1 scout, set aside", "18 full"):
            expect(page.locator("#chunks-key")).to_contain_text(kind)
    assert len(dots(page, LINE, chart=2)) == 18
    assert len(where(page, FIT, 2)[0]) > 0
    assert not (pixels(page, 2) == (*FIT, 255)).all(axis=2)[:, -100:].any()


def test_a_hundred_thousand_points_stay_a_small_page(page, site):
    site.holds = lambda order: True
    axes = {"x": {"linear": [0, 1], "num": 400}, "y": {"linear": [0, 1], "num": 250}}
    sweep = site.submit(sweep=axes)
    # Computing them would take minutes, so the one reply that holds them all is made up.
    indices = list(range(100_000))
    series = {
        "revision": 0,
        "index": indices,
        "value": indices,
        "stderr": [1] * 100_000,
        "bound": [None] * 50_125 + ["lower"] + [None] * 49_874,
        "state": ["done"] * 100_000,
    }
    page.route("**/series?*", lambda route: route.fulfill(json=series))
    page.goto(f"/#/sweeps/{sweep}")
    expect(key(page, "result")).to_have_text("99,999 finished")
    assert len(where(page, BOUND)[0]) > 0
    page.get_by_label("Drawn as").select_option("lines")
    expect(page.locator(".axis-title.left")).to_contain_text("Mean first-passage time")
    assert len(where(page, BOUND)[0]) > 0

    page.get_by_label("Page").fill("2000")
    page.get_by_label("Page").press("Enter")
    expect(page.locator("#results tbody tr").last).to_contain_text("99999")
    assert page.locator("*").count() < 2000


def test_the_list_is_paged_and_a_missing_sweep_is_explained(page, site):
    site.holds = lambda order: True
    for number in range(27):
        site.submit(name=f"scan {number}")
    page.goto("/")
    expect(page.locator("a.name").first).to_have_text("scan 26")
    press(page, "Older")
    expect(page.locator("a.name")).to_have_text(["scan 1", "scan 0"])
    page.goto("/#/sweeps/absent")
    expect(page.get_by_role("alert")).to_contain_text("absent")


def test_values_are_rounded_to_their_errors(page):
    cases = {
        (124.5512, 0.0812): "124.551 ± 0.081",
        (31267.93, 312.0): "31270 ± 310",
        (-0.1234, 0.0996): "−0.12 ± 0.10",
        (1.23456e9, 4.5e6): "(1.2346 ± 0.0045)e9",
        (5.0, 0): "5",
        (2.5, None): "2.5 ± ?",
        (None, None): "undefined",
    }
    page.goto("/")
    script = """async (pairs) => {
        const { estimate } = await import("/static/format.js");
        return pairs.map(([value, stderr]) => estimate({ value, stderr }));
    }"""
    assert page.evaluate(script, list(map(list, cases))) == list(cases.values())


def test_the_form_offers_words_and_submits_the_suggested_one(page, site):
    site.holds = lambda order: True
    page.goto("/#/new")
    expect(page.get_by_label("update value")).to_have_value("sequential")
    page.get_by_label("L value", exact=True).fill("10")
    page.get_by_label("density form").select_option("list")
    page.get_by_label("density values").fill("0.004, 0.01")
    expect(page.locator(".preview")).to_contain_text("density = 0.004 ran as 0.01 (N = 1)")
    expect(page.locator(".preview th").last).to_have_text("same as")
    press(page, "Submit")
    expect(page.locator("#results")).to_be_visible()
    [sweep] = site.api.get("/v1/sweeps").json()["sweeps"]
    assert sweep["spec"]["params"] == {"L": 10, "update": "sequential"}


def test_words_are_swept_plotted_and_shown_as_text(page, site):
    page.goto("/#/new")
    page.get_by_label("Model").select_option("gaits")
    page.get_by_label("gait form").select_option("list")
    page.get_by_role("checkbox", name="walk").uncheck()
    page.get_by_label("x form").select_option("list")
    page.get_by_label("x values").fill("0, 3")
    expect(page.locator(".preview")).to_contain_text("18 points")
    press(page, "Submit")
    expect(key(page, "result")).to_contain_text("18")
    legend = page.locator(".legend > span")
    expect(legend).to_have_text([f"gait = {gait}" for gait in GAITS[1:]])
    page.get_by_label("Drawn as").select_option("heat map")
    expect(page.locator(".legend")).to_be_hidden()
    page.get_by_label("Against").select_option("gait")
    expect(page.locator(".axis-title.bottom")).to_have_text("gait")
    expect(hover(page, 90, 30)).to_contain_text("gait = no")
    page.get_by_role("link", name="Point 4", exact=True).click()
    expect(page.locator(".facts")).to_contain_text("gait = <b>")


def test_the_page_shows_the_density_that_ran_and_marks_repeats(page, site):
    fixed = site.submit(**gaits(params={"density": 0.012}, sweep={"L": [10, 12, 14, 16]}))
    page.goto(f"/#/sweeps/{fixed}")
    expect(page.locator(".facts")).to_contain_text("0.01 to 0.01389 (N = 1 to 3; typed 0.012)")

    swept = site.submit(**gaits(sweep={"density": [0.001, 0.004, 0.014, 0.03]}))
    page.goto(f"/#/sweeps/{swept}")
    expect(key(page, "repeated")).to_have_text("2 the same as another point")
    expect(key(page, "result")).to_contain_text("2")
    expect(page.locator(".axis-title.bottom")).to_have_text("φ that ran (N = 1 to 3)")
    row = page.locator("#results tbody tr").nth(1)
    expect(row.locator("td")).to_contain_text(["1", "0.004", "0.01", "1", "same as 0"])
    row.get_by_role("link", name="Point 1").click()
    expect(page.locator("#warnings")).to_contain_text("This is the same as point 0")
    expect(page.locator(".facts")).to_contain_text("φ = 0.01 (N = 1; typed 0.004)")


def test_a_row_that_leaves_a_word_out_is_drawn_at_the_default(page, site):
    sweep = site.submit(**gaits(points=[{"gait": "no"}, {}], sweep={"x": [0, 1, 2]}))
    page.goto(f"/#/sweeps/{sweep}")
    expect(key(page, "result")).to_contain_text("6")
    expect(page.locator(".legend > span")).to_have_text(["gait = no", "gait = walk"])


SEED = 1234567890123456789
DARK_LINE = (88, 169, 220)


def column(page, heading):
    return page.locator(f"#results td[data-label='{heading}']")


def test_a_new_sweep_from_an_old_one_has_its_very_spec(page, site):
    site.holds = lambda order: True
    olds = [
        gaits(
            name="again",
            params={"noise": 0.1 + 0.2, "L": 12345678},
            sweep={
                "y": {"range": ["1/3", 1], "step": "1/3"},
                "gait": ["hop, skip", "1", "walk"],
                "tag": [1e-7, -2.5, 1e21],
            },
            points=[{"x": 1 / 3, "seed": SEED + 1}, {}, {"edge": "shut"}],
            stop={"rel_error": 0.02, "abs_error": {"xi": 0.3}, "min_chunks": 3},
            goal={"maximize": "xi", "by": ["edge", "gait", "y"]},
            seed=SEED,
            priority=-3,
        ),
        # The form suggests another update order than the default, which this sweep ran with.
        {"model": "lattice", "sweep": {"seed": [2**63 - 1, 2**53 + 1, 5]}, "measure": ["speedup"]},
    ]
    for old in olds:
        first = site.submit(**old)
        page.goto(f"/#/sweeps/{first}")
        page.get_by_role("link", name="New from this").click()
        with page.expect_response(re.compile(r"/v1/sweeps\?brief")) as reply:
            press(page, "Submit")
        second = reply.value.json()["id"]
        assert second != first
        assert json.dumps(site.get(second)["spec"]) == json.dumps(site.get(first)["spec"])
        expect(page.locator(".facts")).to_contain_text(second)


def test_whole_numbers_keep_every_digit(page, site):
    fixed = site.submit(seed=SEED, params={"tag": 123456789}, name=f'" {SEED}', stop={"chunks": 2})
    page.goto(f"/#/sweeps/{fixed}")
    expect(page.locator(".facts")).to_contain_text(re.compile(f"tag = 123456789.*seed {SEED}"))
    expect(page.locator("h1")).to_have_text(f'" {SEED}')

    site.holds = lambda order: True
    seeds = [str(seed) for seed in (SEED, SEED + 1, 7654321)]
    swept = site.submit(sweep={"seed": seeds, "x": [0, 1]}, stop={"chunks": 2})
    page.goto(f"/#/sweeps/{swept}")
    expect(page.locator(".legend > span")).to_have_text([f"seed = {seed}" for seed in seeds])
    site.holds = lambda order: False
    expect(key(page, "result")).to_have_text("6 finished")
    expect(column(page, "seed")).to_have_text([seed for seed in seeds for _ in "xx"])
    page.goto(f"/#/sweeps/{swept}?by=&at.seed={SEED + 1}")
    expect(page.locator("#key")).to_contain_text(f"At seed = {SEED + 1}2 finished")
    page.get_by_role("link", name="Point 2", exact=True).click()
    expect(page.locator(".facts")).to_contain_text(f"seed = {SEED + 1}")


def test_sweeps_of_one_name_are_told_apart_compared_and_renamed(page, site):
    ids = [
        site.submit(**gaits(name="scan", params={"noise": 0, "y": y}, sweep={"density": values}))
        for y, values in [(0, [0.014, 0.05]), (3, [0.02, 0.1])]
    ]
    site.submit(name="other", stop={"chunks": 1})
    page.goto("/")
    press(page, "Name")
    expect(page.locator("a.name")).to_have_text(["other", "scan", "scan"])
    page.get_by_label("Find").fill("SCAN")
    details = [
        f"{ids[1]} · y = 3 · density = {{0.02, 0.1}}",
        f"{ids[0]} · y = 0 · density = {{0.014, 0.05}}",
    ]
    expect(page.locator(".sweeps small")).to_have_text(details)
    for sweep in ids:
        page.get_by_label(f"Compare {sweep}").check()
    press(page, "Compare 2")
    page.get_by_label("Against").select_option("N")
    expect(page.locator(".axis-title.bottom")).to_have_text("N")
    expect(key(page, "result")).to_have_text("4 finished")
    expect(page.locator(".legend > span")).to_contain_text(["scan, y = 0", "scan, y = 3"])
    low, high = dots(page, LINE), dots(page, FIT)
    across = np.r_[low[:, 0], high[:, 0]]
    assert (across - across[0]) / np.ptp(across) == pytest.approx([0, 4 / 9, 1 / 9, 1], abs=0.003)
    expect(hover(page, *high[1])).to_contain_text(re.compile("y = 3.*N = 10.*mfpt 109"))

    page.locator(".stage canvas").click(position=dict(zip("xy", high[1].tolist(), strict=True)))
    page.get_by_role("link", name="scan").click()
    press(page, "Rename")
    page.get_by_label("Name").fill("raised")
    press(page, "Apply")
    expect(page.locator("h1")).to_have_text("raised")
    assert [site.get(sweep)["name"] for sweep in ids] == ["scan", "raised"]


def test_an_observable_on_the_horizontal_axis_has_its_error_bars(page, site):
    sweep = site.submit(sweep={"x": [0, 6]}, stop={"chunks": 3})
    page.goto(f"/#/sweeps/{sweep}?x=mfpt&y=search_cost")
    expect(key(page, "result")).to_have_text("2 finished")
    expect(page.locator("#key")).to_contain_text("Markers grow with x.")
    found = [point["estimates"]["mfpt"] for point in site.get(f"{sweep}/results")["points"]]
    found.sort(key=lambda each: each["value"])
    centres = dots(page, LINE, size=3)
    assert len(dots(page, LINE, size=7)) == 1
    scale = np.polyfit([each["value"] for each in found], centres[:, 0], 1)
    inked = np.abs(pixels(page)[..., :3] - LINE).max(axis=2) < 100
    for each, (_, row) in zip(found, centres, strict=True):
        columns = np.nonzero(inked[round(row) - 1 : round(row) + 2, 50:].any(axis=0))[0] + 50
        ends = np.polyval(scale, [each["value"] + sign * each["stderr"] for sign in (-1, 1)])
        assert np.ptp(ends) > 50
        assert [columns.min(), columns.max()] == pytest.approx(ends, abs=4)


def test_three_axes_the_optimum_and_the_table_survive_a_reload(page, site):
    axes = {"x": {"range": [-2, 2], "step": 1}, "y": [3, 2, 1, 0], "tag": [1, 2, 3]}
    sweep = site.submit(params={"noise": 0.4}, sweep=axes, stop={"chunks": 4})
    page.goto(f"/#/sweeps/{sweep}")
    expect(page.locator("#key")).to_contain_text("At tag = 120 finished")
    page.get_by_label("At tag").select_option(label="each")
    page.get_by_label("log mfpt").check()
    page.get_by_label("for each y").check()
    for order in ("ascending", "descending"):
        press(page, "mfpt")
        expect(page.locator("[aria-sort]")).to_have_attribute("aria-sort", order)
    page.get_by_label("Filter").fill("tag > 1, x = 0")
    page.get_by_label("Filter").press("Enter")
    expect(page.locator("#state")).to_have_text("done")
    expect(page.get_by_text("8 of 60 points")).to_be_visible()

    page.reload()
    names = [f"y = {y}" for y in range(4)] + [f"tag = {tag}" for tag in (1, 2, 3)]
    expect(page.locator(".legend > span")).to_have_text(names)
    expect(page.get_by_label("log mfpt")).to_be_checked()
    optima = site.get(f"{sweep}/optimum?by=y")["optima"]
    ranks = {each["point"]["index"]: "best " for each in optima}
    ranks |= {index: "tie " for each in optima for index in each["ties"]}
    expect(key(page, "best")).to_have_text("4 lowest mfpt")
    expect(key(page, "tie")).to_contain_text(f"{len(ranks) - 4} tied")
    points = site.get(f"{sweep}/results")["points"]
    points.sort(key=lambda point: -point["estimates"]["mfpt"]["value"])
    kept = [p["index"] for p in points if p["coords"]["tag"] > 1 and p["coords"]["x"] == 0]
    expect(column(page, "#")).to_have_text([f"{ranks.get(index, '')}{index}" for index in kept])

    page.get_by_label("Second axis").select_option("")
    page.get_by_label("Against").select_option("xi")
    page.get_by_label("At y").select_option(label="each")
    expect(page.locator(".legend > span")).to_have_count(12)
    expect(page.locator(".legend > span").last).to_have_text("y = 0, tag = 3")

    address = page.url
    column(page, "#").first.get_by_role("link").click()
    page.locator("h1 a").click()
    expect(page).to_have_url(address)


def test_the_page_goes_dark_but_a_saved_figure_does_not(page, site):
    sweep = site.submit(name="a/b", sweep={"x": [0, 5], "y": [0, 5]}, stop={"chunks": 2})
    page.goto(f"/#/sweeps/{sweep}")
    expect(key(page, "result")).to_have_text("4 finished")
    expect(key(page, "best")).to_be_visible()
    expect(page.locator("#state")).to_have_text("done")

    def saved():
        with page.expect_download() as download:
            press(page, "Save figure")
        assert download.value.suggested_filename == "a_b, mfpt against x.png"
        with download.value.path().open("rb") as file:
            return np.round(255 * imread(file))

    light = saved()
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 375, "height": 800})
    expect(page.locator(".card").first).to_have_css("background-color", "rgb(27, 36, 45)")
    wait_until(lambda: len(where(page, DARK_LINE)[0]))
    assert np.array_equal(saved(), light)
    assert not len(where(page, LINE)[0])
    assert (light[..., 3] == 255).all()
    assert (light[0] == 255).all()
    assert all((light[..., :3] == colour).all(axis=2).sum() > 1000 for colour in (LINE, FIT))
    # The heading, the title of the vertical axis and the key are text on the page.
    for margin in (light[:130], light[300:-300, :110], light[-100:]):
        assert (margin[..., :3].max(axis=2) < 130).sum() > 1000


def test_close_values_look_different_and_the_optimum_shows_on_the_darkest_cell(page, site):
    tags = ["1.0000001", "1.0000002"]
    sweep = site.submit(params={"noise": 0}, sweep={"x": [0, 9], "tag": tags}, stop={"chunks": 2})
    site.finish(sweep)
    page.goto(f"/#/sweeps/{sweep}")
    expect(page.locator(".legend > span")).to_have_text([f"tag = {tag}" for tag in tags])
    expect(page.locator(".legend var")).to_have_count(0)
    expect(column(page, "tag")).to_have_text(tags * 2)
    expect(key(page, "best")).to_be_visible()
    page.get_by_label("Drawn as").select_option("heat map")
    expect(page.locator(".legend")).to_be_hidden()
    assert len(where(page, WHITE)[0]) > 20


def test_a_sweep_that_nothing_works_on_does_not_pass_for_running(page, site):
    site.holds = lambda order: True
    sweep = site.get(f"{site.submit()}?brief=true") | {"attended": False}
    listed = [sweep | {"state": state} for state in ("running", "paused")]
    page.route("**/sweeps?*", lambda route: route.fulfill(json={"sweeps": listed, "next": None}))
    page.goto("/")
    expect(page.locator(".badge")).to_have_text(["unattended", "interrupted"])


CUT_OFF = """() => [...document.querySelectorAll("main *")]
    .filter((each) => each.checkVisibility() && !each.closest(".axis-title"))
    .filter((each) => each.getBoundingClientRect().right > innerWidth
        || (each.matches("td") && each.scrollWidth > each.clientWidth))
    .map((each) => each.outerHTML.slice(0, 80))"""


def test_nothing_is_cut_off_on_a_wide_or_a_narrow_screen(page, site):
    row = dict.fromkeys(("x", "y", "tag", "noise"), 1 / 3) | {"seed": SEED, "density": 0.014}
    sweep = site.submit(**gaits(name="W" * 150, params={}, points=[row | {"gait": "hop, skip"}]))
    site.finish(sweep)
    for view in ("", f"sweeps/{sweep}", f"sweeps/{sweep}/points/0"):
        page.goto("about:blank")
        page.goto(f"/#/{view}")
        expect(page.locator("td").first).to_be_visible()
        for width in (1280, 375):
            page.set_viewport_size({"width": width, "height": 800})
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            assert page.evaluate(CUT_OFF) == []


def test_the_api_is_documented_and_tried_behind_the_token(stranger, site):
    site.submit(seed=SEED, stop={"chunks": 1})
    assert stranger.goto("/docs").status == 401
    stranger.get_by_label("Token").fill(site.token)
    press(stranger, "Sign in")
    stranger.get_by_text("List Sweeps").click()
    # Finding a button by its role is slow on so large a page.
    stranger.locator("button.try-out__btn").click()
    stranger.locator("button.execute").click()
    expect(stranger.locator(".live-responses-table")).to_contain_text(f'"seed":{SEED}')


def test_a_search_is_set_up_in_the_form_and_followed_live(page, site):
    site.holds = lambda order: True
    page.goto("/#/new")
    page.get_by_label("Model").select_option("bowl")
    for name, form, ends in [("x", "linear search", ("-4", "9")), ("y", "log search", ("1", "10"))]:
        page.get_by_label(f"{name} form", exact=True).select_option(form)
        for part, end in zip(("from", "to"), ends, strict=True):
            page.get_by_label(f"{name} {part}", exact=True).fill(end)
    page.get_by_label("Goal", exact=True).select_option("minimize")
    expect(page.get_by_label("for each x")).to_have_count(0)
    press(page, "Submit")
    expect(key(page, "waiting")).to_contain_text("17 with no estimate")

    site.holds = lambda order: False
    expect(page.locator("#state")).to_have_text("done", timeout=60_000)
    [sweep] = site.api.get("/v1/sweeps").json()["sweeps"]
    assert sweep["spec"]["sweep"] == {"x": {"linear": [-4, 9]}, "y": {"log": [1, 10]}}
    [optimum] = site.api.get(f"/v1/sweeps/{sweep['id']}/optimum").json()["optima"]
    expect(page.locator("#optimum .interval").last).to_contain_text(
        f"with 95% from 1 to {optimum['location']['y']['high']:g}"
    )
    expect(page.locator("#optimum")).not_to_contain_text("no ties")
    expect(page.get_by_label("for each x")).to_have_count(0)
    distinct = len({tuple(each["coords"].values()) for each in sweep["search"]["points"]})
    assert distinct > 17
    expect(key(page, "result")).to_contain_text(f"{sweep['progress']['points']} ")

    page.get_by_role("link", name="New from this").click()
    expect(page.get_by_label("y form", exact=True)).to_have_value("log search")
    widths = page.get_by_label("x form", exact=True).evaluate(
        "menu => [menu.offsetWidth, (menu.style.width = 'max-content', menu.offsetWidth)]"
    )
    assert widths[0] >= widths[1], "the menu cuts its words"


PREFIX = "/user/ada@lab/proxy/8000"


class Forwarder(BaseHTTPRequestHandler):
    """A proxy that takes a prefix off, as jupyter-server-proxy does."""

    def forward(self):
        if not self.path.startswith(f"{PREFIX}/"):
            self.server.strays.append(self.path)
            self.send_error(404)
            return
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {**self.headers, "X-Forwarded-Prefix": PREFIX}
        service = http.client.HTTPConnection("127.0.0.1", self.server.target)
        with closing(service), suppress(OSError, http.client.HTTPException):
            service.request(self.command, self.path.removeprefix(PREFIX), body, headers)
            reply = service.getresponse()
            whole = reply.read() if self.server.holds_streams else b""
            self.send_response_only(reply.status)
            for name, value in reply.getheaders():
                if name.lower() != "transfer-encoding":
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(whole)
            while piece := reply.read1():
                self.wfile.write(piece)

    do_GET = do_POST = forward


@contextmanager
def hub(folder, monkeypatch, *, token=None, holds_streams=False):
    """A proxy with its `url`, before `serve`. Chunks are computed once it `is_released`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarder) as proxy:
        proxy.url = f"http://hub.test:{proxy.server_port}{PREFIX}/"
        proxy.target, proxy.strays, proxy.holds_streams = free_port(), [], holds_streams
        proxy.is_released, stops = False, []
        pool = InlinePool(
            slots=200, run=lambda order: compute(order) if proxy.is_released else None
        )

        def supervise(settings, stopping):
            stops.append(stopping.set)
            Scheduler(settings, pool, wanted=None).run(stopping)

        monkeypatch.setattr(hosting, "supervise", supervise)
        monkeypatch.setattr(hosting, "configure_logging", lambda _level: None)
        monkeypatch.setattr(hosting.gc, "freeze", lambda: None)
        access = {"token": token} if token else {"public_url": proxy.url}
        settings = Settings(db=str(folder / "a.db"), port=proxy.target, **access)
        (service := threading.Thread(target=hosting.serve, args=[settings])).start()
        wait_until(lambda: stops)
        threading.Thread(target=proxy.serve_forever).start()
        try:
            yield proxy
        finally:
            stops[0]()
            service.join()
            proxy.shutdown()
    assert proxy.strays == []


@pytest.fixture
def visitor(browser, shared_site):
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        yield context.new_page()


@pytest.mark.soak
def test_without_a_token_the_page_its_stream_and_the_docs_work(visitor, tmp_path, monkeypatch):
    with hub(tmp_path, monkeypatch) as proxy:
        visitor.goto(proxy.url)
        visitor.get_by_role("link", name="New sweep").first.click()
        visitor.get_by_label("Model").select_option("bowl")
        with visitor.expect_response("**/events?*"):
            press(visitor, "Submit")
        proxy.is_released = True
        expect(visitor.locator(".badge").first).to_have_text("done")
        visitor.get_by_role("link", name="API").click()
        visitor.get_by_text("List Sweeps").click()
        press(visitor, "Try it out")
        press(visitor, "Execute")
        expect(visitor.locator(".live-responses-table")).to_contain_text('"bowl"')


def test_the_cookie_stays_with_the_prefix_and_a_held_stream_gives_way_to_polling(
    visitor, tmp_path, monkeypatch
):
    with hub(tmp_path, monkeypatch, token="secret", holds_streams=True) as proxy:
        visitor.clock.install()
        visitor.goto(proxy.url)
        visitor.get_by_label("Token").fill("secret")
        press(visitor, "Sign in")
        visitor.get_by_role("link", name="New sweep").first.click()
        assert [cookie["path"] for cookie in visitor.context.cookies()] == [PREFIX]
        visitor.get_by_label("Model").select_option("bowl")
        with visitor.expect_request("**/events?*"):
            press(visitor, "Submit")
        # The sweep does not end, and so neither does its stream.
        path = f"v1/sweeps/{visitor.url.partition('#/sweeps/')[2][:12]}/pause"
        visitor.evaluate("(path) => fetch(path, { method: 'POST' })", path)
        visitor.clock.fast_forward(10_000)
        expect(visitor.locator(".badge").first).to_have_text("paused")


def test_a_formula_goes_from_the_form_to_the_table_and_the_plot(page, site):
    page.goto("/#/new")
    page.get_by_label("Model").select_option("bowl")
    page.get_by_label("L form").select_option("list")
    page.get_by_label("L values").fill("2, 4, 6")
    page.get_by_label("x form", exact=True).select_option("formula")
    formula = page.get_by_label("x formula")
    formula.fill("1 / (L - 4)")
    expect(page.locator(".preview")).to_contain_text("divides by zero, at the point L=4")
    expect(formula).to_have_attribute("aria-invalid", "true")
    formula.fill("max(3, L^2 / 2)")
    press(page, "Submit")
    expect(column(page, "x")).to_have_text(["3", "8", "18"])
    expect(page.locator(".facts")).to_contain_text("x = max(3, L^2 / 2)")
    expect(page.locator("#key")).to_contain_text("Changing in step: x")
    page.get_by_label("Against").select_option("x")
    expect(page.locator("#key")).to_contain_text("Lines run along L")
    expect(key(page, "result")).to_contain_text("3")
    page.get_by_role("link", name="New from this").click()
    expect(formula).to_have_value("max(3, L^2 / 2)")
