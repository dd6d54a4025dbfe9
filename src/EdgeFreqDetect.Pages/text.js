// Words and tables that all the pages share. Text reaches a page only as text nodes, never as markup.
const colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#7B3294"];
const byId = id => document.getElementById(id);
const fixed = (value, digits, unit = "") => value == null ? "–" : (+value.toFixed(digits)).toFixed(digits) + unit; // Twice, so that nothing is "-0.00".
const signed = (value, digits, unit) => (value?.toFixed(digits) > 0 ? "+" : "") + fixed(value, digits, unit);
const bandText = ({ nominal_hz, deadband_hz }) => `${nominal_hz} ± ${deadband_hz} Hz`;
const utcText = utc => utc ? utc.slice(0, 23).replace("T", " ") : "–";

// A share is rounded to 0% or 100% only if it is exactly that.
function percent(share, digits = 1) {
  if (!Number.isFinite(share)) {
    return "–";
  }

  const least = 10 ** -digits;
  const isExact = share === 0 || share === 1;
  return fixed(isExact ? 100 * share : Math.min(Math.max(100 * share, least), 100 - least), digits, "%");
}

function clockText(seconds) {
  const two = value => String(Math.floor(value)).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60 % 60)}:${two(seconds % 60)}`;
}

const durationText = seconds => seconds >= 600 ? clockText(seconds) : fixed(seconds, seconds < 60 ? 3 : 1, " s");

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const link = (text, href) => Object.assign(element("a", text), { href });
const button = (text, onclick) => Object.assign(element("button", text), { onclick });

function swatch(colour, text) {
  const square = Object.assign(element("span"), { className: "swatch" });
  square.style.background = colour;
  return element("span", square, text);
}

// Each cell knows its heading, which a phone shows beside it in place of the row of headings.
function fillTable(table, headings, rows) {
  const cell = (content, column) => {
    const made = element("td", content);
    made.dataset.heading = headings[column];
    return made;
  };
  const head = Object.assign(element("tr", ...headings.map(heading => element("th", heading))), { className: "headings" });
  const body = rows.map(cells => element("tr", ...cells.map(cell)));
  table.replaceChildren(...rows.length ? [head, ...body] : [element("tr", element("td", "None"))]);
}

// A fact with no value is left out.
function fillFacts(list, facts) {
  const known = Object.entries(facts).filter(([, value]) => value !== "" && value != null);
  list.replaceChildren(...known.map(([name, value]) => element("div", element("dt", name), element("dd", value))));
}

// Greys a live page out, under a banner, when its data have stopped.
function showAge(freshAt, staleMilliseconds, sender) {
  const age = performance.now() - freshAt;
  const isStale = !(age < staleMilliseconds);
  document.body.classList.toggle("stale", isStale);
  byId("stale").hidden = !isStale;
  byId("stale").textContent = freshAt ? `Stale: no new data for ${Math.round(age / 1000)} s. What follows is out of date.` : `Waiting for the ${sender}…`;
}

const limitText = ({ kind, limit }) => ({ under: `< ${limit} Hz`, over: `> ${limit} Hz`, rocof: `± ${limit} Hz/s` })[kind];

function eventName(event) {
  const size = event.size_hz == null ? "" : ` of ${fixed(event.size_hz * 1000, 1, " mHz")}`;
  return event.kind.replace("_", " ") + size + (event.stage ? ` ${event.stage}` : "");
}

function eventDetails(event) {
  if (event.window_cycles) {
    return `${event.window_cycles} cycles, p = ${event.p_value.toExponential(0)}, ${fixed(event.t - event.t_onset, 2, " s")} after onset`;
  }

  return [
    event.duration_s != null && `after ${durationText(event.duration_s)}`,
    event.nadir_hz != null && `nadir ${fixed(event.nadir_hz, 3, " Hz")}`,
    event.peak_hz != null && `peak ${fixed(event.peak_hz, 3, " Hz")}`,
    event.steepest_rocof_hz_s != null && `steepest ${signed(event.steepest_rocof_hz_s, 2, " Hz/s")}`,
  ].filter(Boolean).join(", ");
}
