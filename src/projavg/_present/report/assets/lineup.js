// The compared plan among simulated ones. No map has district borders, which would give it away.

function showLineup(ratio = window.devicePixelRatio) {
  const { plan } = choices();
  const { place, draws, scales } = study.lineup;
  const contrasts = draws.toSpliced(place, 0, study.statistics[0].plans[plan].contrast);
  const [shade, borders] = [shader(scales[plan]), geometry.borders(() => 0)];
  byId("lineup-panels").querySelectorAll("canvas").forEach((canvas, i) => {
    paint(canvas, geometry.wholeView(canvas), { colourOf: (v) => shade(contrasts[i][v]), borders }, ratio, 0.7);
  });
  byId("lineup-plan").textContent = study.plans[plan].label;
  drawKey(byId("lineup-key"), scales[plan], [], ratio);
}

function showAnswer(shown) {
  const { place } = study.lineup;
  byId("lineup-panels").children[place].classList.toggle("answer", shown);
  byId("answer").textContent = shown ? `Map ${place + 1} is ${study.plans[choices().plan].label}.` : "";
  byId("reveal").textContent = shown ? "Hide the answer" : "Show the answer";
  byId("reveal").ariaExpanded = shown;
}

if (study.lineup) {
  const style = `aspect-ratio: ${geometry.size[0] / geometry.size[1]}`;
  for (let number = 1; number <= study.lineup.draws.length + 1; number++) {
    const canvas = element("canvas", { role: "img", "aria-label": `Map ${number}`, style });
    byId("lineup-panels").append(element("figure", {}, canvas, element("figcaption", {}, number)));
  }
  byId("lineup-plan").textContent = study.plans[choices().plan].label;

  // Eight maps take a while on a large study, so they are drawn only when they are near the screen.
  let [isNear, drawnFor] = [false, ""];
  const refresh = () => {
    const wanted = `${choices().plan} ${byId("lineup").clientWidth}`;
    if (!isNear || wanted === drawnFor) return;
    drawnFor = wanted;
    showLineup();
  };
  new IntersectionObserver((entries) => {
    isNear = entries.at(-1).isIntersecting;
    refresh();
  }, { rootMargin: "400px" }).observe(byId("lineup"));
  on("reveal", "click", () => showAnswer(byId("reveal").ariaExpanded !== "true"));
  on("plan", "input", () => {
    showAnswer(false);
    refresh();
  });
  window.addEventListener("resize", refresh);
  window.addEventListener("beforeprint", () => showLineup(2));
}
