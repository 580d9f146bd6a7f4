// The study's numbers, and helpers that the other scripts share. All of them form one module.

const ARRAY_TYPES = {
  f4: Float32Array, f8: Float64Array, i2: Int16Array, i4: Int32Array, u2: Uint16Array, u4: Uint32Array,
};

function unpack(_key, value) {
  if (!value?.packed) return value;
  const text = atob(value.bytes);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAY_TYPES[value.packed](bytes.buffer);
}

const byId = (id) => document.getElementById(id);
const study = JSON.parse(byId("data").textContent, unpack);

// Children that are strings become text nodes, so a label can never become markup.
function element(tag, attributes = {}, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function formatNumber(number, digits = 3, options = {}) {
  const precision = Math.abs(number) >= 10 ** digits
    ? { maximumFractionDigits: 0 }
    : { maximumSignificantDigits: digits };
  return number.toLocaleString("en-US", { ...precision, ...options }).replace("-", "−");
}

const formatCount = (number) => number.toLocaleString("en-US");
const formatPercent = (share, digits = 3) => `${formatNumber(100 * share, digits)}%`;
const formatValue = (statistic, number) => (statistic.percent ? formatPercent : formatNumber)(number);

function formatDifference(statistic, number, options = {}) {
  if (!statistic.percent) return formatNumber(number, 3, options);
  return `${formatNumber(100 * number, 3, options)} points`;
}

const SHADES = 65;

// A function from a value to one of the scale's shades.
function shader(scale) {
  const stops = scale.colours.map((hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)));
  const shades = Array.from({ length: SHADES }, (_, shade) => {
    const along = (shade / (SHADES - 1)) * (stops.length - 1);
    const low = Math.min(Math.floor(along), stops.length - 2);
    const mixed = stops[low].map((from, c) => from + (stops[low + 1][c] - from) * (along - low));
    return `rgb(${mixed.map(Math.round)})`;
  });
  return (value) => {
    const along = (value - scale.low) / (scale.high - scale.low);
    return shades[Math.round(Math.min(Math.max(along, 0), 1) * (SHADES - 1))];
  };
}

function showKey(holder, scale) {
  const ticks = scale.ticks.map(([value, label]) => {
    const left = (100 * (value - scale.low)) / (scale.high - scale.low);
    return element("span", { style: `left: ${left}%` }, label);
  });
  const style = `background: linear-gradient(to right, ${scale.colours})`;
  holder.replaceChildren(scale.label, element("div", { class: "ramp", style }, ...ticks));
}
