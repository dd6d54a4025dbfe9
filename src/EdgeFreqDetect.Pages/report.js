const report = JSON.parse(byId("data").textContent);
const { summary, timeline, unmeasured } = report;
const stages = (summary.stages ?? []).map((stage, i) => ({ ...stage, ...report.stage_spans[i] }));
const used = report.channels.filter(channel => channel.is_used);
const plots = [];

const reasons = {
  settling: ["#8a949e", "The signal had only just begun, and did not fill the window yet."],
  gap: ["#d03030", "Samples were missing for too long to bridge."],
  disturbance: ["#E69F00", "The amplitude or the phase jumped, as at a fault or a switching. That is no change of frequency."],
  undervoltage: ["#7B3294", `The voltage was under ${percent(report.undervoltage, 0)} of its rated or usual level.`],
  implausible: ["#0090a8", "The frequency had changed faster than a grid's can, and the voltages looked like a tripped line ringing down."],
  unconfirmed: ["#8c6d1f", "The frequency was far outside the band, and its event had not been raised yet."],
  no_signal: ["#303840", "There was no tone to measure."],
};
const reasonKey = reason => swatch(`${reasons[reason][0]}70`, reason.replace("_", " "));

// ---- One time axis for all the charts

let shown = { min: 0, max: summary.duration_s };

function zoomTo(from, to) {
  const length = Math.min(Math.max(to - from, 0.002), summary.duration_s);
  const min = Math.min(Math.max(from, 0), summary.duration_s - length);
  shown = { min, max: min + length };
  plots.forEach(plot => plot.setScale("x", shown));
}

// Moves each end by a share of what is shown.
function stretchBy(start, end) {
  const length = shown.max - shown.min;
  zoomTo(shown.min + start * length, shown.max + end * length);
}

function timeButton(from, to = from) {
  const margin = Math.max(0.5, 0.1 * (to - from));
  const made = button(fixed(from, 3, " s"), () => {
    zoomTo(from - margin, to + margin);
    byId("charts").scrollIntoView();
  });
  return Object.assign(made, { className: "time" });
}

function zoomToSelection(plot) {
  const { left, width } = plot.select;
  if (width > 0) {
    plot.setSelect({ left: 0, width: 0 }, false);
    zoomTo(plot.posToVal(left, "x"), plot.posToVal(left + width, "x"));
  }
}

function showReadout(plot) {
  const i = plot.cursor.idx;
  byId("readout").textContent = i == null ? "" : `${fixed(timeline.t[i], 3, " s")}   ${fixed(timeline.mean[i], 4, " Hz")}   ${signed(timeline.rocof[i], 3, " Hz/s")}`;
}

function frame(hooks = {}) {
  const incrs = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200, 86400, 604800, 6048000];
  const values = (_, ticks, __, ___, step) => ticks.map(tick => step >= 30 ? clockText(tick) : `${+tick.toFixed(3)} s`);
  return {
    scales: { x: { time: false, range: () => [shown.min, shown.max] } },
    axes: [{ space: 70, size: 30, incrs, values }],
    cursor: { y: false, points: { show: false }, sync: { key: "time", filters: { pub: type => type === "mousemove" || type === "mouseleave" } }, drag: { setScale: false }, bind: { dblclick: () => () => zoomTo(0, summary.duration_s) } },
    hooks: { setSelect: [zoomToSelection], ...hooks },
  };
}

// ---- The charts

function paintTrigger({ ctx, bbox, x }, isNamed) {
  if (report.trigger_s != null) {
    ctx.fillStyle = "#1b2631";
    ctx.fillRect(x(report.trigger_s), bbox.top, devicePixelRatio, bbox.height);
    ctx.fillText(isNamed ? "trigger" : "", x(report.trigger_s) + 4, bbox.top);
  }
}

function paintReasons(canvas) {
  unmeasured.stretches.forEach(({ from, to, reason }) => paintStretch(canvas, from, to, `${reasons[reason][0]}38`));
  if (unmeasured.stretch_count > unmeasured.stretches.length) {
    paintUnmeasured(canvas, timeline, unmeasured.stretches.at(-1).to);
  }

  paintTrigger(canvas, false);
}

// The pieces of waveform as columns, with a gap after each.
function waveformData({ pieces, point_s, step }, channels) {
  const missing = -32768;
  const [t, ...columns] = Array.from({ length: channels.length + 1 }, () => []);
  for (const piece of pieces) {
    const codes = new Int16Array(Uint8Array.from(atob(piece.codes), letter => letter.charCodeAt(0)).buffer);
    for (let point = 0; point <= codes.length / channels.length; point++) {
      t.push(piece.t + point * point_s);
      columns.forEach((column, channel) => {
        const code = codes[point * channels.length + channel] ?? missing;
        column.push(code === missing ? null : code * step);
      });
    }
  }

  return [t, ...columns];
}

const waveformRange = (_, min, max) => rangeRound([min ?? -1, max ?? 1], 1e-12);
const rmsRange = (_, __, max) => [0, 1.1 * max || 1];
const rmsData = ({ t, channels }) => [t, ...channels.map(channel => channel.min), ...channels.map(channel => channel.max)];

// Channels with different units share no scale. The axis is the first one's.
function channelChart(host, height, channels, data, range, isFirst) {
  const scaleOf = channel => channel.unit === channels[0].unit ? "y" : `other ${channel.unit}`;
  const lines = channels.map((channel, i) => line(channel.name, colours[i], { width: 1.2, scale: scaleOf(channel), dash: channel.is_current ? [5, 3] : [] }));
  const options = frame({ draw: [painter(canvas => paintTrigger(canvas, isFirst))] });
  channels.forEach(channel => options.scales[scaleOf(channel)] = { range });
  return createPlot(host, height, { ...options, axes: [options.axes[0], valueAxis], series: [{}, ...data.slice(1).map((_, i) => lines[i % channels.length])] }, data);
}

