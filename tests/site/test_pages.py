"""Every page of the site in Chromium, opened as a file and from a sub-path of a server."""

import functools
import importlib.metadata
import json
import re
from urllib.parse import unquote, urldefrag

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from replib._publish import refresh, sources

PHONE = 400

MATHS_ERRORS = """() => [
    ...document.querySelectorAll("mjx-merror, mjx-container [mathcolor=red]"),
    ...document.querySelectorAll("article .math:not(:has(mjx-container))"),
].map((element) => element.textContent)"""

# The theme clips some overflow, which hides it from the reader instead of scrolling to it.
OVERFLOW = """() => Math.max(...[...document.querySelectorAll("html, article")].map(
    (element) => element.scrollWidth - element.clientWidth))"""

VERDICTS = """() => [...document.querySelectorAll(".verdict")].map((verdict) => [
    verdict.textContent,
    getComputedStyle(verdict.firstElementChild).color,
    getComputedStyle(verdict).backgroundColor,
])"""

PROSE = """() => {
    const copy = document.querySelector("article, main").cloneNode(true);
    copy.querySelectorAll("pre, code, script, style, .math").forEach((element) => element.remove());
    return copy.textContent;
}"""


@functools.cache
def anchors(path):
    page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    return {"", *(element["id"] for element in page.select("[id]"))}


def broken_links(page, base, site):
    links = page.eval_on_selector_all("a[href]", "(links) => links.map((link) => link.href)")
    for link in set(links):
        address, anchor = urldefrag(link)
        if address.startswith(base):
            path = site / unquote(address.removeprefix(base))
            if not path.is_file() or (anchor and unquote(anchor) not in anchors(path)):
                yield link
        elif not re.match(r"https?://(?!127\.0\.0\.1)|mailto:", address):
            yield link  # it climbs out of the site's folder


def test_the_page_is_sound_on_a_phone(visit, base, site, name):
    page = visit(name, width=PHONE)
    page.eval_on_selector_all("article details", "(folds) => folds.forEach((f) => f.open = true)")
    expect(page.locator(".explorer:not(.live)")).to_have_count(0)

    assert page.evaluate(MATHS_ERRORS) == []
    assert page.evaluate(OVERFLOW) <= 1
    assert list(broken_links(page, base, site)) == []
    raw_markup = r".*(?:\\[a-z]{3,}|\$\$|\$[A-Za-z\\]|\*\*\w|\{cite|```|\|:?--|\]\().*"
    assert re.findall(raw_markup, page.evaluate(PROSE)) == []
    for image in page.locator("article img").all():
        assert image.evaluate("(image) => image.naturalWidth") > 0
        assert " " in image.get_attribute("alt")  # without alt text, Sphinx puts the file's name
        assert image.locator("xpath=ancestor::figure/figcaption").text_content().strip("#\n ")


def test_the_index_leads_to_the_front_page(browser, base):
    with browser.new_page() as page:
        page.goto(f"{base}index.html", wait_until="commit")
        page.wait_for_url(f"{base}book/intro.html")
        expect(page.locator("article h1").first).to_be_visible()


def test_search_finds_a_term(visit):
    page = visit("notebooks/foundations")
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Poisson")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html?q=Poisson")
    expect(page.locator("#search-results a[href*=foundations]").first).to_be_visible()


def test_the_sidebar_opens_on_a_phone(visit):
    page = visit("book/intro", width=PHONE)
    link = page.locator(".bd-sidebar-primary a[href*=foundations]").first
    expect(link).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").click()
    expect(link).to_be_in_viewport()
    link.click()
    page.wait_for_url("**/notebooks/foundations.html")


# What follows does not depend on where the site is, so the file's address stands for both.
from_a_file = pytest.mark.parametrize("base", ["file"], indirect=True)


@from_a_file
def test_solutions_are_folded_and_unfold(visit, chapter):
    source = (sources.root() / f"{chapter}.ipynb").read_text(encoding="utf-8")
    folds = visit(chapter).locator("details.solution").all()
    assert len(folds) == source.count("**Solution.**") > 0
    for fold in folds:
        content = fold.locator("> :not(summary)")
        expect(content.last).to_be_hidden()
        fold.locator("> summary").press("Enter")
        expect(content.last).to_be_visible()


def test_a_downloaded_notebook_runs(visit, base, site, tmp_path):
    page = visit("notebooks/foundations")
    page.locator(".dropdown-download-buttons > button").click()
    link = page.locator("a.btn-download-source-button")
    expect(link).to_be_visible()
    address = link.evaluate("(link) => link.href")
    assert address == f"{base}_sources/notebooks/foundations.ipynb"
    if base.startswith("http"):
        download = tmp_path / "foundations.ipynb"
        download.write_bytes(page.request.get(address).body())
        cells = json.loads(refresh.execute(download))["cells"]
        assert any("image/png" in o.get("data", ()) for c in cells for o in c.get("outputs", ()))


def test_no_guard_reaches_the_page_or_its_download(browser, site, chapter):
    def code(path, wanted):
        cells = json.loads(path.read_bytes())["cells"]
        kept = (cell for cell in cells if wanted(cell["metadata"].get("tags", ())))
        return ["".join(cell["source"]) for cell in kept if cell["cell_type"] == "code"]

    source, download = (top / f"{chapter}.ipynb" for top in (sources.root(), site / "_sources"))
    lesson = code(source, lambda tags: "guard" not in tags)
    assert code(download, lambda tags: True) == lesson
    assert not re.search(r"\]\([\w./-]+\.(md|ipynb)", download.read_text(encoding="utf-8"))
    page = BeautifulSoup((site / f"{chapter}.html").read_text(encoding="utf-8"), "html.parser")
    assert [cell.text.strip() for cell in page.select(".cell_input pre")] == lesson


@from_a_file
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_each_verdict_has_its_own_legible_colour(visit, theme):
    page = visit("book/findings")
    page.evaluate("(theme) => { document.documentElement.dataset.theme = theme }", theme)
    looks = {tuple(look) for look in page.evaluate(VERDICTS)}
    assert len(looks) == len({word for word, _, _ in looks}) == len({c for _, _, c in looks}) == 5
    for _, *colours in looks:
        dark, light = sorted(map(luminance, colours))
        assert (light + 0.05) / (dark + 0.05) > 7
    assert re.findall(r".*(?:\w_\w|\^|<=|>=|exp\().*", page.evaluate(PROSE)) == []


def luminance(colour):
    """As WCAG 2 defines it."""
    parts = (int(part) / 255 for part in re.findall(r"\d+", colour))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@from_a_file
def test_the_notices_cover_every_file_that_the_site_ships(visit, site):
    visit("search").locator("footer a[href$='NOTICES.txt']").wait_for()
    notices = (site / "_static" / "NOTICES.txt").read_text(encoding="utf-8-sig")
    names = {re.sub(r"\.\w{64}\.", ".*.", path.name) for path in (site / "_static").iterdir()}
    assert [name for name in names if name not in notices] == ["NOTICES.txt"]
    for package in ("replib", "bokeh", "sphinx", "sphinx-book-theme", "pydata-sphinx-theme"):
        files = importlib.metadata.files(package)
        licence = next(file for file in files if file.name.startswith("LICENSE")).read_text("utf-8")
        assert " ".join(licence.split()) in " ".join(notices.split()), package
