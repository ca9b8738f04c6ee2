"""What a column's name says of it."""

import re
import unicodedata
from functools import lru_cache


def _any_of(words: str) -> re.Pattern[str]:
    """Whole words, each a pattern. In them, _ stands for a space."""
    return re.compile(rf"\b(?:{'|'.join(words.split()).replace('_', ' ')})\b")


# The finest unit comes first, because `year_week` and `day of year` count weeks and days.
_UNITS = {
    "hour": _any_of("hours? hrs? stunden? heures? horas?"),
    "day": _any_of("days? doy tage? tagen jours? dias? giorn[oi] dag(?:en)?"),
    "week": _any_of(
        r"(?:epi|iso|year|mmwr|bi)?weeks?(?:num|no)? wks? [ck]w \w*wochen? semaines? semanas? "
        "settiman[ae] fortnights?"
    ),
    "month": _any_of("(?:year)?months? monate? mois mes(?:es)? mes[ei]"),
    "year": _any_of(r"years? yrs? \w*jahre? annees? anos? ann[oi] jaar"),
}
FORTNIGHT = _any_of("bi_?weeks? fortnights?")
CALENDAR = _any_of(r"epi\w* iso\w* mmwr\w* calendar [ck]w kalender\w* melde\w* of_year doy")
PERIOD_START = _any_of(r"start\w* begin\w* commencing week_of$")
ELAPSED = _any_of("since from after post of seit depuis desde")
AGE = _any_of("ages? alter edad idade birth dob born")
ONSET = _any_of(r"onset symptoms? prodrome erkrankung\w*")

CASES = _any_of(
    r"\w*cases? confirm\w* incidence infections? infected positiv(?:es?|i|os) notifi\w* onsets? "
    r"\w*falle? faelle \w*infektionen cas casos casi"
)
DEATHS = _any_of(
    r"\w*deaths? dead died deceased fatalities mortality tod\w*falle? tote deces muertes "
    r"fallecidos obitos deceduti decessi"
)
PREVALENCE = _any_of(r"prevalence infectious infected active current\w* ill sick bed ^i$")
AMOUNT = _any_of("counts? totals? values? number ^n$ anzahl gesamt all mean median estimate")
OTHER_COUNTS = _any_of(
    r"test\w* tamponi recover\w* cured discharged negatives? hosp\w* admi[st]\w* icu vacc\w* "
    r"doses births? susceptibles?"
)
RATE = _any_of(
    r"rates? ratio per percent\w* pct share proportion avg average smoothed rolling 100_?k "
    "100000 inzidenz"
)
PER_TIME = _any_of("per_(?:day|week|month|year)$")
CODE = _any_of(
    "ids? uid codes? fips iso geoid zip postcode ags nuts lat latitude lon long longitude "
    "pop population einwohner codice codigo ^index$ ^row$ ^no$ ^nr$"
)
BOUND = _any_of(
    r"low(?:er)? high(?:er)? upper lo hi [lu]c[il] [lu]b lwr upr cr?i hpd conf bound min max "
    r"sd se std\w* err(?:or)? quantile percentile q_\d+ ^(?:p_)?(?:0?2_5|97_5|0?25|975)$"
)
RUNNING = _any_of(r"cum cumul\w* cum(?:cases|deaths|sum) kum\w* ac+umul\w* running to_date so_far")
TOTAL = _any_of(r"tot total\w* gesamt\w* insgesamt summe sum")
NEW = _any_of(
    r"new\w* daily weekly monthly incidence incident increase change neue?\w* nouveaux "
    "nuevos novos nuovi"
)


def says(name: str, words: re.Pattern[str]) -> bool:
    return words.search(_words(name)) is not None


def is_age(name: str) -> bool:
    """A person's age, and not an age group's count."""
    return says(name, AGE) and not re.search(r"\d", name) and not names_a_count(name)


def names_a_count(name: str) -> bool:
    return any(says(name, words) for words in (CASES, DEATHS, PREVALENCE, OTHER_COUNTS, RUNNING))


def unit_named(name: str) -> str | None:
    """The unit of time in a name such as `epi_week` or `t (days)`."""
    if letter := re.search(
        r"(?:[(\[/] ?|(?<![a-z])(?:t|time|age)[_ ])([hdwy])[)\]]?$", name.lower()
    ):
        return next(unit for unit in _UNITS if unit[0] == letter[1])
    return next((unit for unit, words in _UNITS.items() if says(name, words)), None)


@lru_cache(maxsize=4096)
def _words(name: str) -> str:
    """`newCases_7d` as 'new cases 7 d', with no accents."""
    letters = unicodedata.normalize("NFKD", name[:200])
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))
