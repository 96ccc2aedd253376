// The profile of one station at a time, with its intervals, and the line's warnings and assumptions.

import { byId, element, fillList, metres, rounded } from "./dom.js";
import { Plot } from "./plot.js";
import { get, getPicture } from "./server.js";

const [blue, vermilion, green, purple] = ["#0072b2", "#d55e00", "#008a63", "#b0508a"];

/** By column of profile.csv: the name, the unit, the colour, and the flags that mark the value as assumed. */
const quantities = {
  vph_m_s: ["V_PH", "m/s", green, ["vph_assumed"]],
  vsv_m_s: ["V_SV", "m/s", blue, ["vsv_assumed"]],
  vsh_m_s: ["V_SH", "m/s", vermilion, ["vsh_assumed"]],
  shear_anisotropy: ["V_SH/V_SV", "", purple, ["vsv_assumed", "vsh_assumed", "anisotropy_unresolved"]],
  drained_ev_mpa: ["E′v", "MPa", blue, []],
  drained_eh_mpa: ["E′h", "MPa", vermilion, []],
  calibrated_ev_mpa: ["calibrated E′v", "MPa", green, []],
  damping_ratio: ["damping ratio", "", purple, []],
};

const panels = [
  ["S velocity (m/s)", ["vsv_m_s", "vsh_m_s"]],
  ["P velocity (m/s)", ["vph_m_s"]],
  ["Drained modulus (MPa)", ["drained_ev_mpa", "drained_eh_mpa", "calibrated_ev_mpa"]],
];

const steps = (rows, key) =>
  rows.filter((row) => key in row).flatMap((row) => [[row[key], row.top], [row[key], row.bottom]]);

const isAssumed = (row, key) => quantities[key][3].some((flag) => row.flags.includes(flag));

/** The steps of a quantity as [assumed, points], split where it turns from measured to assumed or back. */
function stretchesOf(rows, key) {
  const stretches = [];
  for (const row of rows.filter((other) => key in other)) {
    const [assumed, points] = stretches.at(-1) ?? [null, []];
    if (assumed !== isAssumed(row, key)) stretches.push([isAssumed(row, key), points.slice(-1)]);
    stretches.at(-1)[1].push(...steps([row], key));
  }
  return stretches;
}

export class ProfileView {
  id = "profile";
  index = 0;
  shortcuts = [];
  #view = { stations: [], summary: {} };
  #station = null;
  /** The stations of each line as they were before its last rerun. */
  #before = new Map();

  constructor(page) {
    this.page = page;
    this.plots = panels.map(([label, keys]) => {
      const canvas = element("canvas", {});
      const legend = element("div", { className: "legend" });
      for (const key of keys)
        legend.appendChild(element("span", {}, `━ ${quantities[key][0]}`)).style.color = quantities[key][2];
      byId("profile-plots").append(element("div", {}, legend, element("div", { className: "plot" }, canvas)));
      return new Plot(canvas, { label }, { label: "Depth (m)" }, (plot) => this.#paint(plot, keys));
    });
  }

  get count() {
    return this.#view.stations.length;
  }

  forget() {
    this.#view = { stations: [], summary: {} };
  }

  async load() {
    this.#view = await get("profile", { line: this.page.line });
    this.#showVerdict(this.#view);
  }

  /** A profile that cannot be read has no verdict; its own view reports the fault. */
  async loadVerdict() {
    this.#showVerdict(await get("profile", { line: this.page.line }).catch(() => ({ verdicts: [] })));
  }

  #showVerdict({ verdicts }) {
    const banner = byId("verdict");
    banner.hidden = !verdicts.length;
    banner.dataset.verdict = verdicts[0]?.match(/^\w+/)[0].toLowerCase() ?? "";
    banner.replaceChildren(...verdicts.map((sentence) => element("p", {}, sentence)));
  }

  /** A profile that cannot be read is no reason to refuse the rerun that would replace it. */
  async keepForComparison() {
    const { line } = this.page;
    this.#before.set(line, await get("profile", { line }).then((view) => view.stations, () => []));
  }

