"""The HTML page, in headless Chromium."""

import shutil

import pytest

from mast_plugin.draw.tanglegram.wording import visible
from tests.draw.pairs import AWKWARD, awkward_result, compared, ladder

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

    def opened(result):
        result.save(path)
        page.goto(path.as_uri())
        expect(page.locator("#search")).to_be_enabled()
        return page

    yield opened
    page.close()
    assert errors == []
    assert requests == [path.as_uri()]


def first_lines(page, selector):
    return page.locator(selector).evaluate_all("r => r.map(e => e.dataset.tip.split('\\n')[0])")


def test_summary_and_dropped_taxa(show, primates):
    page = show(primates)
    expect(page.locator("table")).to_contain_text(f"{primates.size} ({primates.similarity:.1%})")
    expect(page.locator("#dropped li")).to_have_text(list(primates.dropped))
    page.locator("#dropped li button").last.click()
    assert first_lines(page, "rect.chosen") == [primates.dropped[-1]] * 2
    with page.expect_download() as download:
        page.click("#download")
    assert download.value.path().read_text().splitlines() == list(primates.dropped)


def test_zoom(show, primates):
    page = show(primates)

    def width():
        return page.locator("svg").bounding_box()["width"]

    fitted = width()
    page.click("#zoom-in")
    assert width() == pytest.approx(1.4 * fitted, abs=1)
    page.click("#zoom-out")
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
    page.locator("rect[data-tip^=Tarsier]").first.hover()
    expect(page.locator("#tip")).to_have_text("Tarsier dropped")
    assert first_lines(page, "rect.hovered") == ["Tarsier"] * 2
    expect(page.locator("path.hovered")).to_have_count(1)
    page.hover("h1")
    expect(page.locator("#tip")).to_be_hidden()


def test_search(show, primates):
    page = show(primates)
    for query, found in (
        ("GOR", ["Gorilla"] * 2),
        ("lori", ["Loris"]),
        ("aye", ["Aye-aye"]),
        (".*", []),
    ):
        page.fill("#search", query)
        assert first_lines(page, "rect.found") == found
    expect(page.locator("#count")).to_have_text("0 found")


def test_search_finds_taxa_inside_folds(show):
    labels = [f"taxon_{number}" for number in range(5000)]
    page = show(compared(ladder(labels), ladder(labels)))
    assert "taxon_432" not in first_lines(page, "#rows rect")
    page.fill("#search", "Taxon 432")
    expect(page.locator("#count")).to_have_text("11 found")
    expect(page.locator("#matches li").first).to_have_text("agreeingtaxon_432")
    expect(page.locator("rect.chosen").first).to_be_in_viewport()
    for line in first_lines(page, "rect.chosen"):
        first, _, more, _ = line.removeprefix("taxon_").split()
        assert int(first) <= 432 <= int(first) + int(more)
    expect(page.locator("rect.chosen")).to_have_count(2)


def test_labels_that_look_like_markup_stay_text(show):
    page = show(awkward_result())
    drawn = page.locator("svg text").all_text_contents()
    for label in AWKWARD:
        assert drawn.count(visible(label)) == 2
        page.fill("#search", label[:-1])
        assert page.locator("#matches li").text_content().endswith(label)
        page.locator("rect.chosen").first.hover()
        assert page.locator("#tip").text_content().startswith(visible(label))
    assert page.evaluate("window.hacked") is None
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_labels_keep_clear_of_the_links(show):
    page = show(awkward_result())
    spans = "all => all.map(e => e.getBBox()).map(box => [box.x, box.x + box.width])"
    start, end = page.locator("[data-rows]").evaluate_all(spans)[0]
    labels = page.locator("svg text", has_text="WWW").evaluate_all(spans)
    assert 0 < labels[0][0] < labels[0][1] < start < end < labels[1][0]
