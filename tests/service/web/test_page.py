"""The page in Chromium, against the real service."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.gaits import GAITS, gaits, gaits_installed
from tests.support.page import BOUND, FIT, LINE, WALL, WHITE, dots, hover, key, pixels, press, where
from tests.support.service import wait_until
from tests.support.tables import read_csv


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


def test_a_point_shows_its_survival_curve_and_a_snapshot(page, site):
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
    with gaits_installed():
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
    with gaits_installed():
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
    with gaits_installed():
        sweep = site.submit(**gaits(points=[{"gait": "no"}, {}], sweep={"x": [0, 1, 2]}))
        page.goto(f"/#/sweeps/{sweep}")
        expect(key(page, "result")).to_contain_text("6")
        expect(page.locator(".legend > span")).to_have_text(["gait = no", "gait = walk"])
