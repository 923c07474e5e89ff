"""Every rule that a saved chapter must keep."""

from . import citations, layout, prose, references
from .chapters import Chapter, Course


def chapter_faults(chapter: Chapter, course: Course) -> list[str]:
    """What is wrong, and what to do about it. `chapter` may be newer than the course's copy."""
    course = course | {chapter.number: chapter}
    return [
        *layout.unclean_run(chapter),
        *layout.picture_faults(chapter),
        *layout.folding_faults(chapter),
        *layout.exercise_faults(chapter),
        *layout.explorer_faults(chapter),
        *references.reference_faults(chapter, course),
        *citations.misnumbered(chapter),
        *citations.malformed_equation_numbers(chapter),
        *citations.unattributed_equations(chapter),
        *citations.misplaced_paper_equations(chapter),
        *citations.unchecked_examples(chapter),
        *citations.broken_citations(chapter, course),
        *citations.glossary_faults(chapter, course),
        *prose.faults_in(chapter.cells),
    ]
