// The dispersion picks of one station and wave at a time, and their editing.

import { placing, rejecting, releasing, renumbering, samePoint } from "./curve_edits.js";
import { byId, clamp, counted, element, fillList, metres, nearest, rounded } from "./dom.js";
import { watchPointer, zoom } from "./gestures.js";
import { ImageLayer, colourOfMode, drawFits, drawPick, indexAmong } from "./image_drawing.js";
import { Plot } from "./plot.js";
import { get } from "./server.js";

const reach = 9; // Pixels within which the pointer is on a pick, or snaps to a ridge.
const titleOf = ({ wave, station }) => `${wave === "love" ? "Love" : "Rayleigh"} at ${metres(station)}`;

/** One curve for each station and wave that has an image or picks. A rejection stands where its pick was. */
function curvesOf(view) {
  const curves = [];
  const curveOf = ({ station, wave }) =>
    curves.find((curve) => curve.wave === wave && Math.abs(curve.station - station) < 0.005) ??
    curves[curves.push({ station, wave, picks: [], automatic: [], fits: [] }) - 1];
  for (const image of view.images) curveOf(image).window = image;
  for (const list of ["automatic", "fits", "picks"]) for (const row of view[list]) curveOf(row)[list].push(row);
  for (const { picks, automatic, fits } of curves) {
    for (const pick of picks) {
      pick.fit = fits.find((fit) => samePoint(fit, pick) && fit.velocity === pick.velocity);
      if (pick.velocity !== null) continue;
      const closest = nearest(automatic.filter(({ mode, source }) => mode === pick.mode && source === pick.source),
        (other) => Math.log(other.frequency / pick.frequency), 0.04);
      Object.assign(pick, { rejected: true, velocity: closest?.velocity ?? NaN });
    }
  }
  return curves.sort((a, b) => a.station - b.station || b.wave.localeCompare(a.wave));
}

export class CurvesView {
  id = "curves";
  index = 0;
  #curves = [];
  #curve = null;
  #image = null;
  #imageOf = "";
  #framed = "";
  #layer = new ImageLayer();
  #selected = [];
  /** Picks that are being dragged or saved, and the corner where a selection began. */
  #sketches = [];
  #held = null;
  #corner = null;

