"""The files that Moodle and Canvas import."""

from typing import NamedTuple

from .record import Record

UPLOAD = "upload"


class Finished(NamedTuple):
    """A student whose marking is complete."""

    total: float
    feedback: bytes


class Upload(NamedTuple):
    files: dict[str, bytes]  # by their names in the set's folder
    notes: list[str]  # for the lecturer


def marks_to_upload(record: Record, finished: dict[int, Finished]) -> Upload:
    """`finished` is by sheet. There are no files unless the class list was a platform's."""
    return Upload({}, [])
