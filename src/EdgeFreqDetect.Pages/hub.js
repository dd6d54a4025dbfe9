const pollMilliseconds = 1000;
const staleMilliseconds = 5000;
const mostRows = 25;
let fleet, freshAt, chosenId;

const hasValue = value => value != null;
const nameOf = id => fleet.nodes.find(node => node.node === id)?.name ?? id;
const secondText = utc => utcText(utc).slice(0, 21);

// Returns a function that draws some nodes' traces, and the band round all of them if there is one.
function tracesChart(host, keys) {
  const clockTicks = (_, ticks) => ticks.map(tick => new Date(1000 * tick).toISOString().slice(11, 19));
  let plot, drawnShape;
  return ({ start, step_s, nodes, lowest_hz, highest_hz }) => {
    const edges = lowest_hz ? [highest_hz, lowest_hz] : [];
    const times = (nodes[0]?.frequency_hz ?? []).map((_, i) => start + i * step_s);
    const data = [times, ...edges, ...nodes.map(node => node.frequency_hz)];
    const shape = `${edges.length} ${nodes.map(node => node.node)}`;
    if (shape !== drawnShape) {
      plot?.destroy();
      drawnShape = shape;
      plot = createPlot(host, 260, {
        scales: { x: { time: false }, y: { range: (_, min, max) => min == null ? [null, null] : rangeRound([min, max], 0.005) } },
        axes: [{ space: 80, size: 32, incrs: [1, 2, 5, 10, 15, 30, 60], values: clockTicks }, valueAxis],
        series: [{}, ...edges.map(() => line("", "#b8c0c8", { width: 1 })), ...nodes.map((node, i) => line(node.node, colourOf(i), { gaps: longGaps }))],
        bands: edges.length ? [{ series: [1, 2], fill: "#5a646e22" }] : [],
      }, data);
    }

    plot?.setData(data);
    keys.replaceChildren(...nodes.map((node, i) => swatch(colourOf(i), nameOf(node.node))), ...edges.length ? [swatch("#d5dade", "all nodes")] : []);
  };
}

const colourOf = index => colours[index] ?? "#9aa5af";

// A node that sends one reading a second has a line too. Only a longer silence breaks it.
function longGaps(plot, _, __, ___, gaps) {
  const pixelsPerSecond = plot.bbox.width / (plot.scales.x.max - plot.scales.x.min);
  return gaps.filter(([from, to]) => to - from > 1.5 * pixelsPerSecond);
}

const drawFleet = tracesChart(byId("chart"), byId("chart-keys"));
const drawIncident = tracesChart(byId("incident-chart"), byId("incident-keys"));

function whatHappened({ kind, cause, separated, simulated }) {
  const causes = { under: "under-frequency", over: "over-frequency", signal_lost: "loss of signal" };
  const text = kind !== "island" ? `${kind} ${causes[cause]}` : separated ? "separation" : "island";
  return simulated ? `${text} (simulated)` : text;
}

function whereText({ nodes, measuring }) {
  const names = nodes.length <= 3 ? `${nodes.map(nameOf).join(", ")}: ` : "";
  return `${names}${nodes.length} of ${measuring} nodes`;
}

const findingsText = incident => [
  hasValue(incident.nadir_hz) && `nadir ${fixed(incident.nadir_hz, 3, " Hz")}`,
  hasValue(incident.peak_hz) && `peak ${fixed(incident.peak_hz, 3, " Hz")}`,
  hasValue(incident.steepest_rocof_hz_s) && `steepest ${signed(incident.steepest_rocof_hz_s, 2, " Hz/s")}`,
  hasValue(incident.offset_hz) && `${signed(1000 * incident.offset_hz, 0, " mHz")} from the rest`,
  incident.first && `first at ${nameOf(incident.first)}`,
].filter(Boolean).join(", ");

function lengthText({ state, start_utc, end_utc }) {
  return end_utc ? durationText((Date.parse(end_utc) - Date.parse(start_utc)) / 1000) : state === "open" ? "still open" : "end not seen";
}

// A table is left alone while nothing in it changes, so that its buttons keep their focus.
function showIncidents(table, incidents) {
  const content = JSON.stringify(incidents);
  if (table.dataset.content !== content) {
    table.dataset.content = content;
    fillTable(table, ["Incident", "Start (UTC)", "Length", "Area", "Where", "Findings"], incidents.map(incident => [
      Object.assign(button(`${incident.id} ${whatHappened(incident)}`, () => choose(incident.id)), { className: "time" }),
      secondText(incident.start_utc),
      lengthText(incident),
      incident.area,
      whereText(incident),
      findingsText(incident),
    ]));
  }
}

function clockOf({ health, clock_offset_s, time_error_s }) {
  if (health === "offline") {
    return "";
  }

  return clock_offset_s ? `wrong by ${signed(clock_offset_s, 0, " s")}` : hasValue(time_error_s) ? `± ${fixed(1000 * time_error_s, 0, " ms")}` : "not synchronised";
}

