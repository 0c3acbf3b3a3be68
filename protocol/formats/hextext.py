"""Bytes written as hex, in the notations that people type and paste."""

import re

from ..errors import InputError
from ..i18n import mark, tr
from ..textfile import one_line

BYTES_PER_ARRAY_LINE = 12

# What a Chinese keyboard or a word processor puts in place of ASCII. One character stands for one,
# so a position in the plain text is also a position in the original.
_LOOKALIKES = {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_LOOKALIKES |= dict(zip("、。“”‘’【】×", ",;\"\"''[]x", strict=True))
_LOOKALIKES |= dict.fromkeys("\u200b\u2060\ufeff", " ") | dict.fromkeys("\r\x85\u2028\u2029", "\n")
_LOOKALIKE = re.compile(f"[{''.join(_LOOKALIKES)}]")

# Up to the value of `const uint8_t frame[6] = {`. The first condition keeps it from swallowing bytes.
_DECLARATION = re.compile(
    r"""[^\S\n]*(?![0-9a-f]+h?[ \t,]+\w)[a-z_][\w \t*:<>,.+()\[\]"]{0,200}\n?[ \t]{0,80}=
    (?=\s*(?:[{\["'/]|b["']))""",
    re.IGNORECASE | re.VERBOSE,
)
_LENGTH = re.compile(r"[a-z_][\w \t]{0,200}(?:len|length|size) ?= ?\d+;[^\S\n]*$", re.I | re.M)  # from xxd -i
_TOKEN = re.compile(
    r"""(?P<run>(?:0x[0-9a-f]{2}[ ,][ ]?){1,4096})
    |(?P<newline>\n)
    |(?P<comma>,)
    |(?P<semicolon>;)
    |(?P<space>[^\S\n]+)
    |(?P<comment>(?:\#|//)[^\n]*|/\*[\s\S]*?\*/)
    |(?P<open>[{\[(])
    |(?P<close>[}\])])
    |b?(?P<string>"\\[^"\n]*"|'\\[^'\n]*')
    |(?P<quote>["'])
    |(?P<dashed>[0-9a-f]{2}(?:-[0-9a-f]{2})+\b)
    |(?P<word>\\?\w+?(?=0x|\W|\Z))
    """,
    re.IGNORECASE | re.VERBOSE,
)
_WORD = re.compile(r"(0x|\\x)?([0-9a-f]*)(h|u)?", re.IGNORECASE | re.ASCII)
_ESCAPES = re.compile(r"(?:\\x[0-9a-f]{1,2})*", re.IGNORECASE | re.ASCII)
_NOT_HEX_IN_C = re.compile(r"\d(?:\d\d)+|0[bB][01]+")  # 170, 0b0101
_STRING_FOLLOWS = re.compile(r'\s*"')

_BAD_DIGIT = mark("Line {line}, column {column}: “{text}” is not a hex digit; use 0-9 and A-F.")
_NO_DIGITS = mark("Line {line}, column {column}: “{text}” has no digits; write a byte such as 0x0A.")
_ODD = mark("Line {line}, column {column}: “{text}” has an odd number of digits; write two for each byte.")
_DECIMAL = mark(
    "Line {line}, column {column}: “{text}” could be decimal or a name here; write it in hex with 0x."
)
_WIDE = mark("Line {line}, column {column}: “{text}” is more than one byte; write each byte by itself.")
_UNCLOSED = mark("Line {line}, column {column}: “{text}” is never closed; add the missing end.")
_NOT_ESCAPE = mark("Line {line}, column {column}: “{text}” in a string is not a \\x escape; write it as one.")


class HexError(InputError):
    """Hex text cannot be read. `position` is the index of the fault in the text."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


class _Item:
    """Reads one line, or one statement that spans lines, in any notation."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.data = bytearray()
        self.brackets: list[int] = []  # where each open bracket is
        self.declared = self.awaits_value = False
        self.has_prefix = self.has_comma = self.has_bare_letters = False
        self.doubtful: re.Match[str] | None = None  # the first number that C would read as decimal

    @property
    def in_code(self) -> bool:
        return self.declared or bool(self.brackets)

    def error(self, message: str, position: int, length: int = 1) -> HexError:
        shown = self.text[position : position + min(length, 20)] + ("…" if length > 20 else "")
        line = self.text.count("\n", 0, position) + 1
        column = position - self.text.rfind("\n", 0, position)
        return HexError(tr(message, line=line, column=column, text=one_line(shown)), position)

    def read(self, position: int) -> int:
        """Fill `data` from the item that starts at `position`, and return where the next one starts."""
        position = self._declaration(position)
        while position < len(self.text):
            token = _TOKEN.match(self.text, position)
            if token is None:
                if self.text.startswith("/*", position):
                    raise self.error(_UNCLOSED, position, 2)
                raise self.error(_BAD_DIGIT, position)
            position = token.end()
            if token.lastgroup == "newline":
                if self.brackets or self.awaits_value:
                    continue
                string = self.declared and _STRING_FOLLOWS.match(self.text, position)
                if not string:
                    break
                position = string.end() - 1
            elif token.lastgroup in ("semicolon", "comment") and not (self.brackets or self.awaits_value):
                self.declared &= token.lastgroup == "comment"
                position = self._declaration(position)
            else:
                self._take(token)
        if self.brackets:
            raise self.error(_UNCLOSED, self.brackets[-1])
        if self.doubtful and not self.has_bare_letters:
            raise self.error(_DECIMAL, self.doubtful.start(), len(self.doubtful[0]))
        return position

    def _declaration(self, position: int) -> int:
        found = _DECLARATION.match(self.text, position)
        if found is None:
            return position
        self.declared = self.awaits_value = True
        return found.end()

    def _take(self, token: re.Match[str]) -> None:
        kind = token.lastgroup
        if kind in ("space", "comment"):
            return
        self.awaits_value = False
        if kind == "run":
            self.data += bytes.fromhex(token[0].lower().replace("0x", "").replace(",", ""))
            self.has_prefix = True
            self.has_comma |= "," in token[0]
        elif kind == "word":
            self._word(token)
        elif kind == "comma":
            self.has_comma = True
        elif kind == "open":
            self.brackets.append(token.start())
        elif kind == "close" and self.brackets:
            self.brackets.pop()
        elif kind == "string":
            self._string(token.start(kind) + 1, token.end(kind) - 1)
        elif kind == "dashed" and not self.in_code:
            self.data += bytes.fromhex(token[0].replace("-", ""))
        elif kind == "dashed":
            raise self.error(_BAD_DIGIT, token.start() + 2)
        elif kind == "close" or (kind == "quote" and self.in_code):  # in C, '1' is not 0x01
            raise self.error(_BAD_DIGIT, token.start())

    def _string(self, start: int, end: int) -> None:
        escapes = _ESCAPES.match(self.text, start, end)
        assert escapes
        if escapes.end() < end:
            raise self.error(_NOT_ESCAPE, escapes.end())
        self.data.extend(int(escape[1:], 16) for escape in escapes[0].split("\\")[1:])

    def _word(self, token: re.Match[str]) -> None:
        start, end = token.span()
        word = _WORD.match(self.text, start, end)
        assert word
        prefix, digits, suffix = word.groups("")
        if suffix and not (digits and suffix in ("uU" if prefix else "hH")):
            raise self.error(_BAD_DIGIT, word.start(3))
        if word.end() < end:
            raise self.error(_BAD_DIGIT, word.start(3) if suffix else word.end())
        if not digits:
            raise self.error(_NO_DIGITS, start, end - start)
        if prefix or suffix:
            self.has_prefix |= bool(prefix)
            if suffix and len(digits) % 2 and len(digits) > 1:
                digits = digits.removeprefix("0")  # assemblers need it before a letter: 0AAH
            if len(digits) > 2 and (self.in_code or prefix.startswith("\\")):
                raise self.error(_WIDE, start, end - start)  # its byte order is unknown
            digits = digits.zfill(2)
        elif self.in_code or (self.has_prefix and self.has_comma):
            if digits.isdigit() and len(digits) <= 2 and int(digits) < 10:
                digits = digits.zfill(2)  # the same in either base
            elif self.declared or _NOT_HEX_IN_C.fullmatch(digits):
                raise self.error(_DECIMAL, start, end - start)
            elif digits.isdigit():
                self.doubtful = self.doubtful or token
            else:
                self.has_bare_letters = True
        if len(digits) % 2:
            raise self.error(_ODD, start, end - start)
        self.data += bytes.fromhex(digits)


def plain_text(text: str) -> str:
    text = text.replace("\r\n", " \n").replace("\r", "\n")
    return text if text.isascii() else _LOOKALIKE.sub(lambda found: _LOOKALIKES[found[0]], text)


def parse_hex(text: str) -> list[bytes]:
    """The bytes of each line that has any. A C array counts as one line, however many it covers."""
    text = plain_text(text)
    items: list[bytes] = []
    position, has_array = 0, False
    while position < len(text):
        end = text.find("\n", position) + 1 or len(text)
        try:
            data = bytes.fromhex(text[position:end].partition("#")[0])
        except ValueError:
            item = _Item(text)
            # Without an array before it, `Print size = 25;` may be text for the screen.
            end = end if has_array and _LENGTH.match(text, position) else item.read(position)
            has_array = has_array or text.find("{", position, end) >= 0
            data = bytes(item.data)
        if data:
            items.append(data)
        position = end
    return items


def format_hex(data: bytes) -> str:
    return data.hex(" ").upper()


def c_comment(text: str) -> str:
    """Whatever the text holds, it neither ends the comment, nor starts one, nor makes a trigraph."""
    # Full-width marks too, since parse_hex reads them as ASCII.
    return "/* {} */".format(
        re.sub(r"(?<=[*＊])(?=[/／])|(?<=[/／])(?=[*＊])|(?<=\?)(?=\?)", " ", one_line(text))
    )


def format_c_array(
    data: bytes, comment: str = "", name: str = "frame", kind: str = "const unsigned char"
) -> str:
    rows = [
        "0x" + format_hex(data[start : start + BYTES_PER_ARRAY_LINE]).replace(" ", ", 0x")
        for start in range(0, len(data), BYTES_PER_ARRAY_LINE)
    ]
    body = "\n    " + ",\n    ".join(rows) + "\n" if len(rows) > 1 else "".join(rows)
    array = f"{kind} {name}[] = {{{body}}};"
    return f"{c_comment(comment)}\n{array}" if comment else array
