// The compared plan among simulated ones, its place hidden until asked for.

function showLineup() {
  const plan = Number(byId("plan").value);
  const { rows, scale } = study.lineups[plan];
  const canvases = rows.map((_, i) => element("canvas", {
    role: "img",
    "aria-label": `Contrast map ${i + 1}`,
    style: `aspect-ratio: ${geometry.size[0] / geometry.size[1]}`,
  }));
  const figures = canvases.map((canvas, i) => element("figure", {}, canvas, element("figcaption", {}, i + 1)));
  byId("lineup-panels").replaceChildren(...figures);
  byId("lineup-plan").textContent = study.plans[plan].name;
  showKey(byId("lineup-key"), scale);
  rows.forEach((row, i) => {
    const contrast = row === plan
      ? study.statistics[0].plans[plan].contrast
      : study.drawContrasts[row - study.plans.length];
    const borders = geometry.borders((precinct) => study.assignments[row][precinct]);
    paint(canvases[i], geometry.wholeView(canvases[i]), { fills: geometry.fills(contrast, scale), borders }, 0.7);
  });
  showAnswer(byId("reveal").ariaExpanded === "true");
}

function showAnswer(shown) {
  const plan = Number(byId("plan").value);
  const place = study.lineups[plan].rows.indexOf(plan);
  byId("lineup-panels").children[place].classList.toggle("answer", shown);
  byId("answer").textContent = shown ? `Map ${place + 1} is ${study.plans[plan].name}.` : "";
  byId("reveal").textContent = shown ? "Hide the answer" : "Show the answer";
  byId("reveal").ariaExpanded = shown;
}

if (geometry) {
  let drawnWidth = 0;
  byId("reveal").addEventListener("click", () => showAnswer(byId("reveal").ariaExpanded !== "true"));
  byId("plan").addEventListener("input", () => {
    byId("reveal").ariaExpanded = false;
    showLineup();
  });
  const fitLineup = () => {
    if (drawnWidth === byId("lineup").clientWidth) return;
    drawnWidth = byId("lineup").clientWidth;
    showLineup();
  };
  window.addEventListener("resize", fitLineup);
  fitLineup();
}
