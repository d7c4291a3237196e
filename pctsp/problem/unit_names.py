"""The units of distance and of time, with their sizes and their spellings."""

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144, "nmi": 1852.0}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}

SPELLINGS = {
    "m": "m meter meters metre metres metros metri mtr",
    "km": "km kms kilometer kilometers kilometre kilometres kilometros quilometros км",
    "mi": "mi mile miles mileage meilen millas milhas",
    "ft": "ft feet foot",
    "yd": "yd yds yard yards",
    "nmi": "nmi nm",
    "s": "s sec secs second seconds sek sekunden seg segundos secondes",
    "min": "min mins minute minutes minuten minuto minutos minuti mn мин",
    "h": "h hr hrs hour hours std stunde stunden hora horas heure heures uur ч",
    "d": "d day days tag tage dia dias jour jours",
}
UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}


def unit_named(word: str) -> str | None:
    """The symbol of a unit of distance or time, from any of its spellings."""
    return UNITS.get(word.strip().casefold())
