// The manual rows that each change to a dispersion curve stands for. `picks` are all those of the curve on show.

const sameFrequency = (a, b) => Math.abs(a.frequency / b.frequency - 1) < 0.005;

const isPassive = (pick) => pick.source === "passive";

export const samePoint = (a, b) => a.mode === b.mode && isPassive(a) === isPassive(b) && sameFrequency(a, b);

const rowOf = ({ station, wave, mode, frequency, velocity, error, source }) =>
  ({ station, wave, mode, frequency, velocity, error, source });

const rejectionOf = (pick) => ({ ...rowOf(pick), velocity: null, error: 0 });

const edit = (remove, add) => ({ table: "dispersion", remove: remove.map(rowOf), add: add.map(rowOf) });

export const placing = (chosen) => edit([], chosen);

/** A pick that a person added just goes. Any other leaves a rejection, or a rerun would bring it back. */
export function rejecting(chosen, automatic) {
  const live = chosen.filter((pick) => !pick.rejected);
  const isAdded = (pick) => pick.origin === "manual" && !automatic.some((other) => samePoint(other, pick));
  return edit(live.filter(isAdded), live.filter((pick) => !isAdded(pick)).map(rejectionOf));
}

/** The pick of the old mode is rejected too, so that it stays away when the new one is moved off its ridge. */
export function renumbering(chosen, mode, automatic) {
  const live = chosen.filter((pick) => !pick.rejected);
  const { remove, add } = rejecting(live.filter((pick) => pick.mode !== mode), automatic);
  return edit(remove, [...live.map((pick) => ({ ...pick, mode })), ...add]);
}

export function releasing(chosen, picks) {
  const leftByRenumbering = (pick) =>
    pick.rejected && chosen.some((other) => !other.rejected && other.origin === "manual" && sameFrequency(other, pick));
  return edit(
    picks.filter((pick) => pick.origin === "manual" && (chosen.includes(pick) || leftByRenumbering(pick))), []);
}
