"""A search of ranges on the page: set up in the form, and followed as it chooses its points."""

from playwright.sync_api import expect

from tests.support.page import key, press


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
