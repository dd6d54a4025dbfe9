// The charts that the pages share. A painter draws on a chart, in the units of its axes.
const axisWidth = 62;
const line = (label, stroke, more) => ({ label, stroke, width: 1.5, points: { show: false }, ...more });
const tickText = tick => Math.abs(tick) >= 10_000 ? `${+(tick / 1000).toPrecision(5)}k` : +tick.toPrecision(7);
const valueAxis = { size: axisWidth, space: 22, values: (_, ticks) => ticks.map(tickText) };

function createPlot(host, height, options, data) {
  if (typeof uPlot === "undefined") {
    host.textContent = "This build has no charts: install npm and build again.";
    return null;
  }

  const defaults = { width: host.clientWidth, height, padding: [8, 26, 0, 0], legend: { show: false }, cursor: { show: false } };
  const plot = new uPlot({ ...defaults, ...options }, data, host);
  const sizer = new ResizeObserver(() => plot.setSize({ width: host.clientWidth, height }));
  sizer.observe(host);
  plot.hooks.destroy = [() => sizer.disconnect()];
  return plot;
}

// Makes one of uPlot's drawing hooks, which stays inside the axes.
const painter = paint => plot => {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "top";
  paint({ ctx, bbox, x: seconds => plot.valToPos(seconds, "x", true), y: value => plot.valToPos(value, "y", true) });
  ctx.restore();
};

function paintBand({ ctx, bbox, y }, { nominal_hz, deadband_hz }) {
  const top = y(nominal_hz + deadband_hz);
  ctx.fillStyle = "#009E7322";
  ctx.fillRect(bbox.left, top, bbox.width, Math.max(1, y(nominal_hz - deadband_hz) - top));
}

function paintStretch({ ctx, bbox, x }, from, to, colour) {
  const left = Math.round(x(from));
  ctx.fillStyle = colour;
  ctx.fillRect(left, bbox.top, Math.max(1, Math.round(x(to)) - left), bbox.height);
}

// Darker where less was measured. Neighbours of one shade are painted together, so that no seams show.
function paintUnmeasured(canvas, { t, unmeasured }, fromSeconds = -Infinity) {
  const edge = i => (t[Math.max(0, i - 1)] + t[Math.min(i, t.length - 1)]) / 2;
  let start = 0;
  unmeasured.forEach((share, i) => {
    if (share !== unmeasured[i + 1]) {
      if (share > 0 && t[i] > fromSeconds) {
        paintStretch(canvas, edge(start), edge(i + 1), `rgba(90, 100, 110, ${0.08 + 0.2 * share})`);
      }

      start = i + 1;
    }
  });
}

function paintEvents({ ctx, bbox, x, y }, events) {
  ctx.fillStyle = colours[1];
  for (const event of events) {
    ctx.fillRect(x(event.t), bbox.top, devicePixelRatio, 12 * devicePixelRatio);
    if (event.frequency_hz != null) {
      ctx.beginPath();
      ctx.arc(x(event.t), y(event.frequency_hz), 3.5 * devicePixelRatio, 0, 2 * Math.PI);
      ctx.fill();
    }
  }
}

const spanColour = isTrip => isTrip ? "#b3261e" : "#E69F00";

// A stage's line is thick where it was timing or tripped. One that is off the scale is named at the edge.
function paintLimits({ ctx, bbox, x, y }, limits) {
  const textHeight = 14 * devicePixelRatio;
  const nextLeft = { above: bbox.left + 4, below: bbox.left + 4 };
  for (const { name, value, spans = [] } of limits) {
    const label = `${name} ${value}`;
    const edge = y(value) < bbox.top ? "above" : y(value) > bbox.top + bbox.height ? "below" : null;
    ctx.fillStyle = spanColour(true);
    if (edge) {
      const text = `${edge === "above" ? "↑" : "↓"} ${label}   `;
      ctx.fillText(text, nextLeft[edge], edge === "above" ? bbox.top : bbox.top + bbox.height - textHeight);
      nextLeft[edge] += ctx.measureText(text).width;
      continue;
    }

    ctx.fillRect(bbox.left, y(value), bbox.width, devicePixelRatio);
    ctx.fillText(label, bbox.left + bbox.width - ctx.measureText(label).width - 4, Math.max(bbox.top, y(value) - textHeight));
    for (const { from, to, is_trip } of spans) {
      ctx.fillStyle = spanColour(is_trip);
      ctx.fillRect(x(from), y(value) - 2 * devicePixelRatio, Math.max(2, x(to) - x(from)), 5 * devicePixelRatio);
    }
  }
}

