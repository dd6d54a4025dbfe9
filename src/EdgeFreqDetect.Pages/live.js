const staleMilliseconds = 3000;
const historyMilliseconds = { hour: 10_000, day: 60_000, week: 600_000, month: 600_000 };

// Ticks counted back from the newest reading.
const agoFrame = {
  scales: { x: { time: false } },
  axes: [{
    space: 70,
    size: 32,
    splits: (_, __, min, max, step) => Array.from({ length: Math.floor((max - min) / step) + 1 }, (_, i) => max - i * step).reverse(),
    values: (_, ticks) => ticks.map(tick => `${+(tick - ticks.at(-1)).toFixed(2)} s`),
  }],
};

function utcTicks(_, ticks, __, ___, step) {
  const [from, to] = step >= 86400 ? [5, 10] : [11, 16];
  return ticks.map(tick => new Date(1000 * tick).toISOString().slice(from, to));
}

const utcFrame = {
  scales: { x: { time: false } },
  axes: [{ space: 60, size: 32, incrs: [300, 600, 900, 1800, 3600, 7200, 10800, 21600, 86400, 172800, 432000, 864000], values: utcTicks }],
};

const showFrequency = frequencyChart(byId("chart"), 220, agoFrame);
const showRocof = rocofChart(byId("rocof-chart"), 120, agoFrame);
const drawHistory = frequencyChart(byId("history-chart"), 200, utcFrame);
let newest, waveforms, shownEvents, sampleSeconds, freshAt;
let span = "hour", historyDueAt = 0;

const pinText = pin => pin == null ? "none" : `GPIO ${pin}`;

function showAlarms({ status, reading }) {
  const worst = alarm => alarm.worst_hz == null ? signed(alarm.steepest_rocof_hz_s, 2, " Hz/s") : fixed(alarm.worst_hz, 3, " Hz");
  const age = alarm => alarm.t_start == null || !reading ? "–" : durationText(Math.max(0, reading.t - alarm.t_start));
  byId("alarm-box").className = status.alarms.length ? "alarmed" : "";
  fillTable(byId("alarms"), ["Alarm", "Since (UTC)", "For", "Worst", "Pin"], status.alarms.map(alarm => [
    alarm.kind === "stage" ? `stage ${alarm.alarm}` : `${alarm.alarm}-frequency`,
    utcText(alarm.start_utc),
    alarm.held ? "cleared; the pin is held" : age(alarm),
    worst(alarm),
    pinText(alarm.pin),
  ]));
}

function showProblems({ status }) {
  const rows = [...status.problems.map(problem => [problem.part, problem.cause]), ...status.damage.map(what => ["stored file", what])];
  byId("problem-box").hidden = !rows.length;
  fillTable(byId("problems"), ["Part", "Cause"], rows);
}

function showStages({ stages, status }) {
  const isTripped = stage => status.alarms.some(alarm => alarm.kind === "stage" && alarm.alarm === stage.name && !alarm.held);
  byId("stage-box").hidden = !stages.length;
  fillTable(byId("stages"), ["Stage", "Limit", "Delay", "Pin", "State"], stages.map(stage =>
    [stage.name, limitText(stage), `${stage.delay_s} s`, pinText(stage.pin), isTripped(stage) ? "tripped" : "clear"]));
}

const levelOf = ({ rms, unit, share_of_range }) =>
  rms == null ? ["no samples", "–"] : [`${+rms.toPrecision(4)} ${unit}`, percent(share_of_range, 0)];

function showChannels({ channels, sample_rate_hz }) {
  const data = [channels[0].waveform.map((_, frame) => 1000 * frame / sample_rate_hz), ...channels.map(channel => channel.waveform)];
  waveforms ??= createPlot(byId("waveforms"), 200, {
    scales: { x: { time: false } },
    axes: [{ size: 32, values: (_, ticks) => ticks.map(tick => `${tick} ms`) }, { size: 70, values: (_, ticks) => ticks.map(tick => `${tick} V`) }],
    series: [{}, ...channels.map((channel, i) => line(channel.name, colours[i], { dash: channel.is_current ? [5, 3] : [] }))],
  }, data);
  waveforms?.setData(data);
  fillTable(byId("channels"), ["Channel", "RMS", "Of range", "SNR"], channels.map((channel, i) =>
    [swatch(colours[i], channel.name), ...levelOf(channel), fixed(channel.snr_db, 0, " dB")]));
}

// Redrawn only on a change, so that a link does not vanish under a finger.
function showEvents({ events, captures, gravest }) {
  const key = JSON.stringify([events, captures, gravest]);
  if (key !== shownEvents) {
    shownEvents = key;
    const links = name => name ? element("span", link("report", `captures/${name.replace(".cff", ".html")}`), " · ", link("COMTRADE", `captures/${name}`)) : "";
    fillTable(byId("events"), ["Event", "Frequency", "Capture", "UTC", "Details"], events.map((event, i) =>
      [`${event.seq} ${eventName(event)}`, fixed(event.frequency_hz, 3, " Hz"), links(captures[i]), utcText(event.utc), eventDetails(event)]).reverse());
    byId("gravest-box").hidden = !gravest.length;
    fillTable(byId("gravest"), ["Event", "From nominal", "Capture"], gravest.map(capture =>
      [`${capture.seq} ${eventName(capture)}`, fixed(capture.depth_hz, 3, " Hz"), links(capture.name)]));
  }
}

