"""A precinct that a plan splits goes to the district with its largest piece."""

from dataclasses import dataclass

import numpy as np

from projavg._model.arrays import Floats, Integers
from projavg._model.messages import InputError, count, first_few, log
from projavg._model.precincts import Precincts
from projavg._model.records import Placement


@dataclass(frozen=True)
class Pieces:
    """What each district has of each precinct that it reaches."""

    precinct: Integers
    district: Integers  # into `labels`
    amount: Floats
    labels: list[str]


def largest_pieces(pieces: Pieces, where: str) -> Placement:
    """Shares are of what the districts have together. A tie goes to the label that sorts first."""
    width = len(pieces.labels)
    pairs, pair = np.unique(pieces.precinct * width + pieces.district, return_inverse=True)
    amount, (precinct, district) = np.bincount(pair, pieces.amount), np.divmod(pairs, width)
    order = np.lexsort((np.array(pieces.labels)[district], -amount, precinct))
    best = order[np.unique(precinct[order], return_index=True)[1]]
    if lost := [pieces.labels[j] for j in np.setdiff1d(np.arange(width), district[best])]:
        raise InputError(
            f"{where}: no precinct lies mostly in {count(len(lost), 'district')} "
            f"({first_few(lost)}). Its districts are too small for this map, or reach beyond it: "
            "use a finer map, or delete them from the file."
        )
    return Placement(district[best], pieces.labels, amount[best] / np.bincount(precinct, amount))


def report_approximation(
    name: str,
    method: str,
    placement: Placement,
    split: int,
    moved: Floats | None,
    precincts: Precincts,
) -> None:
    """`moved` is how many people of each precinct change district, if that is known exactly."""
    if not split:
        note = f"{name} splits no precinct."
    else:
        note = (
            f"{name} splits {split:,} of {count(len(precincts), 'precinct')}. Each goes whole to "
            f"the district with most of its {method}."
        )
    if (population := precincts.population) is not None:
        if split:
            people = ((1 - placement.shares) * population if moved is None else moved).sum()
            number = f"about {float(f'{people:.2g}'):,.0f}" if moved is None else f"{people:,.0f}"
            note += f" That moves {number} people ({people / population.sum():.2%})."
        totals = np.bincount(placement.plan, population)
        low, high = totals.min() / totals.mean() - 1, totals.max() / totals.mean() - 1
        note += f" Its districts are then {low:+.1%} to {high:+.1%} from equal population."
    (log.warning if split else log.info)(note)
