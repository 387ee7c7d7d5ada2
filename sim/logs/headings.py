"""What a column's heading says: its role, how sure that is, and its unit."""
# ruff: noqa: RUF001 (Russian names and units are meant to be Cyrillic)

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# Factors to s, V, A, Ah and W. Temperatures have an offset too, which units.py applies.
SCALES = {
    "time": {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0},
    "voltage": {"V": 1.0, "mV": 1e-3, "uV": 1e-6},
    "current": {"A": 1.0, "mA": 1e-3, "uA": 1e-6, "nA": 1e-9},
    "temperature": {"C": 1.0, "K": 1.0, "F": 5 / 9},
    "capacity": {"Ah": 1.0, "mAh": 1e-3, "uAh": 1e-6},
    "power": {"W": 1.0, "mW": 1e-3},
}
CLOCK, MINUTES_SECONDS, HOURS_MINUTES = "h:m:s", "m:s", "h:m"
_QUANTITY = {unit: role for role, units in SCALES.items() for unit in units}
_QUANTITY |= dict.fromkeys((CLOCK, MINUTES_SECONDS, HOURS_MINUTES), "time")

_SPELLINGS = {
    "ns": "nanoseconds?",
    "us": "micros(ec(ond)?s?)?|usec",
    "ms": "millis(ec(ond)?s?)?|msecs?|毫秒|мс",
    "s": r"secs?|se[ck]ond[eo]?s?|sek(unden?)?|segundos|ss\.?[xs0]*|秒|с|сек",
    "min": "mins|minut(e[sn]?|os)|分钟?|мин",
    "h": "hrs?|hours?|std|stunden?|heures?|小时|ч",
    "d": "days?|tage?|jours?",
    "V": r"volts?|vdc|vvs\.?.*|伏|в",
    "mV": "millivolts?|mvolts?|毫伏|мв",
    "uV": "microvolts?",
    "A": "amps?|amperes?|adc|安|а",
    "mA": "milliamp(ere)?s?|mamps?|毫安|ма",
    "uA": "microamp(ere)?s?",
    "C": r"(\W{1,3}|a°|o|deg\.?(rees?)?|grad)[cс]|celsius|°|摄氏度",
    "K": "kelvin",
    "F": r"(\W{1,3}|deg\.?(rees?)?)f|fahrenheit",
    "Ah": r"a[.*·-]h|ahr|amp(ere)?-?h(ou)?rs?",
    "mAh": r"ma[.*·-]h|mahr|mamp-?hr",
    "W": "watts?",
    CLOCK: r"(d+[.:]?)?h+[:-]m+(in)?[:-]s+(ec)?([.:]\w+)?|hms",
    MINUTES_SECONDS: r"m+(in)?:s+(ec)?(\.\w+)?",
    HOURS_MINUTES: "h+:m+(in)?",
}
_UNITS = [
    (unit, re.compile(f"{re.escape(unit.lower())}|{_SPELLINGS.get(unit, '(?!)')}"))
    for unit in _QUANTITY
]

