// Projection on an intersection of half-spaces ("walls"), by Goldfarb and Idnani's dual method.

/** @import {Vec} from "../types.js" */
import { dot, norm, plus, times } from "../vectors.js";

/** @typedef {{normal: Vec, bound: number}} Wall normal·x ≤ bound, with a normal of length 1 */
/** @typedef {Wall & {push: number, axis: Vec, mix: Vec}} HeldWall
 * An active constraint. `push` is its multiplier, and the axes are orthonormal mixes of the normals. */

/** Splits a normal into a combination of the active normals and a rest at right angles to them.
 * @param {Vec} normal @param {HeldWall[]} held */
function splitAlong(normal, held) {
  const [rest, shares] = [[...normal], held.map(() => 0)];
  for (const { axis, mix } of [...held, ...held]) {
    // The second pass removes the round-off of the first.
    const along = dot(axis, rest);
    axis.forEach((entry, i) => (rest[i] -= along * entry));
    mix.forEach((entry, i) => (shares[i] += along * entry));
  }
  return { rest, shares, height: norm(rest) };
}

/** @param {HeldWall[]} held @param {Wall} wall @param {number} push */
function holdWall(held, { normal, bound }, push, { rest, shares, height } = splitAlong(normal, held)) {
  held.push({ normal, bound, push, axis: times(rest, 1 / height), mix: times([...shares, -1], -1 / height) });
}

/** @param {Vec} w @param {(x: Vec) => Wall | undefined} broken a wall that x is clearly beyond, if any */
export function nearestBehind(w, broken) {
  /** @type {HeldWall[]} */
  const held = [];
  let x = w;
  for (let turn = 0, wall; turn < 1000 + 50 * w.length && (wall = broken(x)); turn++) {
    for (let push = 0; ;) {
      const split = splitAlong(wall.normal, held);
      const whole = split.height > 1e-14 ? (dot(wall.normal, x) - wall.bound) / split.height ** 2 : Infinity;
      const limits = split.shares.map((share, i) => (share > 0 ? held[i].push / share : Infinity));
      const amount = Math.min(whole, ...limits);
      if (amount === Infinity) return x; // the set has a point, so only round-off is left
      if (whole < Infinity) x = plus(x, split.rest, -amount);
      held.forEach((each, i) => (each.push = Math.max(each.push - amount * split.shares[i], 0)));
      push += amount;
      if (amount === whole) {
        holdWall(held, wall, push, split);
        break;
      }
      for (const kept of held.splice(limits.indexOf(amount)).slice(1)) holdWall(held, kept, kept.push);
    }
  }
  return x;
}
