"""Comparing, arranging, repeating and keeping what the page shows."""

import json
import re

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from tests.support.gaits import gaits, gaits_installed
from tests.support.page import FIT, LINE, WHITE, dots, hover, key, pixels, press, where
from tests.support.service import wait_until

SEED = 1234567890123456789
DARK_LINE = (88, 169, 220)


@pytest.fixture(autouse=True)
def model():
    with gaits_installed():
        yield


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
    page.route("**/snapshot", lambda route: route.abort())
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
    press(stranger, "Try it out")
    press(stranger, "Execute")
    expect(stranger.locator(".live-responses-table")).to_contain_text(f'"seed":{SEED}')
