// Asks for reruns, and shows their progress and whether all edits are on the disk.

import { byId, counted, element, name } from "./dom.js";
import { get, post, queue, showFailure } from "./server.js";

export class Runs {
  #finished = null;
  #started = 0;
  #timer = 0;
  #bar = element("progress", {});

  /** `whenFinished` is told whether the rerun went without an error. */
  constructor(whenFinished) {
    this.whenFinished = whenFinished;
  }

  async start(line) {
    showFailure("");
    this.#started = Date.now();
    await this.#show(await post("rerun", { line }));
  }

  async check() {
    await this.#show(await get("status"));
  }

  async #show(status) {
    clearTimeout(this.#timer);
    if (status.running || status.waiting) this.#timer = setTimeout(() => queue(() => this.check()), 400);
    byId("saving").textContent = status.waiting
      ? `${counted(status.waiting, "edit")} will be saved when the run ends`
      : "All edits are saved";
    if (status.failure) showFailure(`${counted(status.waiting, "edit")} cannot be saved yet. ${status.failure}`);
    this.#showProgress(status);

    const before = this.#finished;
    this.#finished = status.finished;
    if (before === status.finished) return;
    if (status.errors.length) showFailure(status.errors.join("\n"));
    if (before !== null) await this.whenFinished(!status.errors.length);
  }

  #showProgress({ running, finished, steps, errors }) {
    const footer = byId("progress");
    footer.title = steps.join("\n");
    footer.dataset.finished = finished;
    if (running) {
      this.#started ||= Date.now();
      const seconds = Math.round((Date.now() - this.#started) / 1000);
      footer.replaceChildren(this.#bar, `${seconds} s · `, name(steps.at(-1) ?? "starting"));
    } else if (finished) {
      footer.textContent = errors.length ? "The rerun failed." : "The rerun is finished.";
    }
  }
}
