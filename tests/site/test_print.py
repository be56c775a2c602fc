"""The real book as a PDF, and the real decks."""

import io
import json
import re

import pypdf
import pytest

from replib._publish import decks, outlines, sources, volume

SCREEN_TALK = re.compile(r"(?i)\b(sliders?|drag|click|folded|this site)\b")


def read(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf))


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def titles(bookmarks):
    for entry in bookmarks:
        yield from titles(entry) if isinstance(entry, list) else [entry.title]


@pytest.fixture(scope="module")
def book(site):
    made = site / "book.pdf"
    return read(made.read_bytes() if made.exists() else volume.make(site, student=False))


@pytest.fixture(scope="module")
def text(book):
    return text_of(book)


@pytest.fixture(scope="module")
def slides(site):  # the site first, so that the chapters are executed once
    return decks.make(decks.chapters(), report=None)


def test_each_chapter_has_a_bookmark_with_the_number_of_its_class(book):
    plan = (sources.root() / "book" / "teaching.md").read_text(encoding="utf-8")
    classes = re.findall(
        r"^### (\d+)\. (?s:.*?)\(\.\./(notebooks/\w+\.ipynb)\)", plan, re.MULTILINE
    )
    assert len(classes) >= 8
    for number, path in classes:
        opening = json.loads((sources.root() / path).read_bytes())["cells"][0]["source"][0]
        assert f"{number} {opening.strip('# ').strip()}" in titles(book.outline)


def test_nothing_tells_a_reader_of_paper_to_use_a_screen(text):
    assert [text[m.start() - 50 : m.end() + 30] for m in SCREEN_TALK.finditer(text)] == []


def test_every_equation_keeps_the_number_that_its_paper_gives_it(site, text):
    pages = (path.read_text(encoding="utf-8") for path in (site / "notebooks").glob("*.html"))
    numbers = [number for page in pages for number in re.findall(r"\\tag\{(.+?)\}", page)]
    assert len(numbers) > 20
    assert [n for n in set(numbers) if text.count(f"({n})") < numbers.count(n)] == []


def test_every_exercise_points_to_its_solution(site, text):
    pages = (path.read_text(encoding="utf-8") for path in (site / "notebooks").glob("*.html"))
    solutions = sum(page.count('<details class="solution">') for page in pages)
    assert text.count("Solution on page") == solutions > 0


@pytest.mark.parametrize("deck", decks.chapters())
def test_a_deck_suits_a_class(deck, slides):
    pdf, outline = read(slides[f"{decks.name_of(deck)}.pdf"]), outlines.read(deck)
    assert 15 <= len(pdf.pages) == 1 + len(outline.slides) <= 25
    assert any(slide.headline.endswith("?") for slide in outline.slides)
    assert not SCREEN_TALK.search(text_of(pdf))


def test_every_chapter_has_a_deck():
    assert sorted(decks.chapters()) == [path.stem for path in sources.notebooks()]
