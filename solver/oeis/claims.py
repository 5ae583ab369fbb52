"""The claims that `entry = "FILE"` stands for: the terms, and each statement of each line."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from solver.model.claim import Claim, EntryLine, Unread
from solver.model.errors import InputError, OutOfReachError
from solver.model.numbers import decimal
from solver.oeis.cited import with_cited
from solver.oeis.doubts import Found, with_doubts
from solver.oeis.lines import ITEM_NUMBER, Line, bare, formula_lines, is_conjecture
from solver.oeis.names import Helper, Names, words_in
from solver.oeis.parts import Kind, kind_of, parts_of
from solver.oeis.record import Record, read_record
from solver.oeis.sentences import in_symbols
from solver.oeis.store import Store
from solver.paste.claims import read_typed
from solver.paste.prose import GF
from solver.spec.library import Library
from solver.spec.section import Section
from solver.spec.standalone import Standalone


def entry_claims(library: Library, name: str, store: Store | None) -> Iterator[Claim]:
    section = library.tables["claims"][name]
    section.allow("sequence", "entry", "where", "variables", "description", "notes")
    path = Path(section.file).parent / section.need("entry", str).replace("\\", "/")
    if not section.text or "\0" in str(path) or not path.is_file():
        raise section.error("entry", f"there is no file {path}")
    return _Entry(library, name, section, path, store).claims()


class _Entry:
    def __init__(
        self, library: Library, name: str, section: Section, path: Path, store: Store | None
    ) -> None:
        self.name, self.section, self.path, self.store = name, section, path, store
        self.record = read_record(path)
        self.where = library.where[section.file]
        self.library, self.notes = _at_its_offset(library, section, self.record)
        self.subject = self.library.sequence(section.need("sequence", str))
        self.names = Names(bool(self.subject.columns))
        if len(self.subject.columns) > 1:
            raise section.error(
                "sequence", "an entry lists a sequence, or a triangle with one `by`"
            )

    def claims(self) -> Iterator[Claim]:
        if self.record.terms:
            yield self._terms()
        lines = list(formula_lines(self.record.formulas))
        found: list[tuple[Found, list[Helper]]] = []
        for at, line in enumerate(lines):
            if line.block and (not at or lines[at - 1].block != line.block):
                self._look_ahead([one for one in lines if one.block == line.block])
            found += self._line(line)
        # A definition claims nothing, but one that nothing uses may have been meant as a claim.
        kept = with_doubts([one for one, helpers in found if not self.names.used & {*helpers}])
        for claim in kept:
            siblings = [other for other in kept if other.id == claim.id]
            at = next(at for at, other in enumerate(siblings, 1) if other is claim)
            yield claim.renamed(f"{claim.id}/{at}") if len(siblings) > 1 else claim

    def _look_ahead(self, block: list[Line]) -> None:
        """A block may define its names at its end."""
        for line in reversed(block):
            text = bare(line.text).strip()
            self.names.define(text, line, whole=bool(re.match("(?i)here|where", text)))

    def _read(self, name: str, keys: dict[str, Any], place: str, where: list[str]) -> Claim:
        table = {"sequence": self.section.data["sequence"], **keys}
        library = with_cited(
            self.library, [keys.get("formula", ""), *where, *self._own], self.store
        )
        section = Section(table, self.section.file)
        claim = read_typed(library, name, section, (self.section.lines("where"), where, self.where))
        return replace(claim, place=place)

    @property
    def _own(self) -> list[str]:
        return [*self.section.lines("where"), *self.where]

    def _terms(self) -> Claim:
        terms, layout = [decimal(term) for term in self.record.terms], ""
        keys: dict[str, Any] = {"terms": terms}
        if self.subject.columns:
            keys, layout = {"table": [terms]}, "tabl" if "tabl" in self.record.keywords else "tabf"
        elif self.record.keywords & {"tabl", "tabf"}:
            problem = f"{self.path.name} is a triangle; give the sequence a statistic with `by`"
            raise self.section.error("sequence", problem)
        claim = self._read(f"{self.name}/terms", keys, str(self.path), [])
        line = EntryLine(self.record.number, ", ".join(terms), layout=layout)  # type: ignore[arg-type]
        notes = (*self.section.lines("notes"), *self.notes)
        return replace(
            claim, line=line, notes=notes, description=self.section.get("description", str, "")
        )

    def _line(self, line: Line) -> Iterator[tuple[Found, list[Helper]]]:
        """Each claim, with the helpers that it defines if it does nothing else."""
        number = ITEM_NUMBER.match(bare(line.text).lstrip())
        skipped = len(line.text) - len(bare(line.text).lstrip()) + (number.end() if number else 0)
        text = line.text[skipped:]
        self.names.note_subject(f"{line.header} {bare(text)}", line)
        parts = parts_of(text, self.names.subjects)
        pieces = [text[part.start : part.end].strip().lstrip(". ") for part in parts]
        kinds = [_with_header(part.kind, line.header) for part in parts]
        defined = [
            self.names.define(bare(piece), line, whole=kind == "definition")
            for piece, kind in zip(pieces, kinds, strict=True)
        ]
        for at, (piece, kind, helpers) in enumerate(zip(pieces, kinds, defined, strict=True)):
            if kind == "definition" and not helpers and re.search(GF, piece, re.IGNORECASE):
                # It only names the generating function.
                continue
            earlier = text[: parts[at].end]
            guess = line.conjecture and (
                is_conjecture(earlier) or not is_conjecture(text) or at + 1 == len(parts)
            )
            written = f"{line.header} {piece if len(parts) > 1 else line.text}".strip()
            entry = EntryLine(self.record.number, written, guess, line.doubt)
            claim = self._statement(
                piece, kind, line, entry, [line.text[:skipped].strip()] * (not at)
            )
            yield Found(claim, line, kind), helpers if kind == "definition" else []

    def _statement(
        self, text: str, kind: Kind, line: Line, entry: EntryLine, dropped: list[str]
    ) -> Claim:
        name, place = f"{self.name}/{line.number}", f"{self.path}:{line.place}"
        try:
            if formula := in_symbols(bare(text).strip(), self.subject, self.library):
                entry, helpers = entry._replace(loose=True), {}
            else:
                formula = self._in_own_names(_headed(text, kind, line.header))
                helpers = self._helpers(formula, kind, line)
                entry = entry._replace(doubt=entry.doubt or _far_helper(helpers, formula, line))
            keys = {"formula": formula}
            if kind == "series" and "variables" in self.section:
                keys["variables"] = self.section.data["variables"]
            claim = self._read(
                name, keys, place, [*dict.fromkeys(one.text for one in helpers.values())]
            )
        except (InputError, OutOfReachError) as error:
            reason = re.sub(rf"^{re.escape(self.section.file)}(?:: [\w.]+)?: ", "", str(error))
            reason = _plainly(reason, bare(text), kind)
            families = (self.subject.family.unweighted,)
            return Claim(
                name, Unread(reason), families, file=self.section.file, place=place, line=entry
            )
        self.names.used |= set(helpers.values())
        reading = claim.reading and claim.reading._replace(
            ignored=(*filter(None, dropped), *claim.reading.ignored)
        )
        return replace(claim, line=entry, reading=reading)

    def _in_own_names(self, text: str) -> str:
        """The entry's own A-number is the claim's sequence, whatever else has that name."""
        own = "T" if self.subject.columns else "a"
        return re.sub(rf"\b{self.record.number}(?=\()", own, text) if self.record.number else text

    def _helpers(self, formula: str, kind: Kind, line: Line) -> dict[str, Helper]:
        masked = bare(formula)
        if kind == "definition":
            raise InputError("this defines a name that no formula could use")
        helpers = self.names.needed(masked, line)
        headed = re.search(rf"(?i)(?:{GF})|expansion of", re.split(r"\bwhere\b", masked)[0])
        for name, helper in list(helpers.items()):
            if headed and name in self.names.subjects and helper.line != line:
                del helpers[name]
            elif not helper.text:
                raise InputError(f"{name} comes from line {helper.line.number}, which is not read")
        if (
            kind == "series"
            and not headed
            and not words_in(masked) & self.names.subjects - {*helpers, "t"}
        ):
            raise InputError("nothing says that this is about the generating function")
        return helpers


def _far_helper(helpers: dict[str, Helper], formula: str, line: Line) -> str:
    """Another writer may have had something else in mind."""
    for name, (_, source) in helpers.items():
        far = source.writer != line.writer and abs(line.number - source.number) > 1
        if far and not re.search(rf"\b{name}(?:\([a-z, ]+\))? ?=", formula):
            return f"it takes {name} from line {source.number}"
    return ""


def _with_header(kind: Kind, header: str) -> Kind:
    """Under "G.f. satisfies:", an equation is about the g.f. whatever its letter."""
    about_series = kind_of(header, set()) == "series"
    return "series" if about_series and kind in ("words", "definition") else kind


def _headed(text: str, kind: Kind, header: str) -> str:
    """A list may mix series and terms. A header about one kind says nothing of the other."""
    about_series = kind_of(header, set()) == "series"
    is_range = re.fullmatch(r"(?i)(?:for|if) (?:all )?n ?>=? ?\d+:", header)
    if (about_series and kind in ("terms", "law")) or (is_range and kind in ("series", "law")):
        return text
    return f"{header} {text}".strip()


def _plainly(reason: str, text: str, kind: Kind) -> str:
    """A sentence stops the reader at its first word, which is no help to an editor."""
    word = re.match(r"unknown name ([A-Za-z]{2,})\b", reason)
    if word and len(re.findall(r"\b[A-Za-z][a-z]{2,} [a-z]{2,}", text)) >= 1 + (kind != "words"):
        return f'it has words that are not read as mathematics, first "{word[1]}"'
    return reason


def _at_its_offset(library: Library, section: Section, record: Record) -> tuple[Library, list[str]]:
    """The entry's formulas are about a sequence that starts where the entry does."""
    name = section.need("sequence", str)
    sequence = library.sequence(name, section.place("sequence"))
    if record.offset in (None, sequence.offset) or record.offset is None:
        return library, []
    later = record.offset - sequence.offset
    differs = f"entry starts at n = {record.offset}, and the sequence at n = {sequence.offset}"
    if later < 0 and sequence.columns:
        raise section.error("sequence", f"the {differs}; give the sequence that offset")
    initial = sequence.initial[later:] if later > 0 else (0,) * -later + sequence.initial
    tables = Standalone({})
    tables.add_sequence(replace(sequence, name=name, offset=record.offset, initial=initial))
    used = {kind: found for kind, found in tables.tables("").items() if kind != "claims"}
    outcome = "Earlier terms are left out" if later > 0 else "The terms in between count as 0"
    return Library([Section(used, section.file)], library), [f"The {differs}. {outcome}."]
