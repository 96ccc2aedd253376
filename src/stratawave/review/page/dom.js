// Builds elements. Strings only ever become text nodes, so no name from a file can turn into markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A name in any script, kept from reordering the words around it. */
export const name = (text) => element("bdi", {}, text);

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits)));

export const metres = (value) => `${Number(value.toFixed(2))} m`;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The item for which `distance` is least; undefined if none is under `within`. */
export function nearest(items, distance, within = Infinity) {
  let best;
  for (const item of items) {
    const gap = Math.abs(distance(item));
    if (gap < within) [best, within] = [item, gap];
  }
  return best;
}

/** Fills a list with entries {title, note, value, doubtful}, of which one is the present one. */
export function fillList(list, entries, present, choose) {
  list.replaceChildren(...entries.map((entry, index) =>
    element("button", { ariaCurrent: String(index === present), onclick: () => choose(index) },
      element("span", {}, entry.title, element("small", {}, ...(entry.note ?? []))),
      element("span", { className: entry.doubtful ? "doubtful" : "" }, entry.value))));
  list.children[present]?.scrollIntoView({ block: "nearest" });
}