# Names are matched in lower case, without accents, spaces or punctuation. Lower ranks win.
TEST_TIME, PLAIN_TIME, DATE_TIME, STEP_TIME, BY_UNIT_ALONE = 0, 1, 2, 3, 5
_CELL = "(cell|batt?(ery)?|terminal|measured|meas|actual|now|akku|batterie|zell(en)?|电池)"
_VOLTAGE = (
    "(voltage|volts?|vol|potential|spannung|tension|tensione|tensao|voltaje|spanning|napiecie"
    "|напряжение|电压|電壓|電圧|전압|[uve]|millivolts?|mv)"
)
_CURRENT = (
    "(current|curr?|amps?|amperes?|amperage|strom(starke)?|courant|intensite|corriente|corrente"
    "|stroom|prad|ток|电流|電流|전류|[ia]|milliamps?|ma)"
)
_TIME = "(time|zeit|temps|tiempo|tempo|tijd|czas|время|时间|時間|시간|duration|dauer|duree)"
_TEMPERATURE = "(temp(eratur[ea]?)?|температура|温度|溫度|온도)"
_TOTAL = (
    "(test|total|cumulative|run|running|elapsed|prog(ramm?)?|pass(ed)?|up|gesamt|lauf|mess|versuchs"
    "|测试|总|累计|运行|経過)"
)
_NAMES = [
    ("time", TEST_TIME, f"{_TOTAL}+{_TIME}|{_TIME}(total|elapsed|ecoule|detest)|test|elapsed"),
    ("time", PLAIN_TIME, f"{_TIME}|t|millis|micros|ms|s|sec(ond)?s?|min(ute)?s?|hours?|sekunden"),
    (
        "time",
        DATE_TIME,
        "(date(and)?|abs(olute)?|real|dpt|system|unix|epoch|utc|local|clock|wall|pc)time(stamp)?"
        "(iso)?(string)?(utc)?|(time|date)stamp(utc)?|ts|epoch|unix|date|datum(uhr)?(zeit)?|uhrzeit"
        "|zeitstempel|horodatage|(date)?heure|fecha|hora|clock|timeofday|createdat"
        "|(绝对|系统|实际)时间|日期(时间)?|日時|時刻|дата",
    ),
    (
        "time",
        STEP_TIME,
        f"(step|rel(ative)?|record|schritt|工步|步骤|相对|记录){_TIME}|tstep",
    ),
    ("voltage", 0, f"{_CELL}+{_VOLTAGE}|{_VOLTAGE}{_CELL}+|eweece"),
    ("voltage", 1, f"{_VOLTAGE}|ewe|vf"),
    ("voltage", 2, f"(bus|load|pack|out(put)?|charge){_VOLTAGE}|{_VOLTAGE}(bus|pack|out|charge)"),
    ("voltage", 2, rf"{_CELL}?\d*{_VOLTAGE}{_CELL}?\d*"),
    ("current", 0, f"{_CELL}+{_CURRENT}|{_CURRENT}{_CELL}+"),
    ("current", 1, f"{_CURRENT}|im"),
    ("current", 2, f"(load|pack|out(put)?|charg(e|ing)|lade){_CURRENT}|{_CURRENT}(out|charge|chg)"),
    ("current", 2, rf"{_CELL}?\d*{_CURRENT}\d*"),
    ("current", BY_UNIT_ALONE, f"(avg|average){_CURRENT}|{_CURRENT}(avg|average)"),
    ("temperature", 3, f"(amb|env|chamber|room|circuit|int|sys|umgebung|环境).*{_TEMPERATURE}.*"),
    ("temperature", 0, f"({_CELL}|surface|ext(ernal)?)+{_TEMPERATURE}.*|{_TEMPERATURE}{_CELL}"),
    ("temperature", 0, f"t{_CELL}|logtempmid"),
    ("temperature", 1, rf"(aux(iliary)?|log|ev|辅助)?{_TEMPERATURE}.*|t\d+"),
    (
        "state",
        0,
        "(step|work)?(state|status|mode|md|type|name)|command|zustand|modus|etat|phase"
        "|(工步|工作)?(状态|类型|名称|模式)",
    ),
    ("step", 0, "steps?(index|id|no|number|count)?|schritt|ns|line|工步(号|序号)?|步次"),
    ("capacity", 1, "(charge|chg|discharge)?cap(acity)?|ah(accu)?|mah|amphr|kapazitat|容量"),
    ("capacity", BY_UNIT_ALONE, "q|charge(d|now|counter)?|rem(ain(ing)?)?cap(acity)?"),
    ("power", 1, "power|watts?|p|leistung"),
]
_PATTERNS = [(role, rank, re.compile(pattern)) for role, rank, pattern in _NAMES]
# Settings, summaries and other nodes, which carry the right unit and are not the measurement.
_NOT_MEASURED = re.compile(
    "^(d[uvit]|delta|vin|iin|in(put)?|set|min|max|avg|end|start|onset|aux|ref|die|ece)"
    "|limit|control|target|cutoff|supply|shunt|range|ocv|opencircuit|setpoint|(set|min|max)$"
    "|起始|结束|终止|设定|中值"
)
_UNIT_INSIDE = re.compile(r"([^(\[]+)[(\[]([^)\]]+)[)\]]([^(\[/]*\w)")  # "Voltage(V) CH1"
_PARTED_MILLI = re.compile(r"(?<=\w{3} )[mM] (?=(?:Ah?|V)$)")  # "current_mA" put into words
_SPLITS = (
    re.compile(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}]\W*"),
    re.compile(r"(.+?)\s*(?:[/,#]|\bin\b)\s*(.+)"),
    re.compile(r"(.+)[_ .:-]([^_ ]+)"),
    re.compile(r"(.*[a-z])((?:M[avs]|[A-Z])[a-z]*)"),
    re.compile(r"(.+?)(m[VA]|°.)"),
)


