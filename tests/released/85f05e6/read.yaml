version: 1
title: A made-up state
credit: Made-up data.
map: {path: map.geojson, id: GEOID, population: pop}
ensemble: {path: [chain_1.csv, chain_2.csv], burn_in: 4}
compare: [enacted, proposal.csv]
statistics:
  dem_share: {formula: ndv / (ndv + nrv), label: Democratic vote share, palette: party}
  dem_win: win_probability(ndv / (ndv + nrv))
  compactness: polsby_popper
aggregate: {by: [district, county], weight: ndv + nrv}
figures: {level: 0.2, inset: false, lineup_place: 3}