function showHistory(history) {
  drawHistory({ nominal_hz: newest.nominal_hz, deadband_hz: newest.deadband_hz, events: [], timeline: history.timeline });
  fillFacts(byId("history"), {
    Measured: percent(history.measured_share, 2), "Inside the band": percent(history.in_band_share, 2), "EN 50160, ±1%": percent(history.in_en50160_share, 2),
    Mean: fixed(history.mean_hz, 4, " Hz"), Lowest: fixed(history.lowest_hz, 3, " Hz"), Highest: fixed(history.highest_hz, 3, " Hz"),
  });
  byId("history-note").textContent = `The ${span} up to the newest mean, in UTC. The line is the mean, and pale blue spans the extremes. The two shares inside are of the time that was measured.`;
}

async function fetchHistory() {
  const asked = span;
  historyDueAt = performance.now() + historyMilliseconds[asked];
  try {
    const history = await (await fetch(`history.json?span=${asked}`)).json();
    if (asked === span) {
      showHistory(history);
    }
  } catch {
    byId("history-note").textContent = "The history could not be fetched, and may be out of date.";
    historyDueAt = performance.now() + staleMilliseconds;
  }
}

function chooseSpan(chosen) {
  span = chosen;
  const buttons = Object.keys(historyMilliseconds).map(name => Object.assign(button(name, () => chooseSpan(name)), { id: name, disabled: name === span }));
  byId("spans").replaceChildren(...buttons, link("Download CSV", `history.csv?span=${span}`));
  historyDueAt = 0;
}

function show(view) {
  const { reading, status } = newest = view;
  const state = reading?.state ?? "no_signal";
  byId("name").textContent = `EdgeFreqDetect · ${view.name}`;
  byId("simulated").hidden = !status.simulated;
  document.title = [status.simulated && "SIMULATED", status.alarms.length && "ALARM", status.problems.length && "PROBLEM", byId("name").textContent].filter(Boolean).join(" · ");
  byId("frequency").textContent = fixed(reading?.frequency_hz, 4, " Hz");
  byId("sigma").textContent = reading?.sigma_hz == null ? "" : `± ${fixed(1000 * reading.sigma_hz, 2, " mHz")}`;
  byId("rocof").textContent = view.rocof_hz_s == null ? "" : `ROCOF ${signed(view.rocof_hz_s, 3, " Hz/s")}`;
  byId("state").textContent = state.replace("_", " ") + (reading?.reason ? `: ${reading.reason}` : "");
  byId("state").className = state;
  byId("band").textContent = `Band ${bandText(view)}`;
  fillFacts(byId("health"), {
    Node: status.status, Source: `${status.adc.replace("_", " ")} (${status.source})`, "Lost samples": status.lost_samples,
    Broker: view.broker, "Waiting events": view.broker === "off" ? "–" : status.outbox, Journal: status.journal, Pins: status.gpio,
    ...Object.fromEntries(Object.entries(status.sampled_values ?? {}).filter(([, count]) => count).map(([name, count]) => [`Stream: ${name.replace("_", " ")}`, count])),
  });
  [showProblems, showAlarms, showStages, showChannels, showEvents].forEach(showPart => showPart(view));

  // An earlier run's times in seconds have no place on this run's charts.
  const thisRun = { ...view, events: view.events.slice(Math.max(0, view.events.length - view.events_this_run)) };
  [showFrequency, showRocof].forEach(showChart => showChart(thisRun));
  byId("history-box").hidden = !view.has_history;
  if (!view.has_history) {
    byId("history-note").textContent = "This node keeps none. That needs a data directory (--data-dir).";
  } else if (performance.now() >= historyDueAt) {
    fetchHistory();
  }
}

function listen() {
  const stream = new EventSource("stream");
  stream.onmessage = message => {
    const view = JSON.parse(message.data);

    // A node that answers while its sampling stands still is stale too.
    freshAt = view.reading?.t === sampleSeconds ? freshAt : performance.now();
    sampleSeconds = view.reading?.t;
    show(view);
    showAge(freshAt, staleMilliseconds, "node");
  };

  // A connection can also die with no error, as when a cable is pulled.
  const watch = setInterval(() => {
    if (document.body.classList.contains("stale")) {
      clearInterval(watch);
      stream.close();
      listen();
    }
  }, 2 * staleMilliseconds);
}

chooseSpan(span);
listen();
setInterval(() => showAge(freshAt, staleMilliseconds, "node"), 500);
