"""Match a new class list to the students who already have sheets."""

from collections.abc import Callable

from .roster import Student, id_key, unshared, with_ids


def _identifiers(student: Student) -> list[str]:
    return [x for x in (student.id, student.email, *student.other_ids) if x]


def _account(student: Student) -> list[str]:
    numbers = {"Canvas": student.canvas_id, "Moodle": student.participant}
    return [f"{platform} {number}" for platform, number in numbers.items() if number]


def _name_and_id(student: Student) -> list[str]:
    return [f"{student.name} {id_key(student.id)}"]


def _name_and_any_identifier(student: Student) -> list[str]:
    identifiers = [*_identifiers(student), student.canvas_id]
    return [f"{student.name} {id_key(x)}" for x in identifiers if x and student.name]


def _id(student: Student) -> list[str]:
    return [student.id]


def _address_or_login(student: Student) -> list[str]:
    """Not a bare number, which in another column may be another student's."""
    return [x for x in _identifiers(student) if not x.isdecimal()]


def _canvas_id_on_the_sheet(student: Student) -> list[str]:
    """Where 0.3.0 put it."""
    return [student.canvas_id or student.id]


_SUREST_FIRST: list[Callable[[Student], list[str]]] = [
    _account,
    _name_and_id,
    _name_and_any_identifier,
    _id,
    _address_or_login,
    _canvas_id_on_the_sheet,
]


def _sheets(earlier: list[Student], roster: list[Student]) -> dict[int, Student]:
    """The roster's student for each sheet that has one. Nobody gets two, and no two share one."""
    found: dict[int, Student] = {}
    placed: set[Student] = set()
    for keys in _SUREST_FIRST:
        sheets = unshared(map(keys, earlier))
        for student in roster:
            for key in keys(student):
                sheet = sheets.get(id_key(key))
                if sheet and sheet not in found and student not in placed:
                    found[sheet] = student
                    placed.add(student)
    return found


def _merged(was: Student, now: Student, *, renew: bool) -> Student:
    """The old identifiers stay, since a sheet that was handed out saves the old id."""
    printed = now if renew else was
    student = Student(
        id=printed.id,
        name=printed.name,
        email=now.email or was.email,
        canvas_id=now.canvas_id or was.canvas_id,
        participant=now.participant or was.participant,
    )
    return with_ids(student, [*_identifiers(was), *_identifiers(now)])


def joined(
    earlier: list[Student], roster: list[Student], *, renew: bool
) -> tuple[list[Student], list[Student]]:
    """The students by sheet, and those who have left the list but keep their sheets.

    Newcomers take the next sheets. With `renew`, the roster's ids and names go on the sheets.
    """
    found = _sheets(earlier, roster)
    students, gone = [], []
    for sheet, was in enumerate(earlier, 1):
        if sheet in found:
            students.append(_merged(was, found[sheet], renew=renew))
        else:
            students.append(was)
            gone.append(was)
    placed = set(found.values())
    return students + [student for student in roster if student not in placed], gone
