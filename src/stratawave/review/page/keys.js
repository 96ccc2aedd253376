// Keyboard shortcuts, and the list of them beside the plot.
//
// A shortcut is {keys, label, does, act}. `act` is called at once with the key, so that it sees where the pointer is.
// One with no keys describes the mouse. One with a single key can also be clicked in the list.

import { byId, element } from "./dom.js";
import { isBusy } from "./server.js";

let active = [];

function entry({ keys, label, does, act, needsPointer }) {
  const cells = [element("kbd", {}, label), element("span", {}, does)];
  if (keys?.length !== 1 || needsPointer) return element("div", {}, ...cells);
  return element("button", { onclick: () => act(keys[0]) }, ...cells);
}

/** Takes the shortcuts by the heading of their group. */
export function useShortcuts(groups) {
  active = Object.values(groups).flat();
  byId("keys").replaceChildren(
    ...Object.entries(groups).flatMap(([title, group]) => [element("h3", {}, title), ...group.map(entry)]));
}

function keyOf(event) {
  // On a Persian or other non-Latin layout, a key still acts by its place.
  const latin = /^[^\x00-\x7f]$/.test(event.key) && /^(?:Key|Digit)(.)$/.exec(event.code)?.[1];
  const key = latin || event.key;
  const control = event.ctrlKey || event.metaKey ? "Ctrl+" : "";
  const shift = event.shiftKey && /^([a-z]|Arrow.*)$/i.test(key) ? "Shift+" : "";
  return control + shift + (key.length === 1 ? key.toLowerCase() : key);
}

document.addEventListener("keydown", (event) => {
  if (event.altKey) return;
  if (event.target.matches("select, input[type=number]")) {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  const key = keyOf(event);
  const shortcut = active.find(({ keys }) => keys?.includes(key));
  if (!shortcut) return;
  event.preventDefault();
  // A key that is held down must not run ahead of the program.
  if (!event.repeat || !isBusy()) shortcut.act(key);
});

// A control that has done its job gives the keys back to the plot.
document.addEventListener("change", (event) => event.target.blur());
