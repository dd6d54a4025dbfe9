const { name, records } = JSON.parse(byId("data").textContent);
const excursionsOf = record => record.under_events + record.over_events;
const stages = records.find(record => record.stages)?.stages ?? [];
const lines = texts => element("div", ...texts.map(text => element("div", text)));

function cellsOf(record) {
  const origin = [record.station, record.device, record.start].filter(Boolean).join(" · ");
  if (record.error != null) {
    return [record.file, origin, "", "", "", "", `Not read: ${record.error}`];
  }

  const share = (record.readings - record.blocked_readings - record.no_signal_readings) / record.readings;
  const none = record.doubt ? `unknown: ${record.doubt}` : share < 0.9 ? "none where measured" : "none";
  const verdicts = (record.stages ?? []).map(stage => element(stage.trips ? "strong" : "span", `${stage.name} ${stage.verdict}`));
  return [
    link(record.file, record.link), origin, durationText(record.duration_s), percent(share, 0),
    record.lowest_hz == null ? "–" : `${fixed(record.lowest_hz, 3)} to ${fixed(record.highest_hz, 3, " Hz")}`,
    excursionsOf(record) ? element("strong", `${record.under_events} under, ${record.over_events} over`) : none,
    verdicts.length + record.warnings.length ? lines([...verdicts, ...record.warnings]) : "",
  ];
}

// Over all the records: how often a stage tripped, and where else it came closest.
function stageCells(stage) {
  const outcomes = records.flatMap(record => (record.stages ?? []).filter(own => own.name === stage.name).map(own => ({ ...own, record })));
  const [closest] = outcomes
    .filter(own => !own.trips && own.margin != null && own.record.lowest_hz != null)
    .sort((a, b) => b.longest_pickup_s - a.longest_pickup_s || a.margin - b.margin);
  return [
    stage.name, limitText(stage), `${stage.delay_s} s`, `${outcomes.filter(own => own.trips).length} of ${outcomes.length} records`,
    closest ? element("span", link(closest.record.file, closest.record.link), `: ${closest.verdict}`) : "–",
  ];
}

document.title = byId("name").textContent = `EdgeFreqDetect · ${name}`;
fillFacts(byId("summary"), {
  Records: records.length, "With excursions": records.filter(excursionsOf).length, "Too little measured": records.filter(record => record.doubt).length,
  "Not read": records.filter(record => record.error != null).length,
});
byId("stage-box").hidden = !stages.length;
fillTable(byId("stages"), ["Stage", "Limit", "Delay", "Tripped in", "Closest of the rest"], stages.map(stageCells));
fillTable(byId("records"), ["File", "Origin", "Length", "Measured", "Frequency", "Excursions", "Remarks"], records.map(cellsOf));
