// Saves edits, and undoes and redoes them. The program answers each edit with the edit that undoes it.

import { byId } from "./dom.js";
import { post } from "./server.js";

export class History {
  #done = [];
  #undone = [];

  /** `revisit` shows a place {line, view, index} as it is after a change. */
  constructor(revisit) {
    this.revisit = revisit;
  }

  async save(place, edit) {
    if (!edit.add?.length && !edit.remove?.length) return;
    await this.#send({ place, edit }, this.#done, () => this.#undone.splice(0));
  }

  undo() {
    return this.#move(this.#done, this.#undone);
  }

  redo() {
    return this.#move(this.#undone, this.#done);
  }

  async #move(from, to) {
    if (from.length) await this.#send(from.at(-1), to, () => from.pop());
  }

  async #send({ place, edit }, stack, whenSaved) {
    const inverse = await post("edit", { line: place.line }, edit).catch((error) => {
      byId("saving").textContent = "The last edit was not saved";
      throw new Error(`The edit was not saved. ${error.message}`);
    });
    whenSaved();
    stack.push({ place, edit: inverse });
    byId("undo").disabled = !this.#done.length;
    byId("redo").disabled = !this.#undone.length;
    await this.revisit(place);
  }
}
