// Draws a dispersion image with its picks and fitted curves. The plot's axes are in Hz and m/s.

const modeColours = ["#ffffff", "#ff8a3d", "#ff9be0", "#7fd4ff", "#c9a27a"];

export const colourOfMode = (mode) => modeColours[mode ? 1 + (mode - 1) % 4 : 0];

/** The fractional index of a value among rising ones; NaN outside them. */
export function indexAmong(values, value) {
  const next = values.findIndex((other) => other >= value);
  if (next < 1) return values[0] === value ? 0 : NaN;
  return next - (values[next] - value) / (values[next] - values[next - 1]);
}

/** Resamples the image to the plot's pixels, once for each zoom. */
export class ImageLayer {
  #canvas = document.createElement("canvas");
  #drawn = [];

  /** `colours` has red, green and blue for each of 256 levels. */
  draw(plot, image, colours, exponent) {
    const [[left, right], [top, bottom]] = [plot.x.pixels, plot.y.pixels];
    const [width, height] = [Math.round(right - left), Math.round(bottom - top)];
    const now = [image, exponent, plot.x.range, plot.y.range, width, height];
    if (now.some((part, i) => part !== this.#drawn[i])) {
      const columns =
        Array.from({ length: width }, (_, i) => indexAmong(image.frequencies, plot.x.value(left + i + 0.5)));
      const rows = Array.from({ length: height }, (_, i) => indexAmong(image.velocities, plot.y.value(top + i + 0.5)));
      Object.assign(this.#canvas, { width, height })
        .getContext("2d")
        .putImageData(resample(image, columns, rows, colours, exponent), 0, 0);
      this.#drawn = now;
    }
    plot.context.drawImage(this.#canvas, left, top);
  }
}

function resample({ levels, velocities }, columns, rows, colours, exponent) {
  const picture = new ImageData(columns.length, rows.length);
  const shades = Array.from({ length: 256 }, (_, level) => 3 * Math.round(255 * (level / 255) ** exponent));
  const along = (frequency, row) => {
    const start = frequency * velocities.length;
    const below = levels[start + Math.floor(row)];
    return below + (row % 1) * (levels[start + Math.ceil(row)] - below);
  };
  rows.forEach((row, y) => columns.forEach((column, x) => {
    if (Number.isNaN(row + column)) return;
    const before = along(Math.floor(column), row);
    const shade = shades[Math.round(before + (column % 1) * (along(Math.ceil(column), row) - before))];
    const pixel = 4 * (y * columns.length + x);
    for (let part = 0; part < 3; part++) picture.data[pixel + part] = colours[shade + part];
    picture.data[pixel + 3] = 255;
  }));
  return picture;
}

export function drawFits(plot, fits) {
  const used = fits.filter((fit) => fit.used && fit.fitted !== null).sort((a, b) => a.frequency - b.frequency);
  for (const mode of new Set(used.map((fit) => fit.fittedMode))) {
    const curve = used.filter((fit) => fit.fittedMode === mode).map((fit) => [fit.frequency, fit.fitted]);
    plot.stroke(curve, { colour: "black", width: 3.5 });
    plot.stroke(curve, { colour: colourOfMode(mode), width: 1.5 });
  }
}

/** A pick is {frequency, velocity, error, mode, origin}, and perhaps `rejected` or its `fit`. */
export function drawPick(plot, pick, marked) {
  const { context } = plot;
  const [x, y] = plot.pixelsOf([pick.frequency, pick.velocity]);
  const ink = colourOfMode(pick.mode);
  if (marked) {
    context.beginPath();
    context.arc(x, y, 9, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: "#ff2d2d", lineWidth: 2 }).stroke();
  }
  if (pick.rejected) {
    plot.cross([x, y], 4, { colour: "black", width: 3.5 });
    plot.cross([x, y], 3.5, { colour: ink, width: 1.5 });
    return;
  }
  plot.stroke(
    [-1, 1].map((side) => [pick.frequency, pick.velocity + side * pick.error]), { colour: "rgba(0, 0, 0, 0.55)" });
  context.beginPath();
  if (pick.origin === "manual") context.rect(x - 4.5, y - 4.5, 9, 9);
  else context.arc(x, y, 3.8, 0, 2 * Math.PI);
  const unused = pick.fit?.used === false;
  Object.assign(context, { fillStyle: unused ? "black" : ink, strokeStyle: unused ? ink : "black", lineWidth: 1.2 });
  context.fill();
  context.stroke();
}
