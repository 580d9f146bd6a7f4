// What the controls ask for, as one table of rows: precincts, districts or other regions.

function choices(layer = byId("layer").value) {
  const statistic = study.statistics[byId("statistic").value];
  const plan = Number(byId("plan").value);
  const level = study.levels[byId("level").value];
  const shared = { statistic, plan, level, scale: statistic.scales[layer] ?? statistic.plans[plan].scale };
  return { ...shared, ...(layer.startsWith("by:") ? regionRows(shared, layer.slice(3)) : precinctRows(shared, layer)) };
}

function precinctRows({ statistic, plan, level }, layer) {
  const test = statistic.plans[plan];
  const rows = { ...test, average: statistic.average, sd: statistic.sd, q: test.q[byId("procedure").value] };
  const everyQ = Object.values(test.q);
  return {
    rows,
    names: study.precincts.ids,
    noun: study.units,
    shown: rows[layer],
    rowOf: (piece) => piece,
    firmnessOf: (v) => (rows.q[v] > level ? 0 : everyQ.every((q) => q[v] <= level) ? HEAVY : LIGHT),
    hatches: [[HEAVY, "Stands out in every test"], [LIGHT, "Not in all"]],
  };
}

function regionRows({ statistic, plan, level }, by) {
  const test = statistic.plans[plan].regions[by];
  const rows = { ...test, q: test.q.map((q, i) => Math.max(q, test.q_bh[i])) };
  const regionOf = statistic.regionOf[by] ?? study.plans[plan].districts;
  return {
    by,
    rows,
    names: test.names,
    noun: by === "district" ? "districts" : by.toLowerCase() === "county" ? "counties" : `regions by ${by}`,
    shown: rows.contrast,
    rowOf: (piece) => regionOf[piece],
    firmnessOf: (region) => (rows.q[region] <= level ? HEAVY : 0),
    hatches: [[HEAVY, "Stands out"]],
  };
}

const districtOf = (piece, plan) => study.plans[plan].labels[study.plans[plan].districts[piece]];

// Such as ["Ward 3", "Lane County"].
function placeNames(piece) {
  const columns = [study.precincts?.names[0], study.counties];
  return [...new Set(columns.map((column) => textOf(column, piece)))].filter(Boolean);
}
