"""The HTML page, in headless Chromium."""

import random
import re
import shutil
from xml.etree import ElementTree

import pytest

from mast_plugin.draw.tanglegram.wording import visible
from tests.draw.pairs import AWKWARD, awkward_result, compared, ladder, random_pair
from tests.draw.test_tanglegram import distinct, planted, true_clades

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=shutil.which("chromium"))
        yield chromium
        chromium.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page, and checks afterwards that it had no error and loaded nothing."""
    page, path = browser.new_page(offline=True), tmp_path / "result.html"
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def opened(result, **choices):
        result.save(path, **choices)
        page.goto(path.as_uri())
        expect(page.locator("#search")).to_be_enabled()
        return page

    yield opened
    page.close()
    assert errors == []
    assert set(requests) == {path.as_uri()}


def first_lines(page, selector):
    labels = "all => all.map(e => e.getAttribute('aria-label').split('\\n')[0])"
    return page.locator(selector).evaluate_all(labels)


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path()


def test_summary_and_dropped_taxa(show, primates):
    page = show(primates)
    expect(page.locator("table")).to_contain_text(f"{primates.size} ({primates.similarity:.1%})")
    assert sorted(saved(page, "#download").read_text().splitlines()) == sorted(primates.dropped)


def test_zoom(show, primates):
    page = show(primates)

    def width():
        return page.locator("svg").bounding_box()["width"]

    fitted = width()
    page.click("#zoom-in")
    assert width() == pytest.approx(1.3 * fitted, abs=1)
    page.keyboard.press("-")
    assert width() == pytest.approx(fitted, abs=1)
    page.hover("#view")
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_function("w => document.querySelector('svg').clientWidth > w + 9", arg=fitted)
    page.click("#fit-width")
    assert width() == pytest.approx(fitted, abs=1)


def test_hover_shows_the_taxon_in_both_trees(show, primates):
    page = show(primates)
    page.locator("rect[aria-label^=Tarsier]").first.hover()
    expect(page.locator("#tip")).to_have_text("Tarsier dropped")
    assert first_lines(page, "rect.hovered") == ["Tarsier"] * 2
    expect(page.locator("path.hovered")).to_have_count(1)
    page.hover("h1")
    expect(page.locator("#tip")).to_be_hidden()


def test_search(show, primates):
    page = show(primates)
    for query, found in ("GOR", ["Gorilla"] * 2), ("lori", ["Loris"]), (".*", []):
        page.fill("#search", query)
        assert first_lines(page, "rect.chosen") == found
    expect(page.locator("#count")).to_have_text("0 found")


def test_a_taxon_that_a_third_tree_lacks_is_listed_once(show):
    page = show(compared("((a,b),(c,x));", "((a,b),(c,x));", "((a,b),c);"))
    page.fill("#search", "x")
    expect(page.locator("#matches li")).to_have_text(["unsharedx"])
    assert first_lines(page, "rect.chosen") == ["x", "x"]


def test_a_search_opens_the_way_to_a_taxon_in_both_trees(show):
    labels = [f"taxon_{number}" for number in range(5000)]
    page = show(compared(ladder(labels), ladder([*labels[:432], *labels[433:], labels[432]])))
    before = first_lines(page, "#rows rect")
    assert "taxon_2432" not in before
    page.keyboard.press("/")
    page.keyboard.type("Taxon 2432")
    expect(page.locator("#matches li")).to_have_text(["agreeingtaxon_2432"])
    assert first_lines(page, "rect.chosen") == ["taxon_2432"] * 2
    expect(page.locator("rect.chosen").first).to_be_in_viewport()
    page.click("#back")
    assert first_lines(page, "#rows rect") == before


def test_a_fold_opens_in_both_trees_down_to_leaves_and_closes_again(show):
    page = show(planted(4096))
    views = [first_lines(page, "#rows rect")]
    page.click("rect[data-side='0'][aria-label^='Movers (40)']")
    while (folds := page.locator("[data-side='0'][aria-expanded][aria-label^=m]")).count():
        views.append(first_lines(page, "#rows rect"))
        folds.first.click()
    for side in "01":
        assert {f"m{n}" for n in range(40)} <= set(first_lines(page, f"[data-side='{side}']"))
    for view in reversed(views):
        page.keyboard.press("Backspace")
        assert first_lines(page, "#rows rect") == view
    expect(page.locator("#back")).to_be_disabled()


@pytest.mark.parametrize("rooted", [True, False])
def test_the_script_draws_the_trees_themselves_however_they_are_unfolded(show, monkeypatch, rooted):
    monkeypatch.setattr("mast_plugin.draw.page.data._MOST_ROWS", 4)
    rng = random.Random(1)
    for _ in range(4):
        texts = random_pair(rng, 70)
        page = show(compared(*texts, rooted=rooted), lengths=True)
        page.evaluate("""() => {
            for (let fold; (fold = document.querySelector("[aria-expanded]")); ) {
                fold.dispatchEvent(new MouseEvent("click", { bubbles: true }));
            }
        }""")
        # A branch is drawn from its parent's point, so the paths alone give the left tree.
        paths = page.locator("svg > g[fill=none] path").evaluate_all(
            "p => p.map(e => e.getAttribute('d'))"
        )
        steps = [tuple(map(float, re.split("[ VH]", path[1:]))) for path in paths]
        rows = page.locator("[data-side='0']").evaluate_all(
            "r => r.map(e => [e.row.x + 10, e.row.y, e.row.label])"
        )
        parent, clades = {(round(x1, 6), y1): (round(x0, 6), y0) for x0, y0, y1, x1 in steps}, {}
        for x, y, label in rows:
            point = round(x, 6), y
            while point in parent:
                clades.setdefault(point, set()).add(label)
                point = parent[point]
        assert set(map(frozenset, clades.values())) == distinct(true_clades(texts[0]), True)


def test_the_panel_goes_to_a_move(show):
    page = show(planted(4096))
    expect(page.locator("#moves button")).to_have_text(
        ["140 taxa (Movers): m0, m1 and 38 more", "2x"]
    )
    page.locator("#moves button").last.press("Enter")
    assert first_lines(page, "rect.chosen") == ["x", "x"]
    expect(page.locator("#moves .chosen p")).to_have_text(
        ["In Tree 1: beside t30", "In Tree 2: beside t50"]
    )
    page.locator("#moves button").first.click()
    assert first_lines(page, "rect.chosen") == ["Movers (40)"] * 2


def test_the_keyboard_alone_will_do(show):
    page = show(planted(4096))
    page.focus("#save")
    for key in "Tab", "ArrowDown", "Home", "ArrowRight", "End":
        page.keyboard.press(key)
    assert first_lines(page, "rect:focus") == first_lines(page, "[data-side='1']")[-1:]
    while not page.locator("rect:focus[aria-expanded]").count():
        page.keyboard.press("ArrowUp")
    before = page.locator("#rows rect").count()
    page.keyboard.press("Enter")
    assert page.locator("#rows rect").count() > before
    expect(page.locator("rect:focus")).to_have_count(1)
    page.keyboard.press("Backspace")
    expect(page.locator("#rows rect")).to_have_count(before)


def test_the_choices_of_a_figure_apply(show):
    result = compared("(((a,b)45,c)99,d);", "(((a,c)90,b)95,d);", min_support=70)
    page = show(result, names=["HA", "NA"], supports=True, groups={"a": "Apes"}, focus="d")
    assert {"HA", "NA", "45", "90", "Apes"} <= set(page.locator("svg text").all_text_contents())
    expect(page.locator("path.weak")).to_have_count(1)
    assert first_lines(page, "rect.chosen") == ["d", "d"]


def test_labels_that_look_like_markup_stay_text_on_the_page_and_in_its_svg(show):
    page = show(awkward_result())
    drawn = page.locator("svg text").all_text_contents()
    assert [
        text.text for text in ElementTree.parse(saved(page, "#save")).iterfind(".//{*}text")
    ] == drawn
    for label in AWKWARD:
        shown = visible(label).replace("\\t", "\\x09")
        assert drawn.count(shown) == 2
        page.fill("#search", label[:-1])
        assert page.locator("#matches li").text_content().endswith(label)
        page.locator("rect.chosen").first.hover()
        assert page.locator("#tip").text_content().startswith(shown)
    assert page.evaluate("window.hacked") is None
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_labels_keep_clear_of_the_links(show):
    page = show(awkward_result())
    spans = "all => all.map(e => e.getBBox()).map(box => [box.x, box.x + box.width])"
    start, end = page.locator("#links path").evaluate_all(spans)[0]
    labels = page.locator("svg text", has_text="WWW").evaluate_all(spans)
    assert 0 < labels[0][0] < labels[0][1] < start < end < labels[1][0]