  /** `page` has the present line, the colour scale, go(index), and edit(makeEdit). */
  constructor(page) {
    this.page = page;
    this.plot = new Plot(
      byId("image"), { label: "Frequency (Hz)", log: true }, { label: "Phase velocity (m/s)" }, () => this.#paint());
    watchPointer(this.plot, this);
    byId("contrast").oninput = () => this.plot.drawSoon();
    for (const mode of [0, 1, 2, 3]) {
      byId("mode-legend").appendChild(element("span", {}, `mode ${mode}`)).style.background = colourOfMode(mode);
    }
  }

  shortcuts = [
    { label: "Drag", does: "Move a pick up or down" },
    { label: "Click", does: "Add a pick" },
    { label: "Shift+drag", does: "Select picks; else keys act on the one under the pointer" },
    {
      keys: [..."0123456789"],
      label: "0 … 9",
      does: "Set their mode, or that of new picks",
      act: (key) => this.#setMode(Number(key))
    },
    {
      keys: ["ArrowUp", "ArrowDown"],
      label: "↑ ↓",
      does: "Move them by 0.5%",
      act: (key) => this.#nudge(key === "ArrowUp" ? 1.005 : 1 / 1.005)
    },
    {
      keys: ["x", "Delete"],
      label: "X",
      does: "Reject them",
      act: () => this.#editChosen((chosen, curve) => rejecting(chosen, curve.automatic))
    },
    {
      keys: ["a"],
      label: "A",
      does: "Give them back to the picker",
      act: () => this.#editChosen((chosen, curve) => releasing(chosen, curve.picks))
    },
    {
      keys: ["Shift+a"],
      label: "Shift+A",
      does: "Give the whole curve back",
      act: () => this.page.edit(() => this.#curve && releasing(this.#curve.picks, this.#curve.picks))
    },
    { keys: ["Escape"], label: "Esc", does: "Select none", act: () => this.#select([]) },
    { keys: ["s"], label: "S", does: "Snap on or off", act: () => byId("snap").click() },
    { label: "Wheel", does: "Zoom; with Shift, frequency only" },
    { label: "Right drag", does: "Pan" },
    {
      keys: ["z", "Shift+z"],
      label: "Z, Shift+Z",
      does: "Zoom in, out",
      act: (key) => this.#zoom(key === "z" ? 0.7 : 1 / 0.7)
    },
    { keys: ["f"], label: "F", does: "Fit the picks", act: () => this.#frame(false) },
    { keys: ["w"], label: "W", does: "Show the whole image", act: () => this.#frame(true) },
  ];

  get count() {
    return this.#curves.length;
  }

  forget() {
    this.#imageOf = "";
    this.#curves = [];
    this.#curve = null;
  }

  async load() {
    this.#curves = curvesOf(await get("curves", { line: this.page.line }));
  }

  async show() {
    const curve = this.#curves[this.index];
    const query = { line: this.page.line, station: curve?.station, wave: curve?.wave };
    const place = JSON.stringify(query);
    if (place !== this.#imageOf) this.#image = curve?.window ? await get("image", query) : null;
    [this.#imageOf, this.#curve] = [place, curve];
    if (place !== this.#framed) {
      this.#selected = [];
      this.#frame(this.whole);
    }
    this.#framed = place;
    fillList(byId("curve-list"), this.#curves.map(entryOf), this.index, (index) => this.page.go(index));
    byId("curve-title").textContent = curve
      ? `${titleOf(curve)} · ${
          curve.window ? `geophones from ${metres(curve.window.from)} to ${metres(curve.window.to)}`
                       : "no image"}${curve.fits.length ? "" : " · not fitted yet"}`
      : "The line has no dispersion images or curves to show.";
    this.plot.draw();
    this.hover();
  }

  #frame(whole) {
    this.whole = whole;
    const picks = this.#curve?.picks.filter((pick) => isFinite(pick.velocity)) ?? [];
    const ends = (values) => [Math.min(...values), Math.max(...values)];
    const limits = (key, axis, room) => {
      const [least, most] = this.#image ? ends(this.#image[axis]) : [0, Infinity];
      if (this.#image && (whole || !picks.length)) return [least, most];
      const [low, high] = ends(picks.map((pick) => pick[key]));
      return [Math.min(Math.max(low / room, least), low / 1.03), Math.max(Math.min(high * room, most), high * 1.03)];
    };
    if (picks.length || this.#image)
      this.plot.show(...limits("frequency", "frequencies", 1.5), ...limits("velocity", "velocities", 1.6).reverse());
    this.plot.draw();
  }

  #zoom(factor) {
    const { plot } = this;
    for (const name of ["x", "y"])
      zoom(plot[name], plot.pointer?.[name] ?? (plot[name].pixels[0] + plot[name].pixels[1]) / 2, factor);
    plot.draw();
  }

  #paint() {
    const { plot } = this;
    if (!this.#curve) return;
    if (this.#image) this.#layer.draw(plot, this.#image, this.page.colours, 1.35 ** byId("contrast").valueAsNumber);
    drawFits(plot, this.#curve.fits);
    const marked = [...this.#selected, this.#hovered()];
    const isAmong = (list, pick) => list.some((other) => other && samePoint(other, pick));
    for (const pick of this.#curve.picks) {
      if (!isAmong(this.#sketches, pick)) drawPick(plot, pick, isAmong(marked, pick));
    }
    for (const pick of this.#sketches) drawPick(plot, pick, true);
    if (!this.#corner) return;
    const [a, b] = [this.#corner, plot.pointer];
    plot.fillPixels([[a.x, a.y], [b.x, a.y], [b.x, b.y], [a.x, b.y]], "rgba(200, 200, 200, 0.4)");
  }

  #hovered() {
    const { plot } = this;
    if (!plot.pointer || !this.#curve) return undefined;
    // A rejection may lie right under the pick that took its place.
    return nearest(this.#curve.picks, (pick) => {
      const [x, y] = plot.pixelsOf([pick.frequency, pick.velocity]);
      return Math.hypot(x - plot.pointer.x, y - plot.pointer.y) + (pick.rejected ? 1 : 0);
    }, reach);
  }

  #select(picks) {
    this.#selected = picks;
    this.plot.draw();
  }

  #chosen() {
    return this.#selected.length ? this.#selected : [this.#hovered()].filter(Boolean);
  }

  /** The picks are taken now, and their values when the edits before this one are saved. */
  #editChosen(makeEdit, staySelected = false) {
    const [shown, index] = [this.#chosen(), this.index];
    if (!staySelected) this.#select([]);
    this.page.edit(() => {
      const curve = this.index === index && this.#curve;
      return curve && makeEdit(curve.picks.filter((pick) => shown.some((other) => samePoint(other, pick))), curve);
    });
  }

  #setMode(mode) {
    if (this.#chosen().length) this.#editChosen((chosen, curve) => renumbering(chosen, mode, curve.automatic));
    else byId("mode").value = mode;
  }

  #nudge(factor) {
    this.#select(this.#chosen());
    this.#editChosen(
      (chosen) =>
        placing(chosen.filter((pick) => !pick.rejected).map((pick) => ({ ...pick, velocity: pick.velocity * factor }))),
      true);
  }

  /** The velocity under the pointer, or that of a ridge's crest close by. */
  #velocityAt(frequency) {
    const { plot } = this;
    const velocity = plot.y.value(clamp(plot.pointer.y, ...plot.y.pixels));
    const row = this.#image && byId("snap").checked ? Math.round(indexAmong(this.#image.frequencies, frequency)) : NaN;
    if (Number.isNaN(row)) return velocity;
    const { velocities } = this.#image;
    const levels = this.#image.levels.slice(row * velocities.length, (row + 1) * velocities.length);
    const crests = [];
    for (let first = 1; first < levels.length; first++) {
      let last = first;
      while (levels[last + 1] === levels[first]) last++;
      if (levels[first] > levels[first - 1] && levels[first] > levels[last + 1])
        crests.push((velocities[first] + velocities[last]) / 2);
    }
    return nearest(crests, (crest) => plot.y.pixel(crest) - plot.pointer.y, 2 * reach) ?? velocity;
  }

  /** A new pick lies on a frequency of the image, and has the source and the error of its nearest neighbour. */
  #newPick() {
    const { station, wave, picks, automatic } = this.#curve;
    const pointed = this.plot.x.value(this.plot.pointer.x);
    const gapFrom = (frequency) => Math.log(frequency / pointed);
    const mode = clamp(Math.round(byId("mode").valueAsNumber) || 0, 0, 20);
    const twin = nearest(picks.filter((pick) => pick.mode === mode), (pick) => gapFrom(pick.frequency), 0.04);
    const frequency = twin?.frequency ?? nearest(this.#image?.frequencies ?? [], gapFrom, 0.05) ?? pointed;
    const velocity = this.#velocityAt(frequency);
    const neighbour =
      nearest(picks.filter((pick) => pick.error > 0 && !pick.rejected), (pick) => gapFrom(pick.frequency));
    return {
      station,
      wave,
      mode,
      frequency,
      velocity,
      error: neighbour ? velocity * neighbour.error / neighbour.velocity : 0,
      source: (twin ?? nearest([...picks, ...automatic], (pick) => gapFrom(pick.frequency)))?.source
    };
  }

  wheelAxes(event) {
    return event.shiftKey ? ["x"] : ["x", "y"];
  }

  hover() {
    const { pointer, x, y } = this.plot;
    const pick = this.#hovered();
    const [frequency, velocity] = pick ? [pick.frequency, pick.velocity]
      : pointer                        ? [x.value(pointer.x), y.value(pointer.y)]
                                       : [];
    const parts = frequency
      ? [`${rounded(frequency)} Hz`, `${rounded(velocity, 4)} m/s`, `wavelength ${rounded(velocity / frequency)} m`]
      : [];
    if (pick) parts.push(`${pick.rejected ? "rejected" : pick.origin} pick of mode ${pick.mode}`);
    if (pick?.fit)
      parts.push(pick.fit.used && pick.fit.fitted
          ? `fitted as mode ${pick.fit.fittedMode}, ${rounded(pick.fit.fitted, 4)} m/s`
          : "left out by the inversion");
    byId("curve-readout").textContent = parts.join(" · ");
  }

  press(event) {
    if (!this.#curve) return;
    if (event.shiftKey) {
      this.#corner = this.plot.pointer;
      return;
    }
    const hovered = this.#hovered();
    const hadSelection = this.#selected.length > 0;
    this.#selected = [];
    if (hadSelection && !hovered) return;
    const grabbed = hovered && !hovered.rejected;
    const pick = { ...(grabbed ? hovered : this.#newPick()), origin: "manual", fit: undefined };
    this.#held = { pick, from: this.plot.pointer.y, changed: !grabbed };
    if (!grabbed) this.#sketches.push(pick);
  }

  drag() {
    const held = this.#held;
    if (!held || (!held.changed && Math.abs(this.plot.pointer.y - held.from) < 3)) return;
    if (!held.changed) this.#sketches.push(held.pick);
    held.changed = true;
    held.pick.velocity = this.#velocityAt(held.pick.frequency);
  }

  release() {
    const { plot } = this;
    const [corner, held] = [this.#corner, this.#held];
    this.#corner = this.#held = null;
    if (corner) {
      this.#select(this.#curve.picks.filter((pick) => {
        const [x, y] = plot.pixelsOf([pick.frequency, pick.velocity]);
        return (x - corner.x) * (x - plot.pointer.x) <= 0 && (y - corner.y) * (y - plot.pointer.y) <= 0;
      }));
    } else if (held?.changed) {
      this.page.edit(() => placing([held.pick])).then(() => {
        this.#sketches = this.#sketches.filter((pick) => pick !== held.pick);
        plot.draw();
      });
    } else if (held) {
      this.#select([held.pick]);
    }
  }
}

function entryOf(curve) {
  const edits = curve.picks.filter((pick) => pick.origin === "manual").length;
  const unused = curve.picks.filter((pick) => pick.fit?.used === false).length;
  const notes = [edits && counted(edits, "edit"), unused && `${unused} left out by the inversion`].filter(Boolean);
  const count = curve.picks.filter((pick) => !pick.rejected).length;
  return { title: titleOf(curve), note: [notes.join(" · ")], value: String(count), doubtful: !count };
}
