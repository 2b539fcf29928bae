"""A reliability and an unreliability, as every command reports them."""

from symrel.cli import figures
from symrel.notation import Real
from symrel.table import Column

COLUMNS = ("reliability", "unreliability", "nines", "downtime_minutes_per_year")
# The same columns for people.
SHOWN = (
    Column("reliability", show=lambda row: figures.near_one(row["reliability"], row["unreliability"])),
    figures.column("unreliability", digits=figures.DIGITS),
    Column("nines", show=lambda row: figures.nines_text(row["unreliability"])),
    Column("downtime a year", show=lambda row: figures.downtime(row["unreliability"])),
)


def record(works: Real, fails: Real) -> dict[str, object]:
    """The values of `COLUMNS`."""
    values = works, fails, figures.nines(fails), figures.downtime_minutes(fails)
    return dict(zip(COLUMNS, values, strict=True))


def entries(works: Real, fails: Real) -> dict[str, str]:
    """The same as facts for people."""
    is_rounded = figures.is_shown_rounded(works)
    return {
        "reliability": figures.near_one(works, fails) if is_rounded else figures.with_decimal(works),
        "unreliability": figures.with_decimal(fails),
        "nines": figures.nines_text(fails),
        "downtime a year": figures.downtime(fails),
    }
