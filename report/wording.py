"""Numbers and names as people read them. A missing number is a dash."""

import math
from datetime import date

MISSING = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"
PLUS_MINUS = "\N{PLUS-MINUS SIGN}"

_UNITS = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))
_MOST_DECIMALS = 6
_MODELS = {
    "vasicek": "Vasicek",
    "simulation_default": "Default simulation",
    "simulation_migration": "Migration simulation",
    "creditrisk_plus": "CreditRisk+",
}
# Not strftime's, which follow the machine's locale.
_MONTHS = "January February March April May June July August September October November December"


def unit_of(size: float) -> tuple[float, str]:
    """Four digits need no unit."""
    return next((unit for unit in _UNITS if abs(size) >= max(unit[0], 10_000)), (1, ""))


def money(value: float | None, digits: int = 3) -> str:
    """46.3bn, 812k, 1,021 or 4.50: at least so many significant digits."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    rounded = float(f"{abs(value):.{digits}g}")
    scale, suffix = unit_of(rounded)
    decimals = min(max(digits - 1 - math.floor(math.log10(rounded / scale)), 0), _MOST_DECIMALS)
    return f"{MINUS * (value < 0)}{abs(value) / scale:,.{decimals}f}{suffix}"


def money_beside(value: float, largest: float) -> str:
    """For a column, whose amounts share the unit and the decimals of its largest."""
    scale, suffix = unit_of(largest if largest < 1e9 else largest / 10)
    power = math.floor(math.log10(largest / scale))
    decimals = max(min(3 - power, 2), 0) if power >= 0 else min(2 - power, _MOST_DECIMALS)
    return f"{MINUS * (value < 0)}{abs(value) / scale:,.{decimals}f}{suffix}"


def signed(value: float | None) -> str:
    return "+" * (value is not None and value > 0) + money(value)


def exact(value: float) -> str:
    return f"{value:,.{2 if abs(value) < 1e6 else 0}f}"


def percent(value: float | None, decimals: int = 1) -> str:
    """What would round to nothing is shown as below the last digit."""
    if value is None or not math.isfinite(value):
        return MISSING
    if 0 < 100 * value < 0.5 * 10**-decimals:
        return f"<{10**-decimals:.{decimals}f}%"
    return f"{value:,.{decimals}%}".replace("-", MINUS)


def level(probability: float) -> str:
    return f"{100 * probability:.8f}".rstrip("0").rstrip(".") + "%"


def odds(probability: float) -> str:
    if probability == 1:
        return "Certain"
    return f"1 in {float(f'{1 / probability:.3g}'):,.10g}"


def ratio(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def long_date(day: date) -> str:
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"


def short_date(day: date, *, year: bool = True) -> str:
    return f"{day.day} {_MONTHS.split()[day.month - 1][:3]}" + f" {day.year}" * year


def model_name(model: str) -> str:
    return _MODELS.get(model, model)


def in_words(keyword: str) -> str:
    return keyword.replace("_", " ").capitalize()
