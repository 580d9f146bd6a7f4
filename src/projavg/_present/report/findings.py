"""The report's opening sentences. Each claims only what a number shows."""

from projavg._analysis.cautions import R_HAT_LIMIT, is_well_over, null_rate, rests_on_pi0, selected
from projavg._analysis.stored import Results
from projavg._method import fdr
from projavg._model.messages import count, percent


def headline_level(results: Results) -> float:
    """Of the levels asked for, the nearest to the one that the figures use."""
    return min(results.levels, key=lambda level: abs(level - results.settings["level"]))


def describe_plan(results: Results, k: int) -> list[dict[str, str]]:
    """A short paragraph on each statistic: the fullest on the first."""
    level, paragraphs = headline_level(results), []
    for s, statistic in enumerate(results.statistics):
        sentences = [_selection(results, s, k, level)]
        if selected(results, results.procedure, s, k, level):
            lead = [_omnibus(results, s, k), *_qualifications(results, s, k, level)]
            sentences += lead if s == 0 else _under_stricter_tests(results, s, k, level)
        if s == 0:
            sentences.append(_largest_difference(results, k))
        if (results.projection.r_hat[s] > R_HAT_LIMIT).any() and s == 0:
            sentences.append(
                "For some precincts the simulation has not settled, so another run could differ."
            )
        paragraphs.append({"label": statistic.label, "text": " ".join(sentences)})
    return paragraphs


def _selection(results: Results, s: int, k: int, level: float) -> str:
    chosen, population = fdr.select(results.q[s, k], level), results.precincts.population
    if not chosen.any():
        return (
            f"No precinct stands out at the {percent(level)} level. That does not show that the "
            "plan is typical, only that this test singles out no place."
        )
    people = ""
    if population is not None:
        people = f", home to {_share(population[chosen].sum() / population.sum())} of the people,"
    verb = "stands" if chosen.sum() == 1 else "stand"
    return (
        f"{chosen.sum():,} of {count(len(chosen), 'precinct')}{people} {verb} out at the "
        f"{percent(level)} level."
    )


def _omnibus(results: Results, s: int, k: int) -> str:
    p, n = results.q_values.omnibus_p[s, k], len(results.ensemble.chains)
    as_strong = round(p * (n + 1)) - 1
    return (
        f"Put to the same test, {f'{as_strong:,}' if as_strong else 'none'} of the {n:,} simulated "
        f"plans {'has' if as_strong <= 1 else 'have'} a precinct that stands out as strongly as "
        f"this plan's strongest (p = {p:.2g})."
    )


def _qualifications(results: Results, s: int, k: int, level: float) -> list[str]:
    sentences = []
    if rests_on_pi0(results, s, k, level):
        sentences.append(
            "How many stand out is fragile: it rests on an estimate that much of the map is "
            "unusual, and without that estimate the count is "
            f"{selected(results, 'bh', s, k, level):,}."
        )
    rate = null_rate(results, results.procedure, "held_out", s, level)
    if is_well_over(rate, level, len(results.ensemble.chains)):
        sentences.append(
            f"The test also flags {rate:.1%} of ordinary simulated plans that it has not seen, not "
            f"{percent(level)}; allowing for that, the count is "
            f"{selected(results, 'calibrated', s, k, level):,}."
        )
    return sentences


def _under_stricter_tests(results: Results, s: int, k: int, level: float) -> list[str]:
    fewest = min(selected(results, procedure, s, k, level) for procedure in fdr.PROCEDURES)
    is_lower = fewest < selected(results, results.procedure, s, k, level)
    return [f"A stricter test leaves {f'{fewest:,}' if fewest else 'none'}."] * is_lower


def _largest_difference(results: Results, k: int) -> str:
    statistic = results.statistics[0]
    table = results.districts(statistic.name, results.compared.names[k])
    at = int(abs(table["contrast"]).argmax())
    return (
        f"By district, the largest difference is in district {table['region'][at]}: "
        f"{statistic.value(table['value'][at], 3)}, where the simulations give the same places "
        f"{statistic.value(table['average'][at], 3)} on average."
    )


def _share(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
