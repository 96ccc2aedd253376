// The mouse on a plot. The wheel zooms and the right or middle button pans; the left button is the view's.

/** Zooms about a pixel; a factor under 1 zooms in. */
export function zoom(axis, about, factor) {
  axis.move((pixel) => about + (pixel - about) * factor);
}

/** `view` has press(event), drag(), release() and hover(), which read plot.pointer. */
export function watchPointer(plot, view) {
  const { canvas } = plot;
  let held = null;
  const inside = ({ x, y }) =>
    x >= plot.x.pixels[0] && x <= plot.x.pixels[1] && y >= plot.y.pixels[0] && y <= plot.y.pixels[1];
  const follow = (event) => {
    const box = canvas.getBoundingClientRect();
    const place = { x: event.clientX - box.left, y: event.clientY - box.top };
    plot.pointer = held !== null || inside(place) ? place : null;
    plot.drawSoon();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointerdown = (event) => {
    follow(event);
    if (!plot.pointer) return;
    held = event.button;
    canvas.setPointerCapture(event.pointerId);
    if (held === 0) view.press(event);
  };
  canvas.onpointermove = (event) => {
    const before = plot.pointer;
    follow(event);
    if (held === 0) {
      view.drag();
    } else if (held !== null) {
      plot.x.move((pixel) => pixel + before.x - plot.pointer.x);
      plot.y.move((pixel) => pixel + before.y - plot.pointer.y);
    }
    view.hover();
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (held === 0) view.release();
    held = null;
    follow(event);
  };
  canvas.onpointerleave = () => {
    if (held === null) plot.pointer = null;
    view.hover();
    plot.drawSoon();
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    follow(event);
    if (!plot.pointer) return;
    const turn = (event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1);
    const factor = Math.exp(Math.max(-0.4, Math.min(0.4, turn / 500)));
    for (const name of view.wheelAxes(event)) zoom(plot[name], plot.pointer[name], factor);
  }, { passive: false });
}
