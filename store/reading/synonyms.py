"""Other names for a feed's columns, where they can mean nothing else."""

from functools import cache, lru_cache

from .header import normalised

_SYNONYMS = {
    "currency": ("ccy", "curr", "currency code", "ccy code"),
    "drawn": ("drawn amount", "drawn balance", "amount drawn"),
    "undrawn": ("undrawn amount", "undrawn balance", "amount undrawn", "undrawn commitment"),
    "days_past_due": ("dpd", "days overdue", "days in arrears"),
    "amortisation": ("amortization",),
    "lgd": ("loss given default",),
    "pd": ("probability of default",),
    "ccf": ("credit conversion factor",),
}

MAJOR_CURRENCIES = (
    *("AED", "AUD", "BRL", "CAD", "CHF", "CNY", "CZK", "DKK", "EUR", "GBP", "HKD", "HUF", "IDR"),
    *("ILS", "INR", "JPY", "KRW", "MXN", "NOK", "NZD", "PLN", "RON", "SAR", "SEK", "SGD", "THB"),
    *("TRY", "TWD", "USD", "ZAR"),
)


def synonyms(name: str) -> tuple[str, ...]:
    return _SYNONYMS.get(name, ())


def is_named_after(header: str, name: str) -> bool:
    """`Loan currency` is named after currency, and `Undrawn` is not named after drawn."""
    return not _runs_of_words(header).isdisjoint(_spellings(name))


@lru_cache(maxsize=20_000)
def _runs_of_words(header: str) -> set[str]:
    words = [normalised(word) for word in header.replace("_", " ").split()]
    return {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}


@cache
def _spellings(name: str) -> list[str]:
    return [normalised(spelling) for spelling in (name, *synonyms(name))]
