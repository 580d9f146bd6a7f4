"""Names and places of the ALARM Project's 50-State Simulations."""

from pathlib import Path

DOI = "doi:10.7910/DVN/SLCD3E"

# The states with more than one congressional district in 2020.
STATES = (  # noqa: SIM905
    "AL AR AZ CA CO CT FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO "
    "MS MT NC NE NH NJ NM NV NY OH OK OR PA RI SC TN TX UT VA WA WI WV"
).split()


def alarm_files(state: str, folder: Path) -> dict[str, Path]:
    """Where a state's three files are, or will be once fetched."""
    stats = folder / f"{state}_cd_2020_stats.csv"
    if not stats.exists() and stats.with_suffix(".tab").exists():
        stats = stats.with_suffix(".tab")
    return {
        "map": folder / f"{state}_cd_2020_map.rds",
        "plans": folder / f"{state}_cd_2020_plans.rds",
        "stats": stats,
    }


def receipt_of(path: Path) -> Path:
    """The record that a download leaves beside its file."""
    return path.with_name(f"{path.name}.source.json")
