"""The tables and examples of the README and the docs."""
import re

from paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


def examples(*languages):
    """The fenced blocks in those languages, from every page."""
    return [body for page in PAGES for language, body in FENCE.findall(page.read_text())
            if language in languages]


def examples_of(page):
    """The JSON and XML blocks of one page."""
    return [body for language, body in FENCE.findall((ROOT / "docs" / page).read_text())
            if language in ("json", "xml")]


def table(page, heading):
    """The rows of the first table under a heading, each a list of cells."""
    section = (ROOT / "docs" / page).read_text().split(f"# {heading}\n")[1]
    lines = re.search(r"(^\|.*\n)+", section, re.M)[0].splitlines()[2:]
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]


def on_loopback(text, lab):
    """An example's addresses may be real ones here, so they move into the lab's subnet."""
    moved = re.sub(r"\b(192\.0\.2|198\.51\.100|203\.0\.113)\.", f"{lab.subnet}.", text)
    assert not re.search(r"(?<![.\d])(?!127\.)\d+(\.\d+){3}(?![.\d])|\w::\w*[\"</]", moved), moved
    return moved
