// Finding places by name. A place is {name, pieces}, with `isCity` if it is one.

const MOST_MATCHES = 8;
const folded = (text) => text.normalize("NFKD").replace(/\p{M}|[.,'’]/gu, "").toLowerCase().replace(/\s+/g, " ").trim();

function* placesCalled(matches, plan) {
  const piecesWhere = (isMember) => () => allPieces.filter(isMember);
  function* inColumn(column) {
    for (const [i, name] of (column?.texts ?? []).entries()) {
      if (name && matches(name)) yield { name, find: piecesWhere((piece) => column.of[piece] === i) };
    }
  }
  for (const { name, piece } of geometry?.cities ?? []) {
    if (matches(name)) yield { name, isCity: true, find: () => [piece] };
  }
  yield* inColumn(study.counties);
  for (const [v, name] of (study.precincts?.ids ?? []).entries()) {
    if (matches(name)) yield { name, find: () => [v] };
  }
  const { labels, districts } = study.plans[plan];
  yield* inColumn({ texts: labels.map((label) => `District ${label}`), of: districts });
  for (const column of study.precincts?.names ?? []) yield* inColumn(column);
}

// The places of exactly that name, and the others whose names contain it.
function search(typed, plan) {
  const wanted = folded(typed);
  const found = wanted ? [...placesCalled((name) => folded(name).includes(wanted), plan)] : [];
  const isExact = ({ name }) => [wanted, `${wanted} county`].includes(folded(name));
  const exact = found.filter(isExact).sort((a, b) => (b.name === typed.trim()) - (a.name === typed.trim()));
  const startsSo = ({ name }) => folded(name).startsWith(wanted);
  const others = found.filter((place) => !isExact(place));
  return { exact, others: [...others.filter(startsSo), ...others.filter((place) => !startsSo(place))] };
}