// A line needs two points, so a value between two gaps would not show.
function paintLoneValues({ ctx, x, y }, t, lows, highs) {
  ctx.fillStyle = colours[0];
  lows.forEach((low, i) => {
    if (low != null && lows[i - 1] == null && lows[i + 1] == null) {
      ctx.fillRect(x(t[i]) - devicePixelRatio, y(highs[i]) - devicePixelRatio, 2 * devicePixelRatio, y(low) - y(highs[i]) + 2 * devicePixelRatio);
    }
  });
}

function rangeRound(values, leastMargin) {
  const known = values.filter(value => value != null);
  const low = Math.min(...known), high = Math.max(...known), margin = 0.1 * (high - low) + leastMargin;
  return [low - margin, high + margin];
}

// Returns a function that draws a view: its timeline, band, events and stages. Pale blue spans the readings, and at least ±σ.
// `frame` has the options of the time axis, and `behind` paints what was not measured.
function frequencyChart(host, height, frame, behind = (canvas, view) => paintUnmeasured(canvas, view.timeline)) {
  let view, plot;
  const limits = () => (view.stages ?? []).filter(stage => stage.kind !== "rocof").map(stage => ({ ...stage, value: stage.limit }));
  const range = ({ scales }, min, max) => {
    const marks = view.events.filter(event => event.t >= scales.x.min && event.t <= scales.x.max).map(event => event.frequency_hz);
    return rangeRound([min, max, view.nominal_hz - view.deadband_hz, view.nominal_hz + view.deadband_hz, ...marks], 1e-4);
  };
  const edge = line("", "#7fb8d8", { width: 1 });
  const options = {
    ...frame,
    scales: { ...frame.scales, y: { range } },
    axes: [frame.axes[0], valueAxis],
    series: [{}, edge, edge, line("Frequency", colours[0])],
    bands: [{ series: [1, 2], fill: "#0072B233" }],
    hooks: {
      ...frame.hooks,
      drawClear: [painter(canvas => { paintBand(canvas, view); behind(canvas, view); })],
      draw: [painter(canvas => {
        paintLoneValues(canvas, view.timeline.t, view.timeline.min, view.timeline.max);
        paintLimits(canvas, limits());
        paintEvents(canvas, view.events);
      })],
    },
  };
  return next => {
    view = next;
    const { t, mean, min, max, sigma = [] } = view.timeline;
    const data = [t, max.map((hz, i) => hz && Math.max(hz, mean[i] + (sigma[i] ?? 0))), min.map((hz, i) => hz && Math.min(hz, mean[i] - (sigma[i] ?? 0))), mean];
    plot ??= createPlot(host, height, options, data);
    plot?.setData(data);
    return plot;
  };
}

// The same for ROCOF. Each point is the steepest of its bucket.
function rocofChart(host, height, frame, behind = (canvas, view) => paintUnmeasured(canvas, view.timeline)) {
  let view, plot;
  const limits = () => (view.stages ?? []).filter(stage => stage.kind === "rocof").flatMap(stage => [{ ...stage, value: stage.limit }, { ...stage, value: -stage.limit }]);
  const options = {
    ...frame,
    scales: { ...frame.scales, y: { range: (_, min, max) => rangeRound([min, max, -0.1, 0.1], 0) } },
    axes: [frame.axes[0], valueAxis],
    series: [{}, line("ROCOF", colours[0])],
    hooks: {
      ...frame.hooks,
      drawClear: [painter(canvas => behind(canvas, view))],
      draw: [painter(canvas => {
        paintLoneValues(canvas, view.timeline.t, view.timeline.rocof, view.timeline.rocof);
        paintLimits(canvas, limits());
      })],
    },
  };
  return next => {
    view = next;
    const data = [view.timeline.t, view.timeline.rocof];
    plot ??= createPlot(host, height, options, data);
    plot?.setData(data);
    return plot;
  };
}