class Heading(NamedTuple):
    text: str
    role: str | None = None
    rank: int = 0
    unit: str | None = None
    strange_unit: str | None = None  # written where a unit goes, and not one of this role's


STAMP_HEADING = Heading("time stamp", "time", DATE_TIME)  # as a terminal puts before each line


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str | None:
    """The unit as SCALES spells it."""
    text = _fold(text).replace(" ", "").replace("μ", "u").strip("()[]{}")
    return next((unit for unit, pattern in _UNITS if pattern.fullmatch(text)), None)


def quantity_of(unit: str | None) -> str | None:
    return _QUANTITY.get(unit or "")


def squeeze(text: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", _fold(text))


def _fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("Â", "").casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", bare).lower()


@lru_cache(maxsize=4096)
def read_heading(text: str, unit_cell: str = "") -> Heading:
    """`unit_cell` is the cell below the heading, where units have a row of their own."""
    text = " ".join(unicodedata.normalize("NFKC", text).replace("\ufeff", "").split())
    if not text or len(text) > 80:
        return Heading(text)
    name, unit, strange = _split(_PARTED_MILLI.sub(r"m", text))
    if unit is None and unit_cell.strip("[]()- "):
        unit = unit_named(unit_cell)
        strange = None if unit else unit_cell
    if name == "step" and quantity_of(unit) == "time":
        name = "steptime"
    if name in ("c", "degc") and len(text) > 1 and unit_named(text) == "C":
        name, unit = "temp", "C"
    if name == "t" and (quantity_of(unit) == "temperature" or (text == "T" and not unit)):
        name = "temp"
    for role, rank, pattern in _PATTERNS:
        if pattern.fullmatch(name):
            is_unit = (len(name) > 1 or text == "s") and not strange
            unit = unit or (unit_named(name) if is_unit else None)
            if unit is None or quantity_of(unit) == role:
                doubtful = strange is not None and role in ("voltage", "current")
                return Heading(text, role, BY_UNIT_ALONE + 1 if doubtful else rank, unit, strange)
    if (quantity := quantity_of(unit)) and not _NOT_MEASURED.search(name):
        return Heading(text, quantity, BY_UNIT_ALONE, unit)
    return Heading(text, unit=unit, strange_unit=strange)


def _split(text: str) -> tuple[str, str | None, str | None]:
    if unit_named(text):
        return squeeze(text), None, None
    if (match := _UNIT_INSIDE.fullmatch(text)) and (unit := unit_named(match[2])):
        return squeeze(match[1] + match[3]), unit, None
    for pattern in _SPLITS:
        if (match := pattern.fullmatch(text)) and (unit := unit_named(match[2])):
            return squeeze(match[1]), unit, None
        if (
            match
            and pattern in _SPLITS[:2]
            and not any(known.fullmatch(squeeze(text)) for _, _, known in _PATTERNS[:4])
        ):
            return squeeze(match[1]), None, match[2] or None
    return squeeze(text), None, None
