"""Equations, examples and figures are numbered in order, and whatever the text cites exists."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dustline.study.equations import equations

from .chapters import Chapter, Course, chapter_number, fault

TAG = r"\\tag\{(\w+\.\d+)(?:; paper (\d+(?:, \d+)*))?\}"
# As in "Eqs (1.2), (1.3) and (2.4)".
CITED_EQUATIONS = r"Eqs?\.?\s(?:\(\w+\.\d+\)(?:, | and | or | to |-)?)+"
_LINK = r"\]\((\w+\.ipynb)?(?:#([^)]+))?\)"
_CAPTION = r"(?m)^\*\*Figure (\w+\.\d+)\.\*\*"
_EXAMPLE = r"(?m)^#+ Example (\d+\.\d+)"
_EXERCISE = r"(?m)^#+ Exercise (\d+\.\d+)"
_PAPERS_LAST_EQUATION = 32


class _Citation(NamedTuple):
    cell_index: int
    chapter: str  # the number of the one that should hold it
    name: str


def misnumbered(chapter: Chapter) -> Iterator[str]:
    for kind, pattern in {"equation": TAG, "example": _EXAMPLE, "figure": _CAPTION}.items():
        count = 0
        for index, cell in chapter.each("markdown"):
            for found in re.finditer(pattern, cell.source):
                count += 1
                expected = f"{chapter.number}.{count}"
                if found[1] != expected:
                    advice = f"Number it {expected}, and change what cites it, in any chapter."
                    yield fault(chapter.cells, index, f"has {kind} {found[1]} out of order", advice)


def malformed_equation_numbers(chapter: Chapter) -> Iterator[str]:
    for index, cell in enumerate(chapter.cells):
        if cell.source.count(r"\tag") > len(re.findall(TAG, cell.source)):
            advice = r"Write it as \tag{4.7}, or as \tag{4.7; paper 22}."
            yield fault(chapter.cells, index, "has a tag of an unknown form", advice)
        for number in re.findall(r"Eqs?\.? (\d+(?:\.\d+)?)", cell.source):
            if "." in number:
                advice = f"Our numbers go in brackets: Eq. ({number})."
                yield fault(chapter.cells, index, f"cites Eq. {number}", advice)
            elif not 1 <= int(number) <= _PAPERS_LAST_EQUATION:
                advice = f"The paper's equations run from 1 to {_PAPERS_LAST_EQUATION}."
                yield fault(chapter.cells, index, f"cites Eq. {number}", advice)


def unattributed_equations(chapter: Chapter) -> Iterator[str]:
    """A bare number is said to be the paper's, except where the paper is the whole subject."""
    if chapter.number == "A":
        return
    for index, cell in chapter.each("markdown"):
        lesson, papers_part, _ = cell.source.partition("# What the paper prints")
        for bare in re.findall(r"(?<!paper's )(?<![Ii]ts )Eqs?\.? \d+(?!\.?\d)", lesson):
            yield fault(chapter.cells, index, f"cites {bare}", f"Write: the paper's {bare}")
        if papers_part:
            return


def misplaced_paper_equations(chapter: Chapter) -> Iterator[str]:
    """Each of the paper's equations is tagged once, in the chapter that the table gives."""
    tagged = []
    for _, listed in re.findall(TAG, chapter.source("markdown")):
        tagged += [int(number) for number in re.findall(r"\d+", listed)]
    expected = [row.number for row in equations() if str(row.chapter) == chapter.number]
    if sorted(tagged) != expected:
        yield (
            f"its tags name the paper's equations {sorted(tagged)}, but "
            f"lib/dustline/study/equations.py puts {expected} here; correct one or the other"
        )


def unchecked_examples(chapter: Chapter) -> Iterator[str]:
    if not chapter.is_lesson:
        return
    worked = set(re.findall(_EXAMPLE, chapter.source("markdown")))
    checked = set(re.findall(r'course\.quoted\(\s*f?"Example (\d+\.\d+)', chapter.source("code")))
    for number in sorted(worked - checked):
        yield (
            f"no cell checks example {number}; add below it, with the example's own numbers: "
            f'course.quoted("Example {number}", {{"0.333": value}})'
        )
    for number in sorted(checked - worked):
        yield f'course.quoted checks "Example {number}", but no heading has that name'


