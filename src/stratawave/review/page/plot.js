// A canvas with axes that can be zoomed and panned. Coordinates are the data's unless they are called pixels.

import { rounded } from "./dom.js";

const margin = { left: 60, right: 14, top: 10, bottom: 40 };

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

class Axis {
  /** `start` is the value at the left or the top, and `end` that at the other side. */
  range = { start: 1, end: 10 };
  pixels = [0, 1];

  constructor({ label, log = false }) {
    this.label = label;
    this.log = log;
    [this.forward, this.back] = log ? [Math.log, Math.exp] : [Number, Number];
  }

  pixel(value) {
    const [start, end] = [this.forward(this.range.start), this.forward(this.range.end)];
    return this.pixels[0] + (this.pixels[1] - this.pixels[0]) * (this.forward(value) - start) / (end - start);
  }

  value(pixel) {
    const [start, end] = [this.forward(this.range.start), this.forward(this.range.end)];
    return this.back(start + (end - start) * (pixel - this.pixels[0]) / (this.pixels[1] - this.pixels[0]));
  }

  /** Shows what now lies between the pixels that `change` makes of the two ends. */
  move(change) {
    const [start, end] = this.pixels.map((pixel) => this.value(change(pixel)));
    const span = Math.abs(this.forward(end) - this.forward(start));
    if (span > 0.01 && span < (this.log ? 12 : 1e5)) this.range = { start, end };
  }

  ticks(pixelsEach) {
    const [low, high] = [this.range.start, this.range.end].sort((a, b) => a - b);
    const ticks = [];
    if (this.log && high > 3 * low) {
      for (let decade = 10 ** Math.floor(Math.log10(low)); decade < high; decade *= 10) {
        ticks.push(...(high > 100 * low ? [1, 3] : [1, 1.5, 2, 3, 5, 7]).map((step) => step * decade));
      }
      return ticks.filter((tick) => tick >= low && tick <= high);
    }
    const least = (high - low) * pixelsEach / (this.pixels[1] - this.pixels[0]);
    const step = [1, 2, 5, 10].map((size) => size * 10 ** Math.floor(Math.log10(least))).find((size) => size >= least);
    for (let count = Math.ceil(low / step); count * step <= high; count++) ticks.push(count * step);
    return ticks;
  }
}

export class Plot {
  /** {x, y} in pixels while the pointer is over the plot or dragging. */
  pointer = null;

  /** `paint` draws the data; it is called with this plot. */
  constructor(canvas, x, y, paint) {
    Object.assign(this, { canvas, paint, x: new Axis(x), y: new Axis(y), context: canvas.getContext("2d") });
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  show(left, right, top, bottom) {
    this.x.range = { start: left, end: right };
    this.y.range = { start: top, end: bottom };
  }

  /** Draws before the next frame, once however often it is asked. */
  drawSoon() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    const { canvas, context, x, y } = this;
    const { width, height } = canvas.getBoundingClientRect();
    if (width <= margin.left + margin.right || height <= margin.top + margin.bottom) return;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    context.scale(devicePixelRatio, devicePixelRatio);
    x.pixels = [margin.left, width - margin.right];
    y.pixels = [margin.top, height - margin.bottom];
    // For scripts that drive the page with a mouse.
    canvas.dataset.axes = JSON.stringify({ x, y });
    this.#drawAxes();
    context.beginPath();
    context.rect(x.pixels[0], y.pixels[0], x.pixels[1] - x.pixels[0], y.pixels[1] - y.pixels[0]);
    context.stroke();
    context.clip();
    this.paint(this);
  }

  #drawAxes() {
    const { context, x, y } = this;
    const [[left, right], [top, bottom]] = [x.pixels, y.pixels];
    Object.assign(context, { font: "12px system-ui, sans-serif", fillStyle: colour("ink"), textBaseline: "middle" });
    const grid = { colour: "#eceff2" };
    context.textAlign = "center";
    for (const tick of x.ticks(55)) {
      context.fillText(rounded(tick, 8), x.pixel(tick), bottom + 12);
      this.strokePixels([[x.pixel(tick), top], [x.pixel(tick), bottom + 4]], grid);
    }
    context.fillText(x.label, (left + right) / 2, bottom + 30);
    context.save();
    context.rotate(-Math.PI / 2);
    context.fillText(y.label, -(top + bottom) / 2, 14);
    context.restore();
    context.textAlign = "right";
    for (const tick of y.ticks(40)) {
      context.fillText(rounded(tick, 8), left - 7, y.pixel(tick));
      this.strokePixels([[left - 4, y.pixel(tick)], [right, y.pixel(tick)]], grid);
    }
    context.strokeStyle = colour("faint");
  }

  pixelsOf([x, y]) {
    return [this.x.pixel(x), this.y.pixel(y)];
  }

  #trace(pixels) {
    this.context.beginPath();
    for (const [x, y] of pixels) this.context.lineTo(x, y);
  }

  strokePixels(pixels, { colour, width = 1, dash = [] }) {
    this.#trace(pixels);
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
    this.context.stroke();
    this.context.setLineDash([]);
  }

  fillPixels(pixels, colour) {
    this.#trace(pixels);
    this.context.fillStyle = colour;
    this.context.fill();
  }

  stroke(points, style) {
    this.strokePixels(points.map((point) => this.pixelsOf(point)), style);
  }

  fill(points, colour) {
    this.fillPixels(points.map((point) => this.pixelsOf(point)), colour);
  }

  cross([x, y], size, style) {
    for (const slope of [size, -size]) this.strokePixels([[x - size, y - slope], [x + size, y + slope]], style);
  }
}
