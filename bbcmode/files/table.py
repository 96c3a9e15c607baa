"""The one table reader: finds the header and the data among titles and notes, and reads columns."""

import difflib
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from bbcmode.basics.console import counted
from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source
from bbcmode.files import numerals
from bbcmode.files.cells import read_cells
from bbcmode.files.numerals import COMMA, DASHES, MISSING, POINT, is_number
from bbcmode.files.table_options import TableOptions
from bbcmode_engine.record import Floats, Integers

_TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|sum", re.IGNORECASE)
_NOTE = re.compile(r"[#*†©]|\[\d|(source|note|footnote)s?\b|.*: ", re.IGNORECASE)


def plain_name(name: str) -> str:
    """
    >>> plain_name(" Year  Built ")
    'year_built'
    """
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def _reach(row: Sequence[str]) -> int:
    return max((place for place, cell in enumerate(row, 1) if cell.strip()), default=0)


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


class Table:
    """A column is known by its index. `notes` gathers what was assumed or passed over."""

    def __init__(self, source: Source, sheet: str | None = None, decimal: str | None = None):
        cells = read_cells(source, sheet)
        self.path, self.notes = source.path, cells.notes
        self._delimiter = cells.delimiter
        self._decimal = decimal and {"point": POINT, "comma": COMMA}[decimal]
        header, start = self._find_header(cells.rows)
        self.has_header = header is not None
        header = header or [str(place + 1) for place in range(_reach(cells.rows[start]))]
        self.names = [" ".join(name.split()).lstrip("# ") for name in header[: _reach(header)]]
        self.row_numbers: Sequence[int] = self._find_data(cells.rows, header, start)
        if not self.row_numbers:
            raise FileError(f"{self.path} has a header, but no rows under it.")
        self._rows = [cells.rows[number - 1] for number in self.row_numbers]

    def __len__(self) -> int:
        return len(self.row_numbers)

    def _find_header(self, rows: list[list[str]]) -> tuple[list[str] | None, int]:
        """The header, if there is one, and the index of the row after it."""
        sample = list(itertools.islice(((n, r) for n, r in enumerate(rows) if _reach(r)), 300))
        widths = Counter(_reach(row) for _, row in sample if _filled(row) > 1)
        if not widths:
            what = "has only one column" if sample else "is empty"
            raise FileError(f"{self.path} is not a table: it {what}.")
        width = max(widths, key=lambda each: each * widths[each])
        wide = [(n, row) for n, row in sample if _filled(row) > max(1, width / 2)] or sample
        numeric = [
            place
            for place in range(width)
            if 2 * sum(is_number("".join(row[place : place + 1])) for _, row in wide) >= len(wide)
        ]

        def is_data(row: list[str]) -> bool:
            texts = [row[place].strip().lower() for place in numeric if place < len(row)]
            others = [text for text in texts if not is_number(text)]
            return len(others) < len(texts) and set(others) <= MISSING | DASHES

        above = list(itertools.takewhile(lambda item: not is_data(item[1]), wide))
        if not above:
            return None, wide[0][0]
        # Of equally full rows, a title is set off by a gap, and a row of units is not.
        most = max(_filled(row) for _, row in above)
        fullest = {n: row for n, row in above if _filled(row) == most}
        index = max(n for n in fullest if n - 1 not in fullest) if numeric else min(fullest)
        if len(above) == len(wide) or any(map(is_number, fullest[index])):
            index = min(fullest)
        return rows[index], index + 1

    def _find_data(self, rows: list[list[str]], header: list[str], start: int) -> list[int]:
        width, end = len(self.names), len(rows)
        while end > start and self._is_footnote(rows[end - 1]):
            end -= 1
        passed_over = [n + 1 for n in range(end, len(rows)) if _reach(rows[n])]
        kept, short = [], []
        for number, row in enumerate(rows[start:end], start + 1):
            first = row[0].strip() if row else ""
            if not first[:1].isdigit():
                first = first or next((cell.strip() for cell in row if cell.strip()), "")
                if not first or row == header:
                    continue
                if _TOTAL.fullmatch(first) or (first[0] == "#" and _reach(row) != width):
                    passed_over.append(number)
                    continue
            if len(row) > width and _reach(row) > width:
                raise FileError(
                    f"Row {number} of {self.path} has {_reach(row)} values, under {width} "
                    f"headings.\nA value with {self._delimiter or ','!r} in it needs quotes."
                )
            if len(row) < width:
                short.append(number)
                row += [""] * (width - len(row))
            kept.append(number)
        if passed_over:
            self.notes.append(f"Totals or notes are not data: {_row_list(sorted(passed_over))}.")
        if short and self._delimiter:
            self.notes.append(f"Values are missing from the end of {_row_list(short)}.")
        return kept

    def _is_footnote(self, row: list[str]) -> bool:
        texts = [cell.strip() for cell in row if cell.strip()]
        if len(texts) < 2:
            return not any(map(is_number, texts))
        is_wordy = _NOTE.match(texts[0]) or not any(map(is_number, texts))
        return bool(is_wordy and (len(texts) != len(self.names) or ": " in texts[0]))

    def find(self, usual_names: Iterable[str]) -> int | None:
        """The column with the earliest of these names, with or without a unit in brackets."""
        bare = [plain_name(re.sub(r"[(\[].*", "", name)) for name in self.names]
        for wanted in usual_names:
            exact = [n for n, name in enumerate(self.names) if plain_name(name) == wanted]
            found = exact or [n for n, name in enumerate(bare) if name == wanted]
            if len(found) > 1:
                places = " and ".join(str(place + 1) for place in found)
                raise FileError(f"Columns {places} of {self.path} are both {wanted}. Rename one.")
            if found:
                return found[0]
        return None

    def column(self, name: str) -> int:
        """The column that a user has named."""
        if self.names.count(name) == 1:
            return self.names.index(name)
        found = self.find([plain_name(name)])
        if found is None:
            near = difflib.get_close_matches(name, self.names, 1)
            way_out = f"Did you mean {near[0]}?" if near else f"It has {self.listed}."
            raise FileError(f"{self.path} has no column {name!r}. {way_out}")
        return found

    def named_or_usual(self, name: str | None, usual_names: Iterable[str]) -> int | None:
        return self.column(name) if name else self.find(usual_names)

    @property
    def listed(self) -> str:
        return ", ".join(name[:30] for name in self.names[:25]) + ", ..." * (len(self.names) > 25)

    def place(self, row: int, column: int) -> str:
        return f"row {self.row_numbers[row]}, column {self.names[column]!r} of {self.path}"

    def _texts(self, column: int) -> list[str]:
        return [row[column] for row in self._rows]

    def categories(self, column: int) -> tuple[list[str], Integers]:
        """The distinct values as first spelt, and each row's index among them, or -1 for none."""
        texts = self._texts(column)
        spellings: dict[str | float, tuple[int, str]] = {}
        codes = {}
        for text in dict.fromkeys(texts):
            tidy = unicodedata.normalize("NFC", " ".join(text.split()))
            key: str | float = tidy.casefold()
            if re.fullmatch(r"-?(0|[1-9]\d{0,14})([.,]00?)?", tidy):  # 1 and 1.0 are one code.
                key = int(re.split("[.,]", tidy)[0])
                tidy = str(key)
            absent = key in (MISSING | DASHES) - {"none"}
            codes[text] = -1 if absent else spellings.setdefault(key, (len(spellings), tidy))[0]
        indices = np.fromiter(map(codes.__getitem__, texts), np.int64, len(texts))
        return [name for _, name in spellings.values()], indices

    def numbers(self, column: int, counts: bool = False) -> Floats:
        """NaN where there is none. Among counts, a dash is 0 and nothing may be negative."""
        values = self._plain_numbers(column)
        if values is None:
            texts = self._texts(column)
            mark = self._decimal_mark(column, texts, counts)
            known = {}
            for text in dict.fromkeys(texts):
                bare = text.strip().lower()
                if bare in DASHES or bare in MISSING:
                    known[text] = 0.0 if counts and bare in DASHES else np.nan
                elif (number := numerals.read_number(text, mark)) is not None:
                    known[text] = number
                else:
                    style = f" with {mark!r} as its decimal mark" * is_number(text)
                    where = self.place(texts.index(text), column)
                    raise FileError(f"In {where}, {text!r:.40} is not a number{style}.")
            values = np.fromiter(map(known.__getitem__, texts), float, len(texts))
        for wrong, fault in (abs(values) > 1e100, "too large"), (counts & (values < 0), "negative"):
            if wrong.any():
                row = int(wrong.argmax())
                raise FileError(f"In {self.place(row, column)}, {values[row]:g} is {fault}.")
        return values

    def _plain_numbers(self, column: int) -> Floats | None:
        """The quick way, for a column that can be read in only one."""
        texts = self._texts(column)
        joined = "".join(texts)
        if "_" in joined:
            return None
        if POINT in joined and (self._decimal or self._mark_shown(texts)) != POINT:
            return None
        try:
            return np.array(texts, float)
        except ValueError:
            return None

    @staticmethod
    def _mark_shown(texts: Iterable[str]) -> str | None:
        marked = (text for text in texts if POINT in text or COMMA in text)
        return next(filter(None, map(numerals.only_mark, marked)), None)

    @cached_property
    def _mark_elsewhere(self) -> str | None:
        return self._mark_shown(itertools.chain.from_iterable(self._rows[:20_000]))

    def _groups_by(self, doubtful: str) -> bool:
        """Whether a column has the likes of 850 and 1.200, as no way of writing decimals does."""
        ending = re.compile(rf"\d\{POINT if POINT in doubtful else COMMA}\d\d0")
        columns = ([row[n].strip() for row in self._rows[:20_000]] for n in range(len(self.names)))
        return any(
            any(map(ending.search, texts))
            and any(text.isdecimal() and int(text[:9]) for text in texts)
            for texts in columns
        )

    def _decimal_mark(self, column: int, texts: list[str], counts: bool) -> str:
        if mark := self._decimal or self._mark_shown(texts) or self._mark_elsewhere:
            return mark
        doubtful = next(filter(numerals.is_ambiguous, texts), None)
        if doubtful is None or (POINT in doubtful and self._delimiter in (",", " ", "")):
            return POINT
        where = self.place(texts.index(doubtful), column)
        if counts or self._delimiter in (",", "") or self._groups_by(doubtful):
            mark = COMMA if POINT in doubtful else POINT
            self._decimal = mark
            self.notes.append(f"In {where}, {doubtful} has a thousands separator; see --decimal.")
            return mark
        raise FileError(
            f"In {where}, {doubtful} may have a decimal mark or a thousands separator.\n"
            "Say which is the decimal mark, with --decimal point or --decimal comma."
        )


def _row_list(numbers: list[int]) -> str:
    if len(numbers) > 5:
        return f"{counted(len(numbers), 'row')}, from row {numbers[0]}"
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"


def read_table(source: Source, options: TableOptions) -> Table:
    return Table(source, options.sheet, options.decimal)
