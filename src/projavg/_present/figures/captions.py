"""The sentences that figures share."""

from projavg._analysis.stored import Results
from projavg._model.messages import count, percent
from projavg._model.statistic import ALTERNATIVE_NAMES, PROCEDURE_NAMES


def ensemble(results: Results) -> str:
    return count(len(results.ensemble.chains), "simulated plan")


def versus(results: Results, plan: int) -> str:
    return f"{results.compared.names[plan]} against {ensemble(results)}"


def selection(selected: int, total: int, level: float) -> str:
    return f"pFDR {percent(level)}: {selected:,} of {count(total, 'precinct')} selected"


def footer(results: Results) -> str:
    """Which study and test a figure shows, so that it can stand on its own."""
    test = ""
    if "procedure" in results.settings:
        procedure = PROCEDURE_NAMES[results.procedure]
        test = f"Procedure: {procedure}, {ALTERNATIVE_NAMES[results.settings['alternative']]}. "
    return f"{results.settings['title'].rstrip('.')}. {test}{results.credit}"
