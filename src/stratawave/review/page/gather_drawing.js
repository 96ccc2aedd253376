// Draws a shot: wiggle traces with their picks. The plot's axes are in metres and milliseconds.

import { clamp } from "./dom.js";
import { colour } from "./plot.js";
import { hasPick } from "./reciprocity.js";

/** The pixels of one trace, scaled by its peak within the time on show; with two points a pixel row at most. */
function wiggle(plot, shot, samples, centre, reach, gain) {
  const index = (time) => clamp((time / 1000 - shot.start) / shot.interval, 0, samples.length - 1);
  const [first, last] = [Math.floor(index(plot.y.range.start)), Math.ceil(index(plot.y.range.end))];
  let peak = 1e-12;
  for (let i = first; i <= last; i++) peak = Math.max(peak, Math.abs(samples[i]));
  const top = plot.y.pixel(1000 * shot.start);
  const step = plot.y.pixel(1000 * (shot.start + shot.interval)) - top;
  const point = (i) => [centre + reach * clamp(gain * samples[i] / peak, -1, 1), top + i * step];
  const stride = Math.max(1, Math.floor(1 / step));
  const points = [];
  for (let i = first; i <= last; i += stride) {
    let [low, high] = [i, i];
    for (let j = i + 1; j < Math.min(i + stride, last + 1); j++) {
      if (samples[j] < samples[low]) low = j;
      if (samples[j] > samples[high]) high = j;
    }
    points.push(point(Math.min(low, high)));
    if (low !== high) points.push(point(Math.max(low, high)));
  }
  return points;
}

/** The outline of a wiggle's swings to the right. */
function lobes(points, centre) {
  const outline = [[centre, points[0][1]]];
  points.forEach(([x, y], i) => {
    const [lastX, lastY] = points[i - 1] ?? [x, y];
    if (x > centre !== lastX > centre) outline.push([centre, lastY + (y - lastY) * (centre - lastX) / (x - lastX)]);
    if (x > centre) outline.push([x, y]);
  });
  return [...outline, [centre, points.at(-1)[1]]];
}

/** Draws the traces, or copies them from the last time if nothing about them has changed. */
export class TraceLayer {
  #copy = document.createElement("canvas");
  #drawn = [];

  draw(plot, shot, samples, gain) {
    const { canvas, context } = plot;
    const now = [samples, gain, plot.x.range, plot.y.range, canvas.width, canvas.height, shot];
    if (now.every((part, i) => part === this.#drawn[i])) {
      context.save();
      context.resetTransform();
      context.clearRect(0, 0, canvas.width, canvas.height);
      context.drawImage(this.#copy, 0, 0);
      context.restore();
      return;
    }
    const reach = 0.7 * (plot.x.pixel(shot.spacing) - plot.x.pixel(0));
    shot.traces.forEach((trace, i) => {
      const centre = plot.x.pixel(trace.receiver);
      if (centre < plot.x.pixels[0] - reach || centre > plot.x.pixels[1] + reach) return;
      const points =
        wiggle(plot, shot, samples.subarray(i * shot.samples, (i + 1) * shot.samples), centre, reach, gain);
      if (!trace.killed) plot.fillPixels(lobes(points, centre), "rgba(29, 35, 41, 0.3)");
      plot.strokePixels(points, { colour: trace.killed ? "#e8c4b0" : "#1d2329", width: 0.8 });
    });
    Object.assign(this.#copy, { width: canvas.width, height: canvas.height }).getContext("2d").drawImage(canvas, 0, 0);
    this.#drawn = now;
  }
}

function drawBar(plot, [x, y], half, ink) {
  plot.strokePixels([[x - half - 1, y], [x + half + 1, y]], { colour: "white", width: 5 });
  plot.strokePixels([[x - half, y], [x + half, y]], { colour: ink, width: 2.5 });
}

/** `sketches` hold the times, by trace, that are being drawn or saved. */
export function drawPicks(plot, shot, hovered, sketches) {
  const [auto, manual, reciprocal] = ["auto", "manual", "reciprocal"].map(colour);
  const [top, bottom] = plot.y.pixels;
  const width = plot.x.pixel(shot.spacing) - plot.x.pixel(0);
  const half = clamp(0.4 * width, 3, 16);
  const source = plot.x.pixel(shot.source);
  plot.fillPixels([[source - 7, top], [source + 7, top], [source, top + 11]], colour("ink"));
  if (hovered) {
    const x = plot.x.pixel(hovered.receiver);
    plot.strokePixels([[x, top], [x, bottom]], { colour: "rgba(0, 114, 178, 0.08)", width });
  }
  const fitted = shot.traces.filter((trace) => typeof trace.fitted === "number");
  for (const side of [-1, 1]) {
    const branch = fitted.filter((trace) => side * (trace.receiver - shot.source) >= 0);
    plot.stroke(branch.map((trace) => [trace.receiver, 1000 * trace.fitted]),
      { colour: colour("fitted"), width: 1.5, dash: [5, 4] });
  }
  for (const trace of shot.traces) {
    const at = (time) => plot.pixelsOf([trace.receiver, 1000 * time]);
    const sketched = sketches.findLast((sketch) => sketch.has(trace.receiver))?.get(trace.receiver);
    if (typeof sketched === "number") {
      drawBar(plot, at(sketched), half, manual);
    } else if (sketched === null || (trace.origin === "manual" && trace.time === null && !trace.killed)) {
      plot.cross([plot.x.pixel(trace.receiver), top + 10], Math.min(half, 5), { colour: manual, width: 2 });
    } else if (hasPick(trace)) {
      const ink = trace.origin === "manual" ? manual : auto;
      plot.strokePixels(
        [at(trace.time - trace.error), at(trace.time + trace.error)], { colour: `${ink}40`, width: 2 * half });
      drawBar(plot, at(trace.time), half, ink);
    }
  }
  for (const { place, time } of shot.reciprocals) {
    const [x, y] = plot.pixelsOf([place, 1000 * time]);
    const size = Math.min(half + 1, 7);
    const diamond = [[x - size, y], [x, y - size], [x + size, y], [x, y + size], [x - size, y]];
    plot.strokePixels(diamond, { colour: reciprocal, width: 2 });
  }
}
