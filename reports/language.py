"""The report's words, numbers and dates in its language. Sections receive a Translator named `t`."""

import math
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal

import pandas as pd
from babel import Locale, dates, lists, numbers

from reports import catalog
from reports.digits import at_place, percentage, significant, uncertain
from reports.stored_messages import StoredMessages
from schemas.messages import FindMessages, inflected
from schemas.names import DEFAULT_FAMILY

Quantity = Literal["count", "number", "percent", "money"]

BLANK = "–"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Translator:
    """Translates and formats for one language. A missing value (None, NaN, NaT) is written as a dash."""

    def __init__(
        self, language: str = "en", currency: str | None = None, find: FindMessages = lambda texts: {}
    ) -> None:
        """`find` gives the ids and arguments of stored texts."""
        self.language, self._currency_code = language, currency
        self.locale = Locale.parse(language.replace("-", "_"))
        self.entries = catalog.load(str(self.locale))
        self.currency = numbers.get_currency_symbol(currency, self.locale) if currency else ""
        # "4 Mar 2024" reads the same on both sides of the Atlantic, which neither numeric order does.
        self.date_pattern = "d MMM yyyy" if language == "en" else "dd/MM/yyyy"
        marks = numbers.get_group_symbol(self.locale) + numbers.get_decimal_symbol(self.locale)
        self.number_marks = str.maketrans(",.", marks)
        self._stored = StoredMessages(self, find)
        self._default_family = ""
        self.name_default_family(is_only=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without the catalogue, which is loaded again, and without the warehouse's stored messages."""
        return Translator, (self.language, self._currency_code), {"_default_family": self._default_family}

    def __call__(self, template: str, /, **values: object) -> str:
        """Translate a literal template and fill it in. Numbers and dates are written the local way; text is kept."""
        written = {name: self._any(self.with_family(name, value)) for name, value in values.items()}
        return self._unquoted(inflected(self.entries.get(template, template), written).format(**written))

    def plural(self, n: Any, one: str, many: str, /, **values: object) -> str:
        """`t.plural(n, "{n} failure", "{n} failures")`: two literal templates, both given `n`."""
        return self(one if pd.notna(n) and n == 1 else many, n=self.count(n), **values)

    def stored(self, sentence: Any) -> str:
        """Translate a note, reason or warning that the warehouse keeps in English."""
        if pd.isna(sentence):
            return ""
        text = str(sentence)
        return self._unquoted(self._stored.translate(text)) if self.entries or DEFAULT_FAMILY in text else text

    def prefetch(self, sentences: Iterable[Any]) -> None:
        """Look up a column of stored sentences at once, which spares `stored` a query for each."""
        if self.entries:
            self._stored.fetch(sentence for sentence in sentences if isinstance(sentence, str))

    def name_default_family(self, is_only: bool) -> None:
        """Choose the words for the assets that no file gives a family."""
        self._default_family = self("the fleet") if is_only else self("assets with no family")

    def family(self, text: str) -> str:
        """A family, or "component (family)". The family that stands for none is no name, and is not printed."""
        return self._default_family if text == DEFAULT_FAMILY else text.removesuffix(f" ({DEFAULT_FAMILY})")

    def with_family(self, name: object, value: Any) -> Any:
        """The value of an argument or column, passed through `family` if its name says that it may hold one."""
        if isinstance(value, str) and (name in ("family", "subject", "plant") or value.endswith(f"({DEFAULT_FAMILY})")):
            return self.family(value)
        return value

    def join(self, items: Iterable[str], limit: int = 5) -> str:
        """Gives "a, b and c", or "a, b and 7 more" past the limit."""
        names = [self.family(str(item)) for item in items]
        if len(names) > limit:
            names[limit - 1 :] = [self("{n} more", n=len(names) - limit + 1)]
        return lists.format_list(names, locale="en_GB" if self.language == "en" else self.locale)

    def names(self, items: Iterable[str], limit: int = 5) -> str:
        """`join` for the user's names of families, stocks and components, which a sentence sets in quotation marks."""
        return self._unquoted(self.join((f"“{self.family(str(item))}”" for item in items), limit))

    def count(self, value: Any) -> str:
        return self.quantity(value, "count")

    def number(self, value: Any, digits: int = 3) -> str:
        return self.quantity(value, "number", digits)

    def percent(self, share: Any, digits: int = 3) -> str:
        """0.125 gives 12.5%, and 0.999962 gives 99.9962%."""
        return self.quantity(share, "percent", digits)

    def money(self, value: Any, digits: int = 3) -> str:
        """For sentences: "$1.25 million", "R$ 1,25 milhão". With no currency set, the bare amount."""
        if pd.isna(value) or not 1e5 <= abs(value) < 1e15 or abs(significant(value, digits)) < 10**6:
            return self.quantity(value, "money", digits)
        amount = abs(significant(value, digits))
        billions = amount >= 10**9
        scaled = amount.scaleb(-9 if billions else -6).normalize()
        n = self.decimal(scaled)
        # Portuguese has a singular below two, where English has none.
        if billions:
            words = self("{one} billion", one=n) if scaled < 2 else self("{many} billion", many=n)
        else:
            words = self("{one} million", one=n) if scaled < 2 else self("{many} million", many=n)
        return self._priced(words, negative=value < 0)

    def estimate(self, value: Any, lower: Any, upper: Any, kind: Quantity = "number") -> str:
        """A figure with its interval, "0.12 (0.05 to 0.25)", in no more digits than the interval supports."""
        figure, span = self.bounded(value, lower, upper, kind)
        return f"{figure} ({span})" if span else figure

    def bounded(self, value: Any, lower: Any, upper: Any, kind: Quantity = "number") -> tuple[str, str]:
        """The two parts of `estimate`. The second is empty where a bound is missing."""
        if pd.isna(lower) or pd.isna(upper):
            return self.quantity(value, kind), ""
        figure, low, high = (self.quantity(x, kind, spread=(upper - lower) / 2) for x in (value, lower, upper))
        return figure, self("{lower} to {upper}", lower=low, upper=high)

    def simulated(self, value: Any, error: Any, kind: Quantity = "number") -> str:
        """A figure with its standard error: "9.39 ± 0.05"."""
        if pd.isna(value) or pd.isna(error) or not 0 < error < math.inf:
            return self.quantity(value, kind)
        digits = 2 if f"{error:e}"[0] in "12" else 1
        return f"{self.quantity(value, kind, spread=error)}\u00a0±\u00a0{self.quantity(error, kind, digits)}"

    def quantity(self, value: Any, kind: Quantity, digits: int = 3, spread: float | None = None) -> str:
        if pd.isna(value):
            return BLANK
        value = float(value)
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        if kind == "count":
            return self.decimal(at_place(value, 0))
        if kind == "percent":
            return self.decimal(percentage(value, digits, spread)) + "%"
        rounded = significant(value, digits) if spread is None else uncertain(value, spread)
        if kind == "money":
            cents = abs(rounded) < 100 and rounded % 1 != 0
            shown = at_place(float(rounded), -2 if cents else 0)
            return self._priced(self.decimal(abs(shown)), negative=shown < 0)
        return self.decimal(rounded)

    def decimal(self, value: Decimal) -> str:
        """Write exactly the digits that `value` has."""
        power = value.adjusted()
        if value and not -5 <= power < 12:
            return f"{self.decimal(value.scaleb(-power).normalize())}×10{str(power).translate(_SUPERSCRIPT)}"
        return f"{value:,f}".translate(self.number_marks).replace("-", "−")

    def date(self, value: Any) -> str:
        return self._calendar(value, self.date_pattern)

    def datetime(self, value: Any) -> str:
        return self._calendar(value, self.date_pattern + " HH:mm")

    def month(self, value: Any, short: bool = False) -> str:
        """Gives "November 2026", or "Nov 26" for an axis."""
        if short:
            return self._calendar(value, "MMM yy" if self.language == "en" else "MMM/yy").replace(".", "")
        return BLANK if pd.isna(value) else dates.format_skeleton("yMMMM", _moment(value), locale=self.locale)

    def _unquoted(self, sentence: str) -> str:
        """The words for the assets with no family are not a name, and lose the quotation marks of one."""
        return sentence.replace(f"“{self._default_family}”", self._default_family)

    def _calendar(self, value: Any, pattern: str) -> str:
        return BLANK if pd.isna(value) else dates.format_datetime(_moment(value), pattern, locale=self.locale)

    def _priced(self, amount: str, negative: bool) -> str:
        tight = not self.currency or (self.language == "en" and not self.currency[-1].isalpha())
        return ("−" if negative else "") + self.currency + ("" if tight else "\u00a0") + amount

    def _any(self, value: object) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Integral):
            return self.count(value)
        if isinstance(value, Real | Decimal):
            return self.number(value)
        if isinstance(value, date):
            return self.date(value)
        return BLANK if value is None or value is pd.NA else str(value)


def _moment(value: Any) -> datetime:
    return pd.Timestamp(value).to_pydatetime(warn=False).replace(tzinfo=None)