function showSamples({ waveform, rms }) {
  const isMixed = used.some(channel => channel.unit !== used[0].unit);
  const unit = (used[0].unit && `, ${used[0].unit}`) + (isMixed ? " (other units to their own scale)" : "");
  const extent = waveform.is_whole ? "" : waveform.has_run_out ? ", round the first events only" : ", round events only";
  byId("waveform-title").textContent = waveform.pieces.length ? `Waveform${unit}${extent}` : "No waveform: a long recording shows it round events only";
  byId("rms-title").textContent = `RMS of each cycle${unit}`;
  byId("channel-keys").append(...used.map((channel, i) => swatch(colours[i], channel.name)));
  if (waveform.pieces.length) {
    plots.push(channelChart(byId("waveform-chart"), 190, used, waveformData(waveform, used), waveformRange, true));
  }

  plots.push(channelChart(byId("rms-chart"), 140, used, rmsData(rms), rmsRange, false));
}

// One chart: their waveform if it is whole, and else what can be shown throughout.
function showCurrents({ channels, waveform, rms }) {
  const unit = channels[0].unit && `, ${channels[0].unit}`;
  byId("current-box").hidden = false;
  byId("current-title").textContent = waveform.is_whole ? `Currents${unit}` : `Currents, RMS of each cycle${unit}`;
  byId("current-keys").append(...channels.map((channel, i) => swatch(colours[i], channel.name)));
  const [data, range] = waveform.is_whole ? [waveformData(waveform, channels), waveformRange] : [rmsData(rms), rmsRange];
  plots.push(channelChart(byId("current-chart"), 150, channels, data, range, false));
}

// ---- Stages and status channels, a lane each

const maxStatusLanes = 40;
const laneColours = { "picked up": spanColour(false), tripped: spanColour(true), on: colours[0], "changes left out": "#c4ccd4" };

function statusLane({ name, starts_on, changes, change_count }) {
  const isCut = change_count > changes.length;
  const edges = [0, ...changes, summary.duration_s];
  const bars = edges.slice(1).map((to, i) => ({ from: edges[i], to, state: starts_on === (i % 2 === 0) ? "on" : null }));
  bars.at(-1).state = isCut ? "changes left out" : bars.at(-1).state;
  return { name, bars: bars.filter(bar => bar.state) };
}

function paintLanes(canvas, lanes) {
  const { ctx, bbox, x } = canvas;
  const height = bbox.height / lanes.length;
  lanes.forEach(({ name, bars }, i) => {
    const top = bbox.top + i * height;
    for (const { from, to, state } of bars) {
      ctx.fillStyle = laneColours[state];
      ctx.fillRect(x(from), top + 0.62 * height, Math.max(2, x(to) - x(from)), 0.38 * height - 1);
    }

    ctx.fillStyle = "#dde2e7";
    ctx.fillRect(bbox.left, top + height - 1, bbox.width, 1);
    ctx.fillStyle = "#1b2631";
    ctx.fillText(name, bbox.left + 4, top + 2 * devicePixelRatio);
  });
  paintTrigger(canvas, false);
}

function showLanes() {
  const lanes = [
    ...stages.map(({ name, spans }) => ({ name: `stage ${name}`, bars: spans.map(span => ({ ...span, state: span.is_trip ? "tripped" : "picked up" })) })),
    ...report.status.slice(0, maxStatusLanes).map(statusLane),
  ];
  if (!lanes.length) {
    return;
  }

  byId("lane-box").hidden = false;
  byId("lane-keys").append(...[...new Set(lanes.flatMap(lane => lane.bars.map(bar => bar.state)))].map(state => swatch(laneColours[state], state)));
  byId("lanes-omitted").textContent = report.status.length > maxStatusLanes ? `Only the first ${maxStatusLanes} status channels to change are drawn. The table of events has more.` : "";
  const options = frame({ draw: [painter(canvas => paintLanes(canvas, lanes))] });
  options.scales.y = { range: [0, 1] };
  const blankAxis = { size: axisWidth, values: () => [], grid: { show: false }, ticks: { show: false } };
  plots.push(createPlot(byId("lane-chart"), 38 + 24 * lanes.length, { ...options, axes: [options.axes[0], blankAxis], series: [{}, {}] }, [[0, summary.duration_s], [null, null]]));
}

// ---- All the charts

function showCharts() {
  const view = { ...summary, stages, timeline, events: report.events };
  if (report.waveform) {
    showSamples(report);
  }

  if (report.currents) {
    showCurrents(report.currents);
  }

  plots.push(frequencyChart(byId("chart"), 220, frame({ setCursor: [showReadout] }), paintReasons)(view));
  plots.push(rocofChart(byId("rocof-chart"), 130, frame(), paintReasons)(view));
  showLanes();

  // A build with no charts has made no plots.
  plots.length = plots[0] ? plots.length : 0;
  byId("reason-keys").append(...unmeasured.reasons.map(({ reason }) => reasonKey(reason)));
  byId("zoom").append(
    button("All", () => zoomTo(0, summary.duration_s)), button("Zoom in", () => stretchBy(0.25, -0.25)), button("Zoom out", () => stretchBy(-0.5, 0.5)),
    button("Earlier", () => stretchBy(-0.4, -0.4)), button("Later", () => stretchBy(0.4, 0.4)));
}
