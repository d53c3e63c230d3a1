// Draws one variable against time as SVG.
"use strict";

const CHART = { width: 720, height: 190, left: 58, right: 12, top: 22, bottom: 24 };

function addSvg(parent, name, attributes, text) {
  const node = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

function shortNumber(value) {
  return String(Number(value.toPrecision(6)));
}

function roundTicks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const ticks = [];
  for (let n = Math.ceil(low / step); n * step <= high && ticks.length <= count; ++n) {
    ticks.push(n * step);
  }
  return ticks;
}

function valueRange({ curves, bands, dots }) {
  let [low, high] = [Infinity, -Infinity];
  for (const [, ...values] of [...curves.flat(), ...bands.flat(), ...dots]) {
    low = Math.min(low, ...values);
    high = Math.max(high, ...values);
  }
  if (low > high) return [-1, 1];
  const isFlat = high - low <= 1e-9 * Math.abs(high);
  const margin = isFlat ? Math.abs(high) / 10 || 1 : (high - low) / 16;
  return [low - margin, high + margin];
}

// A curve is a list of [time, value], a band one of [time, low, high]; a dot is [time, value].
function drawChart(svg, name, series, events, horizon) {
  const { width, height, left, right, top, bottom } = CHART;
  const [low, high] = valueRange(series);
  const x = (time) => (left + ((width - left - right) * time) / horizon).toFixed(2);
  const y = (value) => (top + ((height - top - bottom) * (high - value)) / (high - low)).toFixed(2);
  const pointsOf = (rows, column) => rows.map((row) => `${x(row[0])},${y(row[column])}`);

  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.setAttribute("aria-label", `${name} against time`);
  addSvg(svg, "text", { class: "name", x: left, y: 14 }, name);
  for (const tick of roundTicks(low, high, 5)) {
    addSvg(svg, "line", { class: "grid", x1: left, x2: width - right, y1: y(tick), y2: y(tick) });
    addSvg(svg, "text", { class: "value", x: left - 6, y: y(tick) }, shortNumber(tick));
  }
  for (const tick of roundTicks(0, horizon, 10)) {
    addSvg(svg, "text", { class: "time", x: x(tick), y: height - 6 }, shortNumber(tick));
  }
  for (const { time, label } of events) {
    const ends = { x1: x(time), x2: x(time), y1: top, y2: height - bottom };
    addSvg(addSvg(svg, "line", { class: "event", ...ends }), "title", {}, label);
  }
  for (const band of series.bands) {
    const outline = [...pointsOf(band, 1), ...pointsOf(band, 2).reverse()];
    addSvg(svg, "polygon", { class: "band", points: outline.join(" ") });
  }
  for (const curve of series.curves) {
    addSvg(svg, "polyline", { class: "curve", points: pointsOf(curve, 1).join(" ") });
  }
  for (const [time, value] of series.dots) {
    const dot = addSvg(svg, "circle", { class: "dot", cx: x(time), cy: y(value), r: 2.5 });
    addSvg(dot, "title", {}, `${name} = ${shortNumber(value)} at t = ${shortNumber(time)}`);
  }
}