  async show() {
    const { stations, summary, current } = this.#view;
    const station = this.#station = stations[this.index];
    const entries =
      stations.map((other) => ({ title: metres(other.station), value: `${rounded(other.rows.at(-1).bottom)} m` }));
    fillList(byId("station-list"), entries, this.index, (index) => this.page.go(index));
    byId("stale").hidden = current;
    byId("stale").textContent = station
      ? "This profile is older than the picks or the settings. Rerun the line to renew it."
      : "There is no profile yet. Rerun the line to make it.";
    byId("profile-title").textContent = station ? `Profile at ${metres(station.station)}`
      : current ? "The data allow no profile."
                : "";
    byId("profile-body").hidden = !station;
    for (const kind of ["warnings", "assumptions"]) {
      const messages = current ? this.#view[kind] : (summary[kind] ?? []).map(({ message }) => message);
      byId(kind).replaceChildren(
        ...(messages.length ? messages : ["None."]).map((message) => element("li", {}, message)));
    }
    if (!station) return;
    byId("facts").textContent = factsOf(this.#part(), summary.refraction);
    byId("layers").replaceChildren(...tableOf(station.layers));
    this.plots.forEach((plot, i) => {
      const values = panels[i][1].flatMap((key) => station.rows.map((row) => row[`${key}_p95`] ?? row[key] ?? 0));
      plot.show(0, 1.08 * Math.max(1, ...values), 0, station.rows.at(-1).bottom);
      plot.draw();
    });
    await this.#showRecordFits();
  }

  async #showRecordFits() {
    const waves = ["rayleigh", "love"].filter((wave) => this.#part()[wave]?.explained_fraction);
    const canvases = waves.flatMap((wave) => ["images", "traces"].map(async (part) => {
      const query = { line: this.page.line, station: this.#station.station, wave, part };
      const picture = await getPicture("records", query);
      const canvas = element("canvas", { width: picture.width, height: picture.height });
      canvas.getContext("2d").drawImage(picture, 0, 0);
      return canvas;
    }));
    byId("record-fits").replaceChildren(...await Promise.all(canvases));
  }

  #isHere = (place) => Math.abs(place - this.#station.station) < 0.005;

  /** The summary's part for the station on show. */
  #part() {
    return this.#view.summary.inversion?.stations?.find((part) => this.#isHere(part.station_m)) ?? {};
  }

  #paint(plot, keys) {
    if (!this.#station) return;
    const { rows } = this.#station;
    const earlier = this.#before.get(this.page.line)?.find(({ station }) => this.#isHere(station))?.rows ?? [];
    for (const key of keys) {
      const colour = quantities[key][2];
      plot.fill([...steps(rows, `${key}_p05`), ...steps(rows, `${key}_p95`).reverse()], `${colour}26`);
      plot.stroke(steps(earlier, key), { colour, dash: [2, 3] });
      for (const [assumed, part] of stretchesOf(rows, key)) {
        plot.stroke(part, { colour, width: 2, dash: assumed ? [6, 6] : [] });
      }
    }
    const water = this.#part().water_table_m;
    if (typeof water !== "number") return;
    plot.stroke([[0, water], [plot.x.range.end, water]], { colour: "#56b4e9", dash: [8, 4] });
    plot.context.fillStyle = blue;
    plot.context.fillText("water table", plot.x.pixels[1] - 4, plot.y.pixel(water) - 8);
  }
}

const intervalOf = (row, key) =>
  (`${key}_p05` in row ? `[${rounded(row[`${key}_p05`])}–${rounded(row[`${key}_p95`])}]` : "");

function factsOf(part, refraction) {
  const stated = (key, unit) => `${rounded(part[key])} ${intervalOf(part, key)} ${unit}`;
  const facts = [typeof part.water_table_m === "number"
      ? `Water table ${stated("water_table_m", "m")}${part.water_table_given ? " (given)" : ""}`
      : "No water table found"];
  if (part.vs30_m_s) facts.push(`Vs30 ${stated("vs30_m_s", "m/s")}${part.vs30_extrapolated ? " (extrapolated)" : ""}`);
  if (refraction?.rms_s) facts.push(`first-break misfit ${rounded(1000 * refraction.rms_s, 2)} ms`);
  for (const [wave, title] of [["rayleigh", "Rayleigh"], ["love", "Love"]]) {
    const explained = part[wave]?.explained_fraction;
    if (explained) facts.push(`${title} records explained ${Math.round(100 * explained)}%`);
    else if (part[wave]?.relative_rms) facts.push(`${title} misfit ${rounded(100 * part[wave].relative_rms, 2)}%`);
  }
  return facts.join(" · ");
}

function tableOf(layers) {
  const headings =
    ["Depth (m)", ...Object.values(quantities).map(([name, unit]) => (unit ? `${name} (${unit})` : name)), "E′ method"];
  const cell = (row, key) => element("td", {}, key in row ? rounded(row[key]) + (isAssumed(row, key) ? "*" : "") : "–",
    element("small", {}, intervalOf(row, key)));
  return [
    element("tr", {}, ...headings.map((heading) => element("th", {}, heading))),
    ...layers.map((row) => element("tr", { title: row.flags.join(", ") },
      element("td", {}, `${row.top.toFixed(1)}–${row.bottom.toFixed(1)}`,
        element("small", {}, "top_p05" in row ? `top ${intervalOf(row, "top")}` : "")),
      ...Object.keys(quantities).map((key) => cell(row, key)),
      element("td", {}, row.drained_method === "bound" ? "upper bound" : row.drained_method ?? "–"))),
  ];
}
