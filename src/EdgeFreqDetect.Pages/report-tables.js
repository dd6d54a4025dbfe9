// A report's tables. This comes after report.js, which has its data and its charts.
const omitted = (listed, all, what) => all > listed ? `Only the first ${listed} of ${all} ${what} are listed.` : "";

const vetoes = {
  pickup_time: "The deviation had not yet lasted longer than a phase jump would make it.",
  fading: "The deviation was already shrinking, as a transient's does.",
  voltage_change: "The amplitude was moving fast enough to have dragged the phase along.",
  disagreement: "The channels differed on the frequency by enough to explain the deviation.",
  dying_line: "The three phases looked like a line that has been switched off, and rings down.",
  out_of_range: "The window held no tone in the range that can be measured.",
};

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

// Ours and the record's own, in one order of time.
function showEvents() {
  const ours = report.events.map(event => ({ t: event.t, name: `${event.seq} ${eventName(event)}`, hz: fixed(event.frequency_hz, 4, " Hz"), details: eventDetails(event) }));
  const theirs = report.status.flatMap(({ name, starts_on, changes }) =>
    changes.map((t, i) => ({ t, name: `${name} ${starts_on === (i % 2 === 0) ? "off" : "on"}`, hz: "", details: "status channel of the record" })));
  fillTable(byId("events"), ["Event", "Time", "Frequency", "Details"], [...ours, ...theirs].sort((a, b) => a.t - b.t).map(row =>
    [row.name, timeButton(row.t), row.hz, row.details]));
  byId("omitted").textContent = [
    omitted(report.events.length, summary.events, "events"),
    omitted(report.status.length, report.changing_status_count, "status channels that change"),
    theirs.length < report.status.reduce((sum, channel) => sum + channel.change_count, 0) ? "Of a status channel that changes often, only the first changes are listed." : "",
    report.status_count ? `${report.changing_status_count} of the record's ${report.status_count} status channels change.` : "",
  ].filter(Boolean).join(" ");
}

function showStages() {
  byId("stage-box").hidden = !stages.length;
  fillTable(byId("stages"), ["Stage", "Limit", "Delay", "Outcome", "When"], stages.map(stage => {
    const when = stage.t_first_trip ?? stage.t_worst;
    return [stage.name, limitText(stage), `${stage.delay_s} s`, element(stage.trips ? "strong" : "span", stage.verdict), when == null ? "–" : timeButton(when)];
  }));
}

function showHeldBack({ stretches, stretch_count }) {
  byId("held-box").hidden = !stretches.length;
  fillTable(byId("held"), ["Veto", "From", "To", "Why"], stretches.map(({ from, to, reason }) =>
    [reason.replaceAll("_", " "), timeButton(from, to), fixed(to, 3, " s"), vetoes[reason]]));
  byId("held-omitted").textContent = omitted(stretches.length, stretch_count, "stretches");
}

function showTables() {
  fillTable(byId("excursions"), ["Excursion", "Raised", "Onset", "Lasted", "Nadir or peak", "Steepest ROCOF"], excursionRows());
  fillTable(byId("reasons"), ["Reason", "Of the readings", "Meaning"], unmeasured.reasons.map(({ reason, readings }) =>
    [reasonKey(reason), percent(readings / summary.readings), reasons[reason][1]]));
  fillTable(byId("stretches"), ["From", "To", "Reason"], unmeasured.stretches.map(({ from, to, reason }) => [timeButton(from, to), fixed(to, 3, " s"), reasonKey(reason)]));
  fillTable(byId("channels"), ["#", "Name", "Used", "Why"], report.channels.map(channel =>
    [channel.number, channel.name + (channel.unit && ` (${channel.unit})`), channel.is_used ? "yes" : "no", channel.reason]));
  const leavesBand = Math.max(summary.nominal_hz - summary.lowest_hz, summary.highest_hz - summary.nominal_hz) > summary.deadband_hz;
  const isUnraised = summary.lowest_hz != null && leavesBand && summary.under_events + summary.over_events === 0;
  const why = report.held_back.stretch_count ? "their event was held back, as is listed below" : "not far or long enough, given their uncertainty, to raise an excursion";
  byId("excursions-note").textContent = isUnraised ? `Some readings lie outside the band, but ${why}.` : "";
  byId("stretches-omitted").textContent = omitted(unmeasured.stretches.length, unmeasured.stretch_count, "stretches");
  byId("channels-omitted").textContent = omitted(report.channels.length, report.channel_count, "channels");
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
showEvents();
showStages();
showHeldBack(report.held_back);
