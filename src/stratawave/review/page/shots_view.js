// The first breaks of one shot at a time, and their editing.

import { byId, clamp, counted, fillList, metres, name, nearest } from "./dom.js";
import { TraceLayer, drawPicks } from "./gather_drawing.js";
import { watchPointer, zoom } from "./gestures.js";
import { Plot } from "./plot.js";
import { addReciprocals, hasPick } from "./reciprocity.js";
import { get, getFloats, queue } from "./server.js";

const milliseconds = (time) => (1000 * time).toFixed(2);
const waveOf = (shot) => (shot.component === "vertical" ? "P" : "SH");

/** The largest gap between a shot's picks and their reciprocal times, s. */
const worstMismatch = (shot) =>
  Math.max(...shot.reciprocals.map(({ mismatch }) => Math.abs(mismatch ?? -Infinity)).filter(isFinite));

export class ShotsView {
  id = "shots";
  index = 0;
  #shots = [];
  #shot = null;
  #samples = null;
  #samplesOf = "";
  #framed = "";
  #traces = new TraceLayer();
  /** Times by receiver that are being drawn or saved; null rejects. */
  #sketches = [];
  #stroke = null;

  /** `page` has the present line, go(index), and edit(makeEdit). */
  constructor(page) {
    this.page = page;
    this.plot = new Plot(byId("gather"), { label: "Distance along the line (m)" },
      { label: "Time after the blow (ms)" }, () => this.#paint());
    watchPointer(this.plot, this);
    byId("gain").oninput = () => this.plot.drawSoon();
    for (const id of ["low-cut", "high-cut", "zero-phase"]) byId(id).onchange = () => queue(() => this.show());
  }

  shortcuts = [
    { label: "Drag", does: "Set picks on the traces clicked or crossed" },
    { label: "Shift+drag", does: "Reject them" },
    {
      keys: ["ArrowUp", "ArrowDown"],
      label: "↑ ↓",
      does: "Move the pick under the pointer by a sample",
      act: (key) => this.#nudge(key === "ArrowUp" ? -1 : 1)
    },
    {
      keys: ["x", "Delete"],
      label: "X",
      does: "Reject it",
      act: () => this.#editHovered((shot, trace) => ({ table: "picks", add: [rowOf(shot, trace, null)] }))
    },
    {
      keys: ["a"],
      label: "A",
      does: "Give it back to the picker",
      needsPointer: true,
      act: () => this.#editHovered((shot, trace) => released(shot, [trace]))
    },
    {
      keys: ["Shift+a"],
      label: "Shift+A",
      does: "Give the whole shot back",
      act: () => this.page.edit(() => this.#shot && released(this.#shot, this.#shot.traces))
    },
    { keys: ["k"], label: "K", does: "Kill or revive the trace", needsPointer: true, act: () => this.#kill(false) },
    {
      keys: ["Shift+k"],
      label: "Shift+K",
      does: "The same for its geophone in all shots",
      needsPointer: true,
      act: () => this.#kill(true)
    },
    { keys: ["+", "=", "-"], label: "+ −", does: "Gain", act: (key) => this.#changeGain(key === "-" ? -3 : 3) },
    { label: "Wheel", does: "Zoom time; with Shift, distance" },
    { label: "Right drag", does: "Pan" },
    {
      keys: ["z", "Shift+z"],
      label: "Z, Shift+Z",
      does: "Zoom in, out",
      act: (key) => this.#zoom(key === "z" ? 0.7 : 1 / 0.7)
    },
    { keys: ["f"], label: "F", does: "Fit the first breaks", act: () => this.#frame(false) },
    { keys: ["w"], label: "W", does: "Show the whole record", act: () => this.#frame(true) },
  ];

  get count() {
    return this.#shots.length;
  }

  forget() {
    this.#samplesOf = "";
    this.#shots = [];
    this.#shot = null;
  }

  async load() {
    this.#shots = await get("shots", { line: this.page.line });
    addReciprocals(this.#shots);
  }

  async show() {
    const shot = this.#shots[this.index];
    try {
      if (shot) await this.#loadSamples(shot);
    } finally {
      this.#shot = shot;
      this.#describe();
      const place = JSON.stringify([this.page.line, this.index]);
      if (shot && place !== this.#framed) this.#frame(this.whole);
      this.#framed = shot ? place : "";
      this.plot.draw();
      this.hover();
    }
  }

  async #loadSamples(shot) {
    const cut = (id) => Number(byId(id).value) || "";
    const phase = byId("zero-phase").checked ? "zero" : "causal";
    const query = { line: this.page.line, shot: this.index, low: cut("low-cut"), high: cut("high-cut"), phase };
    if (JSON.stringify(query) === this.#samplesOf) return;
    let samples = null;
    try {
      if (shot.samples) samples = await getFloats("samples", query);
    } finally {
      [this.#samples, this.#samplesOf] = [samples, samples ? JSON.stringify(query) : ""];
    }
  }

  #describe() {
    fillList(byId("shot-list"), this.#shots.map(entryOf), this.index, (index) => this.page.go(index));
    const shot = this.#shot;
    if (!shot) return byId("shot-title").replaceChildren("The line has no shots to show.");
    const notes = [shot.blows ? counted(shot.blows, "blow") : "imported picks with no record"];
    if (!shot.timeZero) notes.push("no true time zero, so no first breaks");
    byId("shot-title")
      .replaceChildren(`${waveOf(shot)} shot at ${metres(shot.source)} · `, name(shot.file),
        ` · ${notes.join(" · ")} · ${this.index + 1} of ${this.count}`);
  }

  #frame(whole) {
    const shot = this.#shot;
    if (!shot) return;
    this.whole = whole;
    const [start, end] = [1000 * shot.start, 1000 * (shot.start + shot.samples * shot.interval)];
    const latest = 1000 * Math.max(...shot.traces.filter(hasPick).map((trace) => trace.time));
    const [top, bottom] = latest > 0 && !(whole && shot.samples) ? [-0.1 * latest, 1.5 * latest] : [start, end || 100];
    const places = [
      ...shot.traces.map((trace) => trace.receiver),
      ...shot.reciprocals.filter((pair) => pair.forth !== undefined).map((pair) => pair.place),
    ];
    this.plot.show(Math.min(...places) - shot.spacing, Math.max(...places) + shot.spacing, top, bottom);
    this.plot.draw();
  }

  #zoom(factor) {
    const { plot } = this;
    zoom(plot.y, plot.pointer?.y ?? plot.y.pixel(0), factor);
    if (plot.pointer) zoom(plot.x, plot.pointer.x, factor);
    plot.draw();
  }

  #changeGain(decibels) {
    byId("gain").valueAsNumber += decibels;
    this.plot.draw();
  }

  #paint() {
    if (!this.#shot) return;
    if (this.#samples) this.#traces.draw(this.plot, this.#shot, this.#samples, 10 ** (byId("gain").valueAsNumber / 20));
    drawPicks(this.plot, this.#shot, this.#hovered(), this.#sketches);
  }

  #hovered() {
    const { plot } = this;
    if (!plot.pointer || !this.#shot) return undefined;
    return nearest(this.#shot.traces, (trace) => trace.receiver - plot.x.value(plot.pointer.x), this.#shot.spacing);
  }

  /** The trace is taken now, and its values when the edits before this one are saved. */
  #editHovered(makeEdit) {
    const [shown, index] = [this.#hovered(), this.index];
    if (!shown) return;
    this.page.edit(() => {
      const trace = this.index === index &&
        this.#shot?.traces.find((other) => other.receiver === shown.receiver && other.channel === shown.channel);
      return trace && makeEdit(this.#shot, trace);
    });
  }

  #nudge(samples) {
    this.#editHovered((shot, trace) => hasPick(trace) &&
        { table: "picks", add: [rowOf(shot, trace, trace.time + samples * (shot.interval || 1e-4))] });
  }

  #kill(everywhere) {
    this.#editHovered((shot, trace) => {
      if (trace.killed) return { table: "channels", remove: trace.killed };
      const { file, component } = shot;
      if (everywhere) return { table: "channels", add: [{ receiver: trace.receiver, component }] };
      if (!file) return { table: "channels", add: [{ source: shot.source, receiver: trace.receiver, component }] };
      // Without a source, the row outlives a correction of the geometry.
      const source = this.#shots.some((other) => other !== shot && other.file === file) ? shot.source : null;
      return { table: "channels", add: [{ file, channel: trace.channel, source, component }] };
    });
  }

  wheelAxes(event) {
    return event.ctrlKey ? ["x", "y"] : event.shiftKey ? ["x"] : ["y"];
  }

  hover() {
    const trace = this.#hovered();
    byId("shot-readout").textContent =
      trace ? readoutOf(this.#shot, trace, this.plot.y.value(this.plot.pointer.y)) : "";
  }

  press(event) {
    if (!this.#shot?.timeZero) return;
    this.#stroke = { shot: this.#shot, times: new Map(), rejects: event.shiftKey, last: this.plot.pointer };
    this.#sketches.push(this.#stroke.times);
    this.drag();
  }

  /** A trace takes the time at which the pointer crossed it; the first one follows the pointer until it leaves. */
  drag() {
    if (!this.#stroke) return;
    const { plot } = this;
    const { shot, times, rejects, last } = this.#stroke;
    const now = this.#stroke.last = plot.pointer;
    const set = (trace, pixel) => {
      if (!trace.killed)
        times.set(trace.receiver, rejects ? null : plot.y.value(clamp(pixel, ...plot.y.pixels)) / 1000);
    };
    for (const trace of shot.traces) {
      const share = (plot.x.pixel(trace.receiver) - last.x) / (now.x - last.x);
      if (share >= 0 && share <= 1) set(trace, last.y + share * (now.y - last.y));
    }
    const under = this.#hovered();
    if (under && (!times.size || (times.size === 1 && times.has(under.receiver)))) set(under, now.y);
  }

  release() {
    if (!this.#stroke) return;
    const { shot, times } = this.#stroke;
    this.#stroke = null;
    const add = shot.traces.filter((trace) => times.has(trace.receiver))
                  .map((trace) => rowOf(shot, trace, times.get(trace.receiver)));
    this.page.edit(() => ({ table: "picks", add })).then(() => {
      this.#sketches = this.#sketches.filter((sketch) => sketch !== times);
      this.plot.draw();
    });
  }
}

/** The picker's error says nothing of a person's pick, so only one that was typed into the file is kept. */
function rowOf({ file, source, component }, { channel, receiver, origin, error }, time) {
  return { file, channel, source, receiver, component, time, error: origin === "manual" && time !== null ? error : 0 };
}

function released(shot, traces) {
  return {
    table: "picks",
    remove: traces.filter((trace) => trace.origin === "manual").map((trace) => rowOf(shot, trace, null))
  };
}

function entryOf(shot) {
  const edits = shot.traces.filter((trace) => trace.origin === "manual" || trace.killed).length;
  const picks = shot.traces.filter(hasPick);
  const mismatch = worstMismatch(shot);
  return {
    title: `${waveOf(shot)} ${metres(shot.source)}${edits ? ` · ${counted(edits, "edit")}` : ""}`,
    note: [`${picks.length}/${shot.traces.length} picked · `, name(shot.file)],
    value: isFinite(mismatch) ? (1000 * mismatch).toFixed(1) : "",
    doubtful: shot.reciprocals.some((pair) => Math.abs(pair.mismatch) > Math.max(0.002, 0.05 * pair.time)),
  };
}

function readoutOf(shot, trace, pointerTime) {
  const parts = [`${pointerTime.toFixed(2)} ms`, `channel ${trace.channel} at ${metres(trace.receiver)}`];
  if (trace.killed) parts.push("killed");
  else if (hasPick(trace))
    parts.push(
      `${trace.origin} pick ${milliseconds(trace.time)}${trace.error ? ` ± ${milliseconds(trace.error)}` : ""}`);
  else parts.push(trace.origin === "manual" ? "rejected" : "no pick");
  if (typeof trace.fitted === "number") parts.push(`fitted ${milliseconds(trace.fitted)}`);
  const pair = nearest(shot.reciprocals, ({ place }) => place - trace.receiver, 2.01 * shot.spacing);
  if (pair) {
    const gap = pair.mismatch === undefined ? "" : `, gap ${milliseconds(pair.mismatch)}`;
    parts.push(`reciprocal at ${metres(pair.place)}: ${milliseconds(pair.time)}${gap}`);
  }
  return parts.join(" · ");
}
