// Reciprocal times: the time from A to B equals that from B to A, whatever the ground.

export const hasPick = (trace) => typeof trace.time === "number" && !trace.killed;

/** The usual distance between a shot's geophones, m. */
function spacingOf({ traces }) {
  const gaps = traces.slice(1).map((trace, i) => trace.receiver - traces[i].receiver).sort((a, b) => a - b);
  return gaps[gaps.length >> 1] || 1;
}

/** The straight line through some picks by least squares, at a place. */
function lineThrough(picks, place) {
  const mean = (valueOf) => picks.reduce((sum, pick) => sum + valueOf(pick), 0) / picks.length;
  const [middle, time] = [mean((pick) => pick.receiver), mean((pick) => pick.time)];
  const slope = mean((pick) => (pick.receiver - middle) * pick.time) / mean((pick) => (pick.receiver - middle) ** 2);
  return time + slope * (place - middle);
}

/**
 * A shot's time at a place: a pick there, the line between its two neighbours, or that of the last four picks carried
 * on for up to two spacings, since shots often stand just off the end. Undefined if its picks are too far away.
 */
function timeAt(shot, place) {
  const side = Math.sign(place - shot.source);
  const gapTo = (trace) => Math.abs(trace.receiver - place) / shot.spacing;
  const picks = shot.traces
    .filter((trace) => gapTo(trace) < 6 && hasPick(trace) && side * (trace.receiver - shot.source) > 0)
    .sort((a, b) => gapTo(a) - gapTo(b));
  if (!picks.length || gapTo(picks[0]) > 2.01) return undefined;
  if (gapTo(picks[0]) < 0.1) return picks[0].time;
  const across = picks.find((trace) => (trace.receiver - place) * (picks[0].receiver - place) < 0);
  if (across) return gapTo(across) < 2.01 ? lineThrough([picks[0], across], place) : undefined;
  // Near the source the curve bends too much to be carried on.
  const far = Math.abs(place - shot.source) > 10 * shot.spacing;
  return far && picks.length >= 4 ? lineThrough(picks.slice(0, 4), place) : undefined;
}

/**
 * Gives each shot its `reciprocals`: for every other shot in reach, {place, time} with that shot's time back to this
 * source. If this shot has a time `forth` to that place, the `mismatch` is the second less the first.
 */
export function addReciprocals(shots) {
  for (const shot of shots) shot.spacing = spacingOf(shot);
  for (const shot of shots) {
    shot.reciprocals = [];
    for (const other of shots) {
      if (other.component !== shot.component || Math.abs(other.source - shot.source) < shot.spacing) continue;
      const back = timeAt(other, shot.source);
      if (back === undefined) continue;
      const forth = timeAt(shot, other.source);
      shot.reciprocals.push(
        { place: other.source, time: back, forth, mismatch: forth === undefined ? undefined : forth - back });
    }
  }
}
