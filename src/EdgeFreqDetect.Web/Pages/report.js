const report = JSON.parse(byId("data").textContent);
const { summary, timeline } = report;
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
  report.stretches.forEach(({ from, to, reason }) => paintStretch(canvas, from, to, `${reasons[reason][0]}38`));
  if (report.stretch_count > report.stretches.length) {
    paintUnmeasured(canvas, timeline, report.stretches.at(-1).to);
  }

  paintTrigger(canvas, false);
}

// The pieces of waveform as columns, with a gap after each.
function waveformData({ pieces, point_s, step }) {
  const missing = -32768;
  const [t, ...columns] = Array.from({ length: used.length + 1 }, () => []);
  for (const piece of pieces) {
    const codes = new Int16Array(Uint8Array.from(atob(piece.codes), letter => letter.charCodeAt(0)).buffer);
    for (let point = 0; point <= codes.length / used.length; point++) {
      t.push(piece.t + point * point_s);
      columns.forEach((column, channel) => {
        const code = codes[point * used.length + channel] ?? missing;
        column.push(code === missing ? null : code * step);
      });
    }
  }

  return [t, ...columns];
}

// Channels with different units share no scale. The axis is the first one's.
function channelChart(host, height, data, range, isFirst) {
  const scaleOf = channel => channel.unit === used[0].unit ? "y" : `other ${channel.unit}`;
  const lines = used.map((channel, i) => line(channel.name, colours[i], { width: 1.2, scale: scaleOf(channel), dash: channel.is_current ? [5, 3] : [] }));
  const options = frame({ draw: [painter(canvas => paintTrigger(canvas, isFirst))] });
  used.forEach(channel => options.scales[scaleOf(channel)] = { range });
  return createPlot(host, height, { ...options, axes: [options.axes[0], valueAxis], series: [{}, ...data.slice(1).map((_, i) => lines[i % used.length])] }, data);
}

function showSamples({ waveform, rms }) {
  const isMixed = used.some(channel => channel.unit !== used[0].unit);
  const unit = (used[0].unit && `, ${used[0].unit}`) + (isMixed ? " (other units to their own scale)" : "");
  const extent = waveform.is_whole ? "" : waveform.has_run_out ? ", round the first events only" : ", round events only";
  byId("waveform-title").textContent = waveform.pieces.length ? `Waveform${unit}${extent}` : "No waveform: a long recording shows it round events only";
  byId("rms-title").textContent = `RMS of each cycle${unit}`;
  byId("channel-keys").append(...used.map((channel, i) => swatch(colours[i], channel.name)));
  if (waveform.pieces.length) {
    plots.push(channelChart(byId("waveform-chart"), 190, waveformData(waveform), (_, min, max) => rangeRound([min ?? -1, max ?? 1], 1e-12), true));
  }

  const extremes = [...rms.channels.map(channel => channel.min), ...rms.channels.map(channel => channel.max)];
  plots.push(channelChart(byId("rms-chart"), 140, [rms.t, ...extremes], (_, __, max) => [0, 1.1 * max || 1], false));
}

function showCharts() {
  const view = { ...summary, timeline, events: report.events };
  if (report.waveform) {
    showSamples(report);
  }

  plots.push(frequencyChart(byId("chart"), 220, frame({ setCursor: [showReadout] }), paintReasons)(view));
  plots.push(rocofChart(byId("rocof-chart"), 130, frame(), paintReasons)(view));

  // A build with no charts has made no plots.
  plots.length = plots[0] ? plots.length : 0;
  byId("reason-keys").append(...report.reasons.map(({ reason }) => reasonKey(reason)));
  byId("zoom").append(
    button("All", () => zoomTo(0, summary.duration_s)), button("Zoom in", () => stretchBy(0.25, -0.25)), button("Zoom out", () => stretchBy(-0.5, 0.5)),
    button("Earlier", () => stretchBy(-0.4, -0.4)), button("Later", () => stretchBy(0.4, 0.4)));
}

// ---- The tables

