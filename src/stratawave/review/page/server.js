// Requests to the program, and the one queue in which the page's work is done.

import { byId } from "./dom.js";

async function request(path, query, options) {
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, options).catch(() => {
    throw new Error("The program does not answer. Start `stratawave review` again, and open its new address.");
  });
  if (!response.ok) throw new Error(await response.text() || `The request was refused (${response.status}).`);
  return response;
}

export const get = async (path, query) => (await request(path, query)).json();

export const getFloats = async (path, query) => new Float32Array(await (await request(path, query)).arrayBuffer());

export const getPicture = async (path, query) => createImageBitmap(await (await request(path, query)).blob());

export async function post(path, query, body = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return (await request(path, query, options)).json();
}

export function showFailure(message) {
  byId("failure-text").textContent = message;
  byId("failure").hidden = !message;
}

let last = Promise.resolve();
let unfinished = 0;

/** Runs `work` after all that was queued before, so that quick keys act on the outcome of the keys before them. */
export function queue(work) {
  unfinished += 1;
  document.body.ariaBusy = "true";
  last = last.then(work).catch((error) => showFailure(error.message)).finally(() => {
    unfinished -= 1;
    document.body.ariaBusy = String(unfinished > 0);
  });
  return last;
}

export const isBusy = () => unfinished > 0;
