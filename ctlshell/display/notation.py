"""How one floating-point number is written in a column."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ctlshell.display.format import Format

_SHORT_EXPONENT = re.compile(r"(e[-+])(?=\d\d$)")


class Notation(NamedTuple):
    write: Callable[[float], str]  # for finite numbers
    width: int
    is_modern: bool
    part_widths: tuple[int, int] = (0, 0)  # of a complex number's real and imaginary parts

    def real(self, number: float) -> str:
        return self._text(number, bare_zero=True).rjust(self.width)

    def complex(self, number: complex) -> str:
        real_room, room = self.part_widths
        real = self._text(number.real, not self.is_modern).rjust(real_room)
        if not number.imag and not self.is_modern:
            return real + " " * (room + 3)
        sign = "-" if number.imag < 0 else "+"
        return f"{real} {sign}{self._text(abs(number.imag), False).rjust(room)}i"

    def _text(self, number: float, bare_zero: bool) -> str:
        if not math.isfinite(number):
            return "NaN" if math.isnan(number) else "Inf" if number > 0 else "-Inf"
        if number == 0 and bare_zero:
            return "0"
        text = self.write(number + 0.0)  # the sum drops the sign of a negative zero
        return text if self.is_modern else _SHORT_EXPONENT.sub(r"\g<1>0", text)


def whole(width: int) -> Notation:
    return Notation("{:.0f}".format, width, True)


def fixed(format_: Format, is_single: bool) -> Notation:
    longest = 7 if is_single else 15 if format_.is_modern else 14
    decimals, width = (longest, longest + 5) if format_.digits == "long" else (4, 10)
    return Notation(
        f"{{:.{decimals}f}}".format, width, format_.is_modern, (width - 1, decimals + 3)
    )


def floating(format_: Format, is_single: bool) -> Notation:
    """The notation of the formats that need no scale factor; `short` and `long` take exponents."""
    digits = format_.digits
    if digits == "bank":
        return Notation("{:.2f}".format, 14, True)
    is_long = digits.startswith("long")
    if digits.endswith("eng"):
        width = 25 if is_long else 16
        return Notation(partial(_engineering, is_long), width, True, (width, width - 2))
    decimals, width = (4, 13) if not is_long else (7, 16) if is_single else (15, 26)
    has_g = digits in ("shortg", "longg")
    template = f"{{:.{max(decimals, 5)}g}}" if has_g else f"{{:.{decimals}e}}"
    return Notation(template.format, width, format_.is_modern, (width, decimals + 7))


def _engineering(is_long: bool, number: float) -> str:
    mantissa, exponent = f"{number:.14e}".split("e")
    shift = int(exponent) % 3
    decimals = 14 - shift if is_long else 4
    return f"{float(mantissa) * 10**shift:.{decimals}f}e{int(exponent) - shift:+04d}"


def ratio(number: complex) -> str:
    """An entry of `format rat`, with the slash in a fixed place."""
    if isinstance(number, complex):
        sign = "-" if number.imag < 0 else "+"
        return f"{ratio(number.real)}{sign}{ratio(abs(number.imag)).rstrip() + 'i':15}"
    above, slash, below = _fraction(number).partition("/")
    return f"{above:>8}{slash + below:7}" if len(above + below) < 13 else f"{'*':>8}{'':7}"


def _fraction(number: float) -> str:
    """The first convergent of the nearest-integer continued fraction that has six digits right."""
    from fractions import Fraction

    if not math.isfinite(number):
        return "0/0" if math.isnan(number) else "1/0" if number > 0 else "-1/0"
    rest = exact = Fraction(number)
    above, below, last_above, last_below = 1, 0, 0, 1
    while True:
        term = round(rest)
        above, last_above = term * above + last_above, above
        below, last_below = term * below + last_below, below
        if abs(Fraction(above, below) - exact) <= abs(exact) / 10**6:
            return str(Fraction(above, below))
        rest = 1 / (rest - term)
