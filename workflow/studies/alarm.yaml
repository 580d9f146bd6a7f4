# What `alarm:NC` runs. The state supplies the title, the map and the ensemble.
credit: "Map and votes: ALARM Project, U.S. Census Bureau, and Voting and Election Science Team."
compare: [cd_2020]
statistics:
  dem_share: {formula: ndv / (ndv + nrv), label: Democratic vote share, palette: party}
  dem_win: {formula: win_probability(ndv / (ndv + nrv)), label: Democratic win probability}
  compactness: {formula: comp_polsby, label: Polsby-Popper compactness}
aggregate: {by: [district, county], weight: ndv + nrv}