function excursionRows() {
  const bounds = report.events.filter(event => ["under", "over", "clear"].includes(event.kind));
  return bounds.flatMap((start, i) => {
    const end = bounds[i + 1];
    const account = end ?? report.still_active.find(alarm => alarm.t_start === start.t) ?? {};
    const lasted = end ? durationText(end.duration_s) : account.t_start == null ? "–" : "open at the end";
    const worstHz = account.nadir_hz ?? account.peak_hz ?? account.worst_hz;
    return start.kind === "clear" ? [] : [[
      start.kind, timeButton(start.t, end?.t ?? summary.duration_s), fixed(start.t_onset, 3, " s"), lasted,
      fixed(worstHz, 4, " Hz"), signed(account.steepest_rocof_hz_s, 2, " Hz/s"),
    ]];
  });
}

function showTables() {
  const omitted = (listed, all, what) => all > listed ? `Only the first ${listed} of ${all} ${what} are listed.` : "";
  fillTable(byId("excursions"), ["Excursion", "Raised", "Onset", "Lasted", "Nadir or peak", "Steepest ROCOF"], excursionRows());
  fillTable(byId("reasons"), ["Reason", "Of the readings", "Meaning"], report.reasons.map(({ reason, readings }) =>
    [reasonKey(reason), percent(readings / summary.readings), reasons[reason][1]]));
  fillTable(byId("stretches"), ["From", "To", "Reason"], report.stretches.map(({ from, to, reason }) => [timeButton(from, to), fixed(to, 3, " s"), reasonKey(reason)]));
  fillTable(byId("channels"), ["#", "Name", "Used", "Why"], report.channels.map(channel =>
    [channel.number, channel.name + (channel.unit && ` (${channel.unit})`), channel.is_used ? "yes" : "no", channel.reason]));
  fillTable(byId("events"), ["Event", "Time", "Frequency", "Details"], report.events.map(event =>
    [`${event.seq} ${eventName(event)}`, timeButton(event.t), fixed(event.frequency_hz, 4, " Hz"), eventDetails(event)]));
  const leavesBand = Math.max(summary.nominal_hz - summary.lowest_hz, summary.highest_hz - summary.nominal_hz) > summary.deadband_hz;
  const isUnraised = summary.lowest_hz != null && leavesBand && summary.under_events + summary.over_events === 0;
  byId("excursions-note").textContent = isUnraised ? "Some readings lie outside the band, but not far or long enough, given their uncertainty, to raise an excursion." : "";
  byId("stretches-omitted").textContent = omitted(report.stretches.length, report.stretch_count, "stretches");
  byId("channels-omitted").textContent = omitted(report.channels.length, report.channel_count, "channels");
  byId("omitted").textContent = omitted(report.events.length, summary.events, "events");
}

function showFacts() {
  const measured = summary.readings - summary.blocked_readings - summary.no_signal_readings;
  document.title = byId("name").textContent = `EdgeFreqDetect · ${report.name}`;
  fillFacts(byId("summary"), {
    Station: report.station, Device: report.device, "Start, as recorded": report.start, "Start in UTC": report.start_utc,
    Trigger: report.trigger_s == null ? null : fixed(report.trigger_s, 3, " s"), Length: durationText(summary.duration_s),
    Measured: percent(measured / summary.readings), Mean: fixed(summary.mean_hz, 4, " Hz"),
    Lowest: fixed(summary.lowest_hz, 4, " Hz"), Highest: fixed(summary.highest_hz, 4, " Hz"), Excursions: summary.under_events + summary.over_events,
  });
  byId("warnings").append(...report.warnings.map(warning => element("li", warning)));
  fillFacts(byId("settings"), {
    Band: bandText(summary), Alpha: summary.alpha.toExponential(), Window: `${summary.window_cycles} cycles${report.taper ? ", tapered" : ""}`,
    Detector: report.detector, "Longest window": `${report.longest_window} cycles`, Jump: report.jump_hz ? `${report.jump_hz} Hz` : "off",
    "Clock correction": `${report.clock_correction_ppm} ppm`, Arithmetic: report.arithmetic, "Sample rate": `${report.sample_rate_hz} a second`,
  });
}

showFacts();
showCharts();
showTables();
