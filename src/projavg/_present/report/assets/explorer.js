// The controls, the count and the chosen precinct.

let chosenPrecinct = -1;
const viewer = geometry && new Viewer(byId("map"), choosePrecinct);

function choices() {
  const statistic = study.statistics[byId("statistic").value];
  const plan = Number(byId("plan").value);
  const test = statistic.plans[plan];
  const level = study.levels[byId("level").value];
  return { statistic, plan, test, level, q: test.q[byId("procedure").value] };
}

function showColours() {
  if (!viewer) return;
  const { statistic, plan, test } = choices();
  const layer = byId("layer").value;
  const scale = statistic.scales[layer] ?? test.scale;
  showKey(byId("key"), scale);
  viewer.show({
    fills: geometry.fills(test[layer] ?? statistic.average, scale),
    borders: geometry.borders((precinct) => study.assignments[plan][precinct]),
  });
}

function showSelection() {
  const { level, q } = choices();
  const isSelected = (precinct) => q[precinct] <= level;
  const total = (amountOf) => q.reduce((sum, _, precinct) => sum + amountOf(precinct), 0);
  const selected = total(isSelected);
  let detail = `of ${formatCount(q.length)} precincts ${selected === 1 ? "stands" : "stand"} out`;
  if (study.population && selected) {
    const people = total((precinct) => isSelected(precinct) * study.population[precinct]);
    detail += `, home to ${formatPercent(people / total((precinct) => study.population[precinct]))} of the people`;
  }
  byId("count").textContent = formatCount(selected);
  byId("count-detail").textContent = `${detail}.`;
  byId("level-value").textContent = formatPercent(level, 10);
  byId("level").setAttribute("aria-valuetext", formatPercent(level, 10));
  viewer?.show({
    hatched: geometry.merged(isSelected).get(true),
    hatchedBorders: geometry.borders((precinct) => (isSelected(precinct) ? 0 : -1)),
  });
  showPrecinct();
}

function choosePrecinct(precinct) {
  chosenPrecinct = precinct;
  viewer?.show({ chosen: geometry.paths[precinct] });
  showPrecinct();
}

function say(message) {
  byId("precinct").replaceChildren(element("p", { class: "hint" }, message));
}

function showPrecinct() {
  const v = chosenPrecinct;
  if (v < 0) return say("Choose a precinct to see the districts that the simulations put it in.");
  const { statistic, plan, test, level, q } = choices();
  const { name, labels } = study.plans[plan];
  const signed = { signDisplay: "exceptZero" };
  const facts = [
    ["District", labels[study.assignments[plan][v]]],
    ["In this plan", formatValue(statistic, test.value[v])],
    ["Ensemble average", formatValue(statistic, statistic.average[v])],
    ["Standard deviation", formatDifference(statistic, statistic.sd[v])],
    ["Contrast", formatDifference(statistic, test.contrast[v], signed)],
    ["z", formatNumber(test.z[v], 3, signed)],
    ["p", formatNumber(test.p[v])],
    ["q", formatNumber(q[v])],
    [`Stands out at ${formatPercent(level, 10)}`, q[v] <= level ? "Yes" : "No"],
  ];
  byId("precinct").replaceChildren(
    element("h3", {}, study.ids[v]),
    element("dl", {}, ...facts.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)])),
    histogram(statistic, v, test.value[v], name),
    element("p", { class: "hint" }, `${statistic.label} of this precinct's district, over all the simulated plans.`),
  );
}

function findPrecinct(event) {
  event.preventDefault();
  const typed = byId("precinct-id").value.trim();
  const exact = study.ids.indexOf(typed);
  const partial = study.ids.flatMap((id, v) => (id.toLowerCase().includes(typed.toLowerCase()) ? [v] : []));
  const found = exact >= 0 ? [exact] : partial;
  choosePrecinct(found.length === 1 ? found[0] : -1);
  if (found.length === 1) return viewer?.goTo(found[0]);
  const examples = (found.length ? found.map((v) => study.ids[v]) : study.ids).slice(0, 3).join(", ");
  say(`${formatCount(found.length)} precincts match. IDs look like ${examples}.`);
}

byId("level").value = study.levels.indexOf(study.level);
for (const id of ["statistic", "plan", "layer"]) byId(id)?.addEventListener("input", showColours);
for (const id of ["statistic", "plan", "procedure", "level"]) byId(id).addEventListener("input", showSelection);
byId("search").addEventListener("submit", findPrecinct);
byId("zoom-in")?.addEventListener("click", () => viewer.zoomBy(1.6));
byId("zoom-out")?.addEventListener("click", () => viewer.zoomBy(1 / 1.6));
byId("zoom-reset")?.addEventListener("click", () => viewer.reset());
showColours();
showSelection();