const notesOf = node => [
  node.health === "offline" && node.heard_utc && `last heard ${secondText(node.heard_utc)}`,
  ...node.problems ?? [],
  node.simulated && "simulated",
  node.sparse && "readings only",
].filter(Boolean).join("; ");

function showNodes() {
  const wanted = byId("filter").value.toLowerCase();
  const found = fleet.nodes.filter(node => `${node.node} ${node.name ?? ""} ${node.area}`.toLowerCase().includes(wanted));
  const healths = [...new Set(fleet.nodes.map(node => node.health))].sort();
  byId("counts").textContent = healths.map(health => `${fleet.nodes.filter(node => node.health === health).length} ${health}`).join(", ");
  fillTable(byId("nodes"), ["Node", "Area", "Health", "Frequency", "State", "Clock", "Version", "Notes"], found.slice(0, mostRows).map(node => [
    node.name ? `${node.name} (${node.node})` : node.node,
    node.area,
    Object.assign(element("span", node.health), { className: node.health === "online" ? "" : "unwell" }),
    fixed(node.frequency_hz, 3, " Hz"),
    node.state?.replace("_", " ") ?? "–",
    clockOf(node),
    node.version ?? "–",
    notesOf(node),
  ]));
  byId("nodes-note").textContent = [
    found.length > mostRows && `${found.length - mostRows} more are not listed. Those in an incident or in trouble come first.`,
    fleet.refused > 0 && `${fleet.refused} messages were refused; lately ${fleet.last_refusal}.`,
  ].filter(Boolean).join(" ");
}

function showFleet() {
  const simulated = fleet.nodes.filter(node => node.simulated).length;
  byId("simulated").hidden = !simulated;
  byId("simulated").textContent = simulated === fleet.nodes.length ? "Simulation: none of these nodes measures a real grid." : `${simulated} of these nodes are simulated.`;

  const problems = [...fleet.problems, ...fleet.damage];
  byId("problem-box").hidden = !problems.length;
  byId("hub-problems").replaceChildren(...problems.map(problem => element("li", problem)));

  const open = fleet.incidents.filter(incident => incident.state === "open");
  byId("open-box").className = open.length ? "alarmed" : "";
  showIncidents(byId("open"), open);
  showIncidents(byId("closed"), fleet.incidents.filter(incident => incident.state !== "open"));
  byId("chart-title").textContent = fleet.chart.relative ? "Frequency less nominal, Hz" : "Frequency, Hz";
  drawFleet(fleet.chart);
  showNodes();
}

function showChosen({ incident, sightings, traces }) {
  byId("incident-box").hidden = false;
  byId("incident-title").textContent = `Incident ${incident.id}: ${whatHappened(incident)} at ${whereText(incident)}`;
  byId("incident-chart").hidden = byId("incident-keys").hidden = !traces;
  if (traces) {
    // In the order of the fleet's chart, so that in a small fleet each node has one colour.
    const nodes = traces.nodes.length > colours.length ? traces.nodes : traces.nodes.toSorted((one, other) => one.node < other.node ? -1 : 1);
    drawIncident({ ...traces, nodes });
  }

  fillTable(byId("sightings"), ["Node", "Raised (UTC)", "Ended", "Left the band", "Worst"], sightings.slice(0, mostRows).map(sighting => [
    nameOf(sighting.node),
    utcText(sighting.start_utc),
    utcText(sighting.end_utc).slice(11),
    sighting.onset_utc ? `${utcText(sighting.onset_utc).slice(11)} ± ${fixed(1000 * sighting.onset_error_s, 0, " ms")}` : "",
    hasValue(sighting.worst_hz) ? fixed(sighting.worst_hz, 3, " Hz") : "",
  ]));
  byId("incident-note").textContent = [
    !traces && "No traces were kept: the hub was not receiving these nodes at the time.",
    sightings.length > mostRows && `${sightings.length - mostRows} later nodes are not listed.`,
  ].filter(Boolean).join(" ");
}

async function fetchJson(path) {
  const answer = await fetch(path, { signal: AbortSignal.timeout(staleMilliseconds) });
  return answer.ok ? answer.json() : Promise.reject(new Error(answer.statusText));
}

// A hub that does not answer is shown by the stale banner.
const fetchOrNothing = path => fetchJson(path).catch(() => null);

async function refreshChosen() {
  const details = chosenId && await fetchOrNothing(`incidents/${chosenId}.json`);
  if (details && details.incident.id === chosenId) {
    showChosen(details);
  }
}

async function choose(id) {
  chosenId = id;
  await refreshChosen();
  byId("incident-box").scrollIntoView({ block: "nearest" });
}

async function poll() {
  const view = await fetchOrNothing("fleet.json");
  setTimeout(poll, pollMilliseconds);
  if (view) {
    fleet = view;
    showFleet();
    freshAt = performance.now();
    showAge(freshAt, staleMilliseconds, "hub");
    await refreshChosen();
  }
}

byId("filter").oninput = () => fleet && showNodes();
byId("incident-close").onclick = () => {
  chosenId = null;
  byId("incident-box").hidden = true;
};
poll();
setInterval(() => showAge(freshAt, staleMilliseconds, "hub"), 500);
