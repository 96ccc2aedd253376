// Ties the page together: which line and view are on show, and the commands that all views share.

import { CurvesView } from "./curves_view.js";
import { byId, clamp, element } from "./dom.js";
import { History } from "./history.js";
import { useShortcuts } from "./keys.js";
import { ProfileView } from "./profile_view.js";
import { Runs } from "./runs.js";
import { get, isBusy, queue, showFailure } from "./server.js";
import { ShotsView } from "./shots_view.js";

/** What the views need of the page. */
const page = {
  line: "",
  colours: [],
  go: (index) => queue(() => step(() => index)),
  /** `makeEdit` is called when all earlier work is done, and may give nothing. */
  edit: (makeEdit) => queue(() => history.save(here(), makeEdit() || {})),
};

const views = [new ShotsView(page), new CurvesView(page), new ProfileView(page)];
const [shots, , profile] = views;
let view = shots;
let lines = [];
/** Whether the person has gone on working since asking for the rerun; if so, its end does not take them away. */
let workedSinceRerun = false;

const here = () => ({ line: page.line, view, index: view.index });

/** Loads and shows a place. If it cannot be loaded, the view is left empty rather than showing another's data. */
async function visit(place) {
  const isNewLine = place.line !== page.line;
  if (isNewLine) {
    for (const other of views) {
      other.index = 0;
      other.forget();
    }
  }
  ({ line: page.line, view } = place);
  byId("line").selectedIndex = lines.indexOf(page.line);
  for (const other of views) {
    byId(other.id).hidden = other !== view;
    byId(`show-${other.id}`).ariaCurrent = String(other === view);
  }
  useShortcuts(
    view.shortcuts.length ? { "This view": view.shortcuts, Everywhere: shortcuts } : { Everywhere: shortcuts });
  try {
    if (isNewLine && view !== profile) await profile.loadVerdict();
    await view.load();
  } catch (error) {
    view.forget();
    throw error;
  } finally {
    await step(() => place.index ?? view.index);
  }
}

async function step(indexAfter) {
  workedSinceRerun = true;
  view.index = clamp(indexAfter(view.index), 0, Math.max(view.count - 1, 0));
  await view.show();
}

async function loadSurvey() {
  const survey = await get("survey");
  ({ lines, colours: page.colours } = survey);
  document.title = `${survey.name} · stratawave review`;
  byId("site").textContent = survey.name;
  byId("line").replaceChildren(...lines.map((line) => element("option", {}, line)));
}

const history = new History(async (place) => {
  await visit(place);
  await runs.check();
});

const runs = new Runs(async (succeeded) => {
  for (const other of views) other.forget();
  await loadSurvey();
  const line = lines.includes(page.line) ? page.line : lines[0];
  await visit({ line, view: succeeded && !workedSinceRerun ? profile : view });
  if (view !== profile) await profile.loadVerdict();
});

const open = (other) => queue(() => visit({ line: page.line, view: other }));
const undo = () => queue(() => history.undo());
const redo = () => queue(() => history.redo());
const openLine = (indexAfter) =>
  queue(() => visit({ line: lines[clamp(indexAfter(lines.indexOf(page.line)), 0, lines.length - 1)], view }));
const rerun = () => queue(async () => {
  workedSinceRerun = false;
  await profile.keepForComparison();
  await runs.start(page.line);
});

const shortcuts = [
  {
    keys: ["ArrowLeft", "ArrowRight"],
    label: "← →",
    does: "Previous, next shot or station",
    act: (key) => queue(() => step((index) => index + (key === "ArrowLeft" ? -1 : 1)))
  },
  {
    keys: ["Shift+ArrowLeft", "Shift+ArrowRight"],
    label: "Shift+← →",
    does: "Previous, next line",
    act: (key) => openLine((index) => index + (key.endsWith("Left") ? -1 : 1))
  },
  {
    keys: ["b", "c", "p"],
    label: "B, C, P",
    does: "First breaks, curves, profile",
    act: (key) => open(views["bcp".indexOf(key)])
  },
  { keys: ["Ctrl+z"], label: "Ctrl+Z", does: "Undo", act: undo },
  { keys: ["Ctrl+y", "Ctrl+Shift+z"], label: "Ctrl+Y", does: "Redo", act: redo },
  { keys: ["r"], label: "R", does: "Rerun the line", act: rerun },
  { keys: ["?"], label: "?", does: "Hide or show this list", act: () => byId("keys").toggleAttribute("hidden") },
];

for (const other of views) byId(`show-${other.id}`).onclick = () => open(other);
byId("line").onchange = ({ target: { selectedIndex } }) => openLine(() => selectedIndex);
byId("undo").onclick = undo;
byId("redo").onclick = redo;
byId("rerun").onclick = rerun;
byId("dismiss").onclick = () => showFailure("");
addEventListener("beforeunload", (event) => isBusy() && event.preventDefault());

queue(async () => {
  await loadSurvey();
  await runs.check();
  await visit({ line: lines[0], view: shots });
});
