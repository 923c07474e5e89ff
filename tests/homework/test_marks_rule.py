"""What a person has typed is never lost, and no total changes without being listed.

The model knows nothing of runs or stamps. It follows each typed value, all of them different, and
which of them a marker had before their eyes when they typed another.
"""

import contextlib
import csv
import io
import shutil
import tempfile
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from tools.problems import mark
from tools.problems.record import Record, Scheme, Sheet, record_files
from tools.problems.setting.roster import Student

NUMBER, WORDS = "P1.1(a)", "P1.1(b)"
COUNTED = (NUMBER, WORDS, "adjustment")
PARTS = [Scheme("P1.1", "a", 4, "x"), Scheme("P1.1", "b", 4)]
SHEETS = [Sheet(Student(f"S{n}"), {"P1.1": {}}, {NUMBER: [100.0 * n, 1.0]}) for n in (1, 2)]
SET = record_files(Record("ABCDE", "", "", {"P1.1": "sample"}, PARTS, SHEETS))["set.json"]

sheets = st.sampled_from([1, 2])
markers = st.sampled_from(["A", "B"])
columns = st.sampled_from([NUMBER, WORDS, "adjustment", "comment", "Total", f"{WORDS} by"])
empties = st.sampled_from([False, False, True])
answers = st.tuples(sheets, st.booleans())


def rows(path):
    text = path.read_text("utf-8-sig")
    delimiter = ";" if ";" in text.splitlines()[0] else ","
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


class Week(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.home = Path(tempfile.mkdtemp())
        self.folder = self.home / "set"
        self.folder.mkdir()
        (self.folder / "set.json").write_bytes(SET)
        self.serial = 0
        self.delivered = defaultdict(set)  # by sheet and column
        self.overruled = defaultdict(set)
        self.answer_seen = {}  # by typed value
        self.answer, self.earned = {}, {}
        self.table, self.copies = {}, {}
        self.run()
        for marker in "AB":
            self.open_afresh(marker)

    def teardown(self):
        shutil.rmtree(self.home)

    def run(self, *files):
        before, printed = self.table, io.StringIO()
        marks = self.folder / "marks.csv"
        found = marks.read_bytes() if marks.exists() else None
        listed = len(rows(self.folder / "changes.csv")) if before else 0
        with contextlib.redirect_stdout(printed):
            mark.mark(SimpleNamespace(folder=self.folder, paths=list(files), seed=None))
        self.table = {
            int(row["sheet"]): {key: cell.replace(",", ".") for key, cell in row.items()}
            for row in rows(marks)
        }
        self.queries = {(x["kind"], x["sheet"]) for x in rows(self.folder / "queries.csv")}

        kept = [path.read_bytes() for path in self.folder.glob("earlier/*")]
        assert found in (None, marks.read_bytes(), *kept)
        changes = {int(x["sheet"]): x for x in rows(self.folder / "changes.csv")[listed:]}
        for sheet, row in before.items():
            old, new = row["total"], self.table[sheet]["total"]
            if old != new:
                assert f"S{sheet}: from {old or 'none'} to {new or 'none'};" in printed.getvalue()
                assert changes[sheet]["after"].replace(",", ".") == new
                assert "afresh" not in changes[sheet]["why"]

    def handed_in(self, sheet, is_right):
        self.serial += 1
        self.answer[sheet] = 100 * sheet + self.serial / 1000 + (0 if is_right else 50)
        self.earned[sheet] = "4" if is_right else "0"
        form = self.home / "form.csv"
        form.write_text(f"id,{NUMBER}\nS{sheet},{self.answer[sheet]}")
        return form

    @rule(answer=answers)
    def hand_in(self, answer):
        self.run(self.handed_in(*answer))

    def open_afresh(self, marker):
        self.copies[marker] = SimpleNamespace(
            shown=self.table,
            typed={},
            seen={cell: set(values) for cell, values in self.delivered.items()},
            answer=dict(self.answer),
        )

    @rule(
        marker=markers,
        is_fresh=st.booleans(),
        edits=st.lists(st.tuples(sheets, columns, empties), min_size=1, max_size=4),
        order=st.sampled_from([[1, 2], [2, 1], [1], [2]]),
        without=st.sampled_from(["", "", WORDS, "comment", "total"]),
        is_german=st.booleans(),
        is_given=st.booleans(),
        answer=st.none() | answers,
    )
    def type_and_save(self, marker, is_fresh, edits, order, without, is_german, is_given, answer):
        if is_fresh:
            self.open_afresh(marker)
        copy = self.copies[marker]
        for sheet, column, is_emptied in edits:
            self.serial += 1
            value = f"1.{self.serial:03}1" if column in COUNTED else f"text {self.serial}"
            copy.typed[sheet, column] = "" if is_emptied else value

        headings = dict.fromkeys([*copy.shown[1], *(column for _, column in copy.typed)])
        headings.pop(without, None)
        if without == "total" and "Total" in headings and "Total" not in self.table[1]:
            headings["total"] = None  # or the new column would pass for ours, renamed
        if without == WORDS and f"{WORDS} by" in headings:
            headings[WORDS] = None  # or it would be refused by name
        lines = [list(headings)]
        for sheet in order:
            lines.append([self.saved(copy, sheet, column) for column in headings])
        if is_german:
            lines[1:] = [[cell.replace(".", ",") for cell in line] for line in lines[1:]]
        path = self.home / "copy.csv" if is_given else self.folder / "marks.csv"
        with path.open("w", newline="") as file:
            csv.writer(file, delimiter=";" if is_german else ",").writerows(lines)
        files = [path] if is_given else []
        self.run(*files, *([self.handed_in(*answer)] if answer else []))

    def saved(self, copy, sheet, column):
        shown = copy.shown[sheet].get(column, "")
        cell = copy.typed.get((sheet, column), shown)
        if cell != shown:
            self.overruled[sheet, column] |= copy.seen.get((sheet, column), set())
            if cell:
                self.delivered[sheet, column].add(cell)
                self.answer_seen[cell] = copy.answer.get(sheet)
        return cell

    @invariant()
    def each_cell_has_what_was_typed_and_nothing_else(self):
        for sheet, row in self.table.items():
            for column in {*COUNTED, "comment", *(column for _, column in self.delivered)}:
                expected = self.delivered[sheet, column] - self.overruled[sheet, column]
                if len(expected) > 1:
                    kind = "two marks" if column in COUNTED else "two comments"
                    assert (kind, str(sheet)) in self.queries
                elif column == NUMBER and sheet in self.answer:
                    if not expected:
                        expected = {self.earned[sheet]}
                    elif self.answer_seen[min(expected)] != self.answer[sheet]:
                        expected = expected | {self.earned[sheet]}
                        assert ("typed before the answers", str(sheet)) in self.queries
                values = row.get(column, "").split(" or " if column in COUNTED else " | ")
                assert set(values) - {""} == expected

    @invariant()
    def the_total_is_the_sum_of_the_settled_cells(self):
        for row in self.table.values():
            settled = [float(row[x]) for x in COUNTED if row[x] and " or " not in row[x]]
            assert abs(float(row["total"] or 0) - sum(settled)) < 1e-9


TestWeek = Week.TestCase
TestWeek.settings = settings(max_examples=settings().max_examples // 10, stateful_step_count=20)
