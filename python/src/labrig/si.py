"""Numbers as text, with SI prefixes."""

import math
import re
from decimal import Decimal

from labrig.errors import LabrigError

_THOUSANDS = dict(zip(range(-24, 25, 3), [*"yzafpnum", "", *"kMGTPEZY"]))
# Alone after a number, these may mean Celsius, days or hours.
_MINOR_ORDERS = {"c": -2, "d": -1, "da": 1, "h": 2}
_ORDERS = {prefix: order for order, prefix in _THOUSANDS.items()} | {"\u00b5": -6, "\u03bc": -6} | _MINOR_ORDERS
_PREFIXABLE_UNITS = re.compile("m|g|s|A|K|mol|Hz|N|Pa|J|W|V|F|Ω|Ohm|S|T|H|L|l|M|bar|rad|eV")
_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([+-]?[0-9]{1,4}))?\s*(\D{0,2})")


def parse_number(text: str, *, unit: str = "") -> float:
    """Reads a number with any SI prefix, such as "2.5m".

    With a `unit`, the text may end with that unit, and c, d, da and h are prefixes only before it: "5 cm" is 0.05 m,
    and "1 h" is no number of seconds.
    """
    if not isinstance(text, str):
        raise LabrigError("wrong_type", f"parse_number needs text, not {text!r}.")
    trimmed = text.strip().replace("\u2212", "-")
    takes_minor = not unit or (trimmed.endswith(unit) and _PREFIXABLE_UNITS.fullmatch(unit))
    match = _NUMBER.fullmatch(trimmed.removesuffix(unit).rstrip())
    if match and match[3] in _ORDERS and (takes_minor or match[3] not in _MINOR_ORDERS):
        # One conversion from decimal, so that 2.5m is exactly what 0.0025 is.
        value = float(f"{match[1]}e{int(match[2] or 0) + _ORDERS[match[3]]}")
        if math.isfinite(value):
            return value
    example = f"12 or 0.5 {unit}" if unit else "12, 1e-3 or 2.5m"
    raise LabrigError("invalid_argument", f"{text[:100]!r} is not a number. Write one such as {example}.")


def format_number(value: float, format: str = ".6g", *, unit: str = "", prefix: str = "") -> str:
    """Writes a number in a format of Python's. An "s" after f or g, as in ".3gs", adds the SI prefix that fits.

    `prefix` fixes the prefix instead, and is the only way to get c, d, da or h.
    """
    takes_prefix = not unit or _PREFIXABLE_UNITS.fullmatch(unit)
    if prefix not in _ORDERS:
        raise LabrigError("invalid_argument", f"{prefix!r} is no SI prefix. Give one such as m, c, h or k.")
    if prefix and format.endswith(("s", "%")):
        raise LabrigError("invalid_argument", f"The format {format} scales the number itself. Leave out the prefix.")
    if prefix and not takes_prefix:
        raise LabrigError("invalid_argument", f"The unit {unit!r} takes no prefix. Leave one of them out.")
    try:
        if format.endswith(("fs", "gs")):
            digits, prefix = _with_fitting_prefix(value, format[:-1])
        else:
            digits = _digits(value, _ORDERS[prefix], format)
    except (TypeError, ValueError):
        raise LabrigError(
            "invalid_argument", f'Cannot write {value!r} as {format!r}. Give a number, and a format such as ".3gs".'
        ) from None
    if not unit:
        return digits + prefix
    return f"{digits} {prefix}{unit}" if takes_prefix else f"{digits}{prefix} {unit}"


def _digits(value: float, order: int, spec: str) -> str:
    shifted = float(Decimal(repr(float(value))).scaleb(-order))
    return f"{round(shifted) if spec.endswith('d') else shifted:{spec}}"


def _with_fitting_prefix(value: float, spec: str) -> tuple[str, str]:
    if value == 0 or not math.isfinite(value):
        return _digits(value, 0, spec), ""
    order = min(max(Decimal(repr(float(value))).adjusted() // 3 * 3, -24), 24)
    # Rounding can make 999.9 into 1000.
    if abs(float(_digits(value, order, spec))) >= 1000 and order < 24:
        order += 3
    digits = _digits(value, order, spec)
    # With few significant digits, Python writes 250 as 2.5e+02.
    return (f"{float(digits):g}" if "e" in digits else digits), _THOUSANDS[order]
