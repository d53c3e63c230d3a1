// Shows the trajectories at the parameter values that the sliders give.
"use strict";

const SAMPLES_PER_CHART = 600;
const CHARTS_AT_FIRST = 4;

function addFromTemplate(id, parent) {
  return parent.appendChild(document.getElementById(id).content.firstElementChild.cloneNode(true));
}

// An open end is moved a little inwards, and a missing one is put 10 from the other.
function sliderRange(ranges) {
  const ends = ranges.flat().filter((end) => end !== null);
  const values = ends.length > 0 ? ends.map((end) => end.value) : [0];
  const low = Math.min(...values) - (ranges.every((range) => range[0]) ? 0 : 10);
  const high = Math.max(...values) + (ranges.every((range) => range[1]) ? 0 : 10);
  const inset = (value) =>
    ends.some((end) => end.value === value && end.closed) ? 0 : (high - low) * 1e-6;
  return [low + inset(low), high - inset(high)];
}

// The phases whose regions hold the parameters, each with its times.
function livePhases(data, evaluator) {
  const middle = (quantity) => evaluator.span(quantity).reduce((a, b) => (a + b) / 2);
  const live = [];
  const pending = [...data.roots];
  for (const index of pending) {
    const phase = data.phases[index];
    if (!evaluator.holds(phase.region)) continue;
    const start = middle(phase.start);
    const lastSlice = phase.slices.at(-1)?.[0][1] ?? start;
    const end = phase.end ? middle(phase.end) : phase.endless ? Infinity : lastSlice;
    if (Number.isFinite(start)) live.push({ phase, start, end });
    pending.push(...phase.children);
  }
  return live;
}

function horizonOf(data, live) {
  const latest = (most, { start, end }) => Math.max(most, Number.isFinite(end) ? end : start);
  const last = live.reduce(latest, 0);
  if (!live.some(({ end }) => end === Infinity)) return last || 1;
  return data.horizon ?? (last > 0 ? 1.25 * last : 10);
}

function sample(value, { phase, start, end }, evaluator, horizon) {
  const length = Math.min(end, horizon) - start;
  const count = Math.max(8, Math.ceil((SAMPLES_PER_CHART * length) / horizon));
  const rows = [];
  for (let step = 0; step <= count; ++step) {
    const time = start + (length * step) / count;
    rows.push([time, ...evaluator.at(time - phase.origin).span(value)]);
  }
  return rows.filter((row) => row.every(Number.isFinite));
}

function seriesOf(name, live, evaluator, horizon) {
  const series = { curves: [], bands: [], dots: [] };
  for (const entry of live) {
    const { phase, start } = entry;
    const index = phase.values.findIndex((value) => value.name === name);
    const value = phase.values[index];
    if (!value) continue;
    if (phase.instant) {
      const [low, high] = evaluator.at(start).span(value);
      if (Number.isFinite(low + high)) series.dots.push([start, (low + high) / 2]);
    } else if ("exact" in value) {
      series.curves.push(sample(value, entry, evaluator, horizon));
    } else if (phase.slices.length > 0) {
      const corners = (slice) => slice[0].map((time) => [time, ...slice[index + 1]]);
      series.bands.push(phase.slices.flatMap(corners).filter((row) => row.every(Number.isFinite)));
    } else {
      series.bands.push(sample(value, entry, evaluator, horizon));
    }
  }
  return series;
}

function statusOf(live) {
  if (live.length === 0) return "The program has no trajectory at these values.";
  const sentence = ({ phase, end }) =>
    `Ends${Number.isFinite(end) ? ` at t = ${shortNumber(end)}` : ""}: ${phase.ending}.`;
  return [...new Set(live.filter(({ phase }) => phase.ending).map(sentence))].join(" ");
}

function setUpTrajectories(data) {
  const parameters = new Map();
  const names = [...new Set(data.phases.flatMap((phase) => phase.values.map(({ name }) => name)))];
  const shown = new Set(names.filter((name) => !name.endsWith("'")).slice(0, CHARTS_AT_FIRST));

  function draw() {
    const evaluator = new Evaluator(data.atoms, parameters);
    const live = livePhases(data, evaluator);
    const horizon = horizonOf(data, live);
    const events = live
      .filter(({ phase, start }) => phase.instant && start > 0)
      .map(({ phase, start }) => ({
        time: start,
        label: [`t = ${shortNumber(start)}`, ...phase.fired].join(", "),
      }));
    const charts = document.getElementById("charts");
    charts.replaceChildren();
    for (const name of names.filter((each) => shown.has(each))) {
      const series = seriesOf(name, live, evaluator, horizon);
      drawChart(addFromTemplate("chart", charts), name, series, events, horizon);
    }
    document.getElementById("status").textContent = statusOf(live);
  }

  for (const { name, label, ranges, start } of data.parameters) {
    const row = addFromTemplate("slider", document.getElementById("sliders"));
    const [slider, box] = row.querySelectorAll("input");
    [slider.min, slider.max] = sliderRange(ranges);
    row.querySelector("span").textContent = label;
    const set = (value) => {
      parameters.set(name, value);
      slider.value = value;
      box.value = shortNumber(value);
    };
    set(start ?? (Number(slider.min) + Number(slider.max)) / 2);
    for (const [input, event] of [[slider, "input"], [box, "change"]]) {
      input.addEventListener(event, () => {
        set(Number(input.value));
        draw();
      });
    }
  }

  for (const name of names) {
    const row = addFromTemplate("choice", document.getElementById("choices"));
    const box = row.querySelector("input");
    row.querySelector("span").textContent = name;
    box.checked = shown.has(name);
    box.addEventListener("change", () => {
      if (box.checked) shown.add(name);
      else shown.delete(name);
      draw();
    });
  }
  draw();
}
