"""A user's text, with its LaTeX formulas set on one line. They become spans, and never reach TeX."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Literal

from drviz.markup import signs
from drviz.markup.spans import SMALL, Span, Text, merged, plain

# Prices are no formulas: a dollar does not close before a digit, nor after a number and some words.
_FORMULA = re.compile(
    r"\\\$|\$\$((?:\\.|[^$\\])+)\$\$|\$(?!\d[^$]*\s\$)((?:\\.|[^$\\])+)\$(?!\d)"
    r"|\\\(([^$]+?)\\\)|\\\[([^$]+?)\\\]",
    re.DOTALL,
)
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|:=|.[\u0300-\u036f]*", re.DOTALL)
_FUNCTIONS = re.compile(
    "min|max|inf|sup|lim|liminf|limsup|arg|argmin|argmax|log|ln|exp|sin|cos|tan|cot|arcsin|arccos|arctan|det|"
    "dim|ker|dist|prox|proj|dom|epi|conv|cone|span|supp|rank|diag|sign|ri|Fix|Id"
)
_SIZES = re.compile("left|right|middle|[bB]igg?[lrm]?|(display|text)style|(no)?limits|!")
_THIN = "\u2009"
_SPACES = {",": _THIN, ":": " ", ";": " ", " ": " ", "\n": " ", "quad": "  ", "qquad": "    ", "colon": ": "}
_TYPED = {"-": "−", "'": "′", "*": "∗"}
_NEGATED = {"=": "≠", "∈": "∉", "⊆": "⊈", "→": "↛"}
_FRACTIONS = {"1/2": "½", "1/3": "⅓", "2/3": "⅔", "1/4": "¼", "3/4": "¾"}
_FENCED = {"norm": "‖", "abs": "|"}
_DEEPEST = 30

Role = Literal["value", "relation", "operation", "function", "opening", "comma", "space", "fraction", "root"]


@lru_cache(maxsize=512)
def users_text(text: str, typeset: bool) -> Text:
    """Without `typeset` all stays as typed. With it, so does each formula that cannot be read."""
    if not typeset:
        return plain(text)
    spans: Text = ()
    done = 0
    for found in _FORMULA.finditer(text):
        spans += plain(text[done : found.start()])
        try:
            spans += _Reader(found[found.lastindex]).formula() if found.lastindex else plain("$")
        except _Unreadable:
            spans += plain(found[0])
        done = found.end()
    return spans + plain(text[done:])


class _Unreadable(Exception):
    pass


@dataclass(frozen=True)
class _Atom:
    text: Text
    role: Role = "value"
    scripts: Text = ()


class _Reader:
    def __init__(self, source: str) -> None:
        self._tokens: list[str] = _TOKEN.findall(unicodedata.normalize("NFD", source))[::-1]
        self._depth = 0

    def formula(self) -> Text:
        text = _joined(self._atoms(""))
        if not text:
            raise _Unreadable
        return merged(text)

    def _next(self) -> str:
        """Empty at the end."""
        while self._tokens and self._tokens[-1].isspace():
            self._tokens.pop()
        return self._tokens.pop() if self._tokens else ""

    def _atoms(self, end: str) -> list[_Atom]:
        atoms: list[_Atom] = []
        while (token := self._next()) != end:
            if token in ("_", "^"):
                base = atoms.pop() if atoms else _Atom(())
                level = -1 if token == "_" else 1
                if any(span.level == level for span in base.scripts):
                    raise _Unreadable
                atoms.append(replace(base, scripts=base.scripts + _script(self._argument(), level)))
            elif not (token.startswith("\\") and _SIZES.fullmatch(token[1:])):
                atoms.append(self._atom(token))
            elif token in (r"\left", r"\right") and self._tokens[-1:] == ["."]:
                self._tokens.pop()
        return atoms

    def _argument(self, end: str = "") -> list[_Atom]:
        """One atom or a group in braces; or, if a bracket is open, all up to its `end`."""
        token = "{" if end else self._next()
        self._depth += 1
        if self._depth > _DEEPEST:
            raise _Unreadable
        atoms = self._atoms(end or "}") if token == "{" else [self._atom(token)]
        self._depth -= 1
        return atoms

    def _atom(self, token: str) -> _Atom:
        if token in ("", "}", "_", "^", "&", "#", "\\"):
            raise _Unreadable
        if token == "{":
            self._tokens.append(token)
            atoms = self._argument()
            alone = len(atoms) == 1 and atoms[0].role in ("fraction", "root")
            return atoms[0] if alone else _Atom(_joined(atoms))
        if token == "~":
            return _Atom(plain("\xa0"), "space")
        return self._command(token[1:]) if token[0] == "\\" else _sign(_TYPED.get(token, token))

    def _command(self, name: str) -> _Atom:
        if name in signs.SIGNS:
            atom = _sign(signs.SIGNS[name])
            return replace(atom, role="opening") if name in signs.OPENING else atom
        if name in _SPACES:
            return _Atom(plain(_SPACES[name]), "space")
        if _FUNCTIONS.fullmatch(name):
            return _Atom(plain(name), "function")
        if name in signs.ALPHABETS:
            letters = _letters(_flat(_joined(self._argument())))
            return _Atom(plain("".join(signs.in_alphabet(each, signs.ALPHABETS[name]) for each in letters)))
        if name in signs.ACCENTS:
            first, *rest = _joined(self._argument()) or plain(" ")
            if len(first.text) > 1 or any(not span.level for span in rest):
                raise _Unreadable  # a mark on one letter of several would say something else
            return _Atom((replace(first, text=first.text + signs.ACCENTS[name]), *rest))
        match name:
            case "{" | "}" | "%" | "&" | "#" | "_" | "$":
                return _sign(name)
            case "|":
                return _sign("‖")
            case "R" | "N" | "Z":
                return _sign(signs.in_alphabet(name, "DOUBLE-STRUCK"))
            case "coloneqq":
                return _sign(":=")
            case "not" if (negated := _letters(_joined(self._argument()))) in _NEGATED:
                return _sign(_NEGATED[negated])
            case "norm" | "abs":
                return _Atom(plain(_FENCED[name]) + _joined(self._argument()) + plain(_FENCED[name]))
            case "bar" | "overline":
                return _Atom(tuple(replace(span, bar=not span.level) for span in _joined(self._argument())))
            case "mathrm" | "mathsf" | "mathtt" | "mathit" | "mathbf" | "boldsymbol" | "bm":
                italic, bold = name in ("mathit", "boldsymbol", "bm"), name in ("mathbf", "boldsymbol", "bm")
                text = _joined(self._argument())
                return _Atom(tuple(replace(each, italic=each.italic and italic, bold=bold) for each in text))
            case "operatorname":
                if self._tokens[-1:] == ["*"]:
                    self._tokens.pop()
                text = tuple(replace(span, italic=False) for span in _joined(self._argument()))
                return _Atom(text, "function")
            case "text" | "textrm" | "mbox" | "textit" | "textbf":
                return _Atom((Span(self._words(), italic=name == "textit", bold=name == "textbf"),))
            case "frac" | "tfrac" | "dfrac":
                return _fraction(self._argument(), self._argument())
            case "sqrt":
                return self._root()
        raise _Unreadable

    def _words(self) -> str:
        if self._next() != "{":
            raise _Unreadable
        words = ""
        while self._tokens and self._tokens[-1][0] not in "{}\\":
            words += self._tokens.pop()
        if self._next() != "}":
            raise _Unreadable
        return unicodedata.normalize("NFC", words)

    def _root(self) -> _Atom:
        degree: Text = ()
        if self._tokens[-1:] == ["["]:
            self._tokens.pop()
            degree = plain(_THIN) + _script(self._argument("]"), 1)
        return _Atom(degree + plain("√") + _as_one(self._argument()), "root")


def _sign(sign: str) -> _Atom:
    role: Role = "value"
    whole = unicodedata.normalize("NFC", sign)
    if whole in ("=", ":", ":=", *signs.RELATIONS.values()):
        role = "relation"
    elif whole in ("+", "−", *signs.OPERATIONS.values()):
        role = "operation"
    elif whole in signs.LARGE.values():
        role = "function"
    elif whole in ("(", "[", "{", "⟨"):
        role = "opening"
    elif whole in (",", ";"):
        role = "comma"
    bar = sign[1:] in ("\u0304", "\u0305")
    return _Atom((Span(sign[0] if bar else whole, sign[0].isascii() and sign[0].isalpha(), bar=bar),), role)


def _joined(atoms: list[_Atom], tight: bool = False) -> Text:
    """With spaces much as TeX puts them; `tight` is for scripts, which have none around signs."""
    text: Text = ()
    fences = {"‖": False, "|": False}
    before: Role = "opening"
    gap = plain("" if tight else " ")
    for atom, after in zip(atoms, [*atoms[1:], None], strict=False):
        role, body = atom.role, atom.text
        if role == "value" and len(body) == 1 and body[0].text in fences:
            opens = before in ("opening", "relation", "operation", "comma") or not fences[body[0].text]
            fences[body[0].text] = opens
            role = "opening" if opens else role
        factor = after is not None and after.role in ("value", "opening", "function", "fraction", "root")
        factor = factor and after is not None and not _starts_with(after, ")]}⟩.")
        # On one line, a/b c and a/b² would read as other numbers.
        crowded = factor or (bool(text) and before in ("value", "function", "fraction", "root"))
        digit = bool(text) and text[-1].text[-1:].isdigit() and before == "value"
        if role == "fraction" and _letters(body) in _FRACTIONS and not (atom.scripts or digit):
            body = plain(_FRACTIONS[_letters(body)])
        elif role in ("fraction", "root") and (atom.scripts or (role == "fraction" and crowded)):
            body = plain("(") + body + plain(")")
        body += atom.scripts
        binary = role == "operation" and before not in ("opening", "relation", "operation", "comma")
        if (role == "relation" or binary) and len(atoms) > 1:
            body = gap * (before != "relation") + body + gap
        elif role == "comma" and after is not None:
            body += gap
        elif role in ("function", "root") and factor and after is not None:
            body += plain(_THIN) * (role == "root" or bool(atom.scripts) or not _starts_with(after, "([{"))
        if role == "function" and before == "value":
            body = plain(_THIN) + body
        text += body
        before = before if role == "space" else role
    return text


def _letters(text: Text) -> str:
    """With a mark before each script, so that 1/2 is not taken for 1/₂."""
    return "".join("^" * abs(span.level) + span.text for span in text)


def _starts_with(atom: _Atom, characters: str) -> bool:
    return bool(atom.text) and atom.text[0].text.startswith(tuple(characters))


def _script(atoms: list[_Atom], level: int) -> Text:
    text = _flat(_joined(atoms, tight=True))
    if level > 0 and len(text) == 1 and text[0].text in ("∘", "′"):
        return plain(text[0].text.replace("∘", "°"))
    return tuple(replace(span, level=level) for span in text)


def _flat(text: Text) -> Text:
    """There is one level of scripts, so those within a script are spelt with Unicode's small characters."""
    flat: Text = ()
    for level, spans in groupby(text, lambda span: span.level):
        run = tuple(replace(span, level=0) for span in spans)
        letters = "".join(span.text for span in run)
        if level and all(ord(each) in SMALL[level] for each in letters) and not any(s.bar for s in run):
            run = plain(letters.translate(SMALL[level]))
        elif level and letters != "∗":
            run = plain("_(" if level < 0 else "^(") + run + plain(")")
        flat += run
    return flat


def _as_one(atoms: list[_Atom], scripts: bool = False) -> Text:
    """In brackets, unless it is one symbol, one number or one norm."""
    text = _joined(atoms)
    if not text:
        raise _Unreadable
    letters = "".join(span.text for span in text if not (scripts and span.level > 0) and span.level >= 0)
    whole = len(letters) == 1 or re.fullmatch(r"[\d.]+|‖[^‖]*‖|\|[^|]*\||\([^()]*\)|√.|√\([^()]*\)", letters)
    return text if whole else plain("(") + text + plain(")")


def _fraction(above: list[_Atom], below: list[_Atom]) -> _Atom:
    text = _as_one(above, scripts=True) + plain("/") + _as_one(below, scripts=True)
    return _Atom(text, "fraction")