def _citations(chapter: Chapter) -> Iterator[_Citation]:
    for index, cell in enumerate(chapter.cells):
        for run in re.findall(CITED_EQUATIONS, cell.source):
            for home, place in re.findall(r"\((\w+)\.(\d+)\)", run):
                yield _Citation(index, home, f"Eq. ({home}.{place})")
        if cell.cell_type != "markdown":
            continue
        for kind, home, place in re.findall(r"(?i)(exercise|example) (\d+)\.(\d+)", cell.source):
            yield _Citation(index, home, f"{kind.lower()} {home}.{place}")
        for home, place in re.findall(r"Figures? (\w+)\.(\d+)", cell.source):
            yield _Citation(index, home, f"figure {home}.{place}")
        for file_name, anchor in re.findall(_LINK, cell.source):
            file_name = file_name or chapter.file_name
            name = f"{file_name}#{anchor}" if anchor else file_name
            yield _Citation(index, chapter_number(file_name), name)


def _citable(chapter: Chapter) -> set[str]:
    text = chapter.source("markdown")
    names = {chapter.file_name}
    names.update(f"Eq. ({number})" for number, _ in re.findall(TAG, text))
    names.update(f"exercise {number}" for number in re.findall(_EXERCISE, text))
    names.update(f"example {number}" for number in re.findall(_EXAMPLE, text))
    names.update(f"figure {number}" for number in re.findall(_CAPTION, text))
    for heading in re.findall(r"(?m)^#+ (.*)", text):
        names.add(f"{chapter.file_name}#{heading.strip().replace(' ', '-')}")
    return names


def broken_citations(chapter: Chapter, course: Course) -> Iterator[str]:
    """Those that this chapter makes, and those that other chapters make of this one."""
    citable = {number: _citable(other) for number, other in course.items()}
    for citation in _citations(chapter):
        if citation.name not in citable.get(citation.chapter, set()):
            problem = f"cites {citation.name}, which does not exist"
            yield fault(chapter.cells, citation.cell_index, problem)
    for other in course.values():
        if other.number == chapter.number:
            continue
        for citation in _citations(other):
            if citation.chapter == chapter.number and citation.name not in citable[chapter.number]:
                problem = f"of {other.file_name} cites {citation.name}, which this chapter lacks"
                yield fault(other.cells, citation.cell_index, problem)


def _section(chapter: Chapter, anchor: str) -> str | None:
    """The text under a heading, down to the next one that is no deeper."""
    title = re.escape(anchor).replace(r"\-", "[- ]")
    found = re.search(rf"(?ms)^(#+) {title}\n.*?(?=^(?!\1#)#+ |\Z)", chapter.source("markdown"))
    return found[0] if found else None


def glossary_entries(course: Course) -> list[tuple[str, str]]:
    """Each term, in lower case, with its meaning."""
    entries = re.findall(r"(?m)^- \*\*(.*?)\.\*\* (.*)", course["B"].source("markdown"))
    return [(term.lower(), meaning) for term, meaning in entries]


def glossary_faults(chapter: Chapter, course: Course) -> Iterator[str]:
    """The glossary is in order, and each of its links leads to a section that has the term."""
    is_glossary = chapter.number == "B"
    previous = ""
    for term, meaning in glossary_entries(course):
        links = re.findall(r"\]\((\w+\.ipynb)#([^)]+)\)", meaning)
        if is_glossary and term <= previous:
            yield f'"{term}" follows "{previous}"; keep each term once, in alphabetical order'
        if is_glossary and not links:
            yield f'"{term}" needs a link to the section that teaches it'
        previous = term
        stem = re.split(r"[^\w-]", term)[0][:7]
        for file_name, anchor in links:
            home = course.get(chapter_number(file_name))
            if home is None or not (is_glossary or home.number == chapter.number):
                continue
            section = _section(home, anchor)  # a missing one is a broken citation
            if section is not None and stem not in section.lower():
                yield (
                    f'the glossary sends "{term}" to {file_name}#{anchor}, which does not use '
                    "that term; use it there, or change the glossary's link"
                )
