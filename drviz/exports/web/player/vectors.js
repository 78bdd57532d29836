// Arithmetic on plain arrays.

/** @import {Vec} from "./types.js" */

/** @param {Vec} a @param {Vec} b */
export function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** a + factor·b. Orbiting spends its time here, and mostly in space. @type {(a: Vec, b: Vec, factor?: number) => Vec} */
export const plus = (a, b, factor = 1) =>
  a.length === 3
    ? [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]]
    : a.map((entry, i) => entry + factor * b[i]);
/** @type {(a: Vec, b: Vec) => Vec} */
export const minus = (a, b) => plus(a, b, -1);
/** @type {(a: Vec, factor: number) => Vec} */
export const times = (a, factor) => a.map((entry) => entry * factor);
/** @type {(a: Vec) => number} */
export const norm = (a) => Math.sqrt(dot(a, a));
/** @type {(a: Vec, b: Vec) => number} */
export const apart = (a, b) => norm(minus(a, b));
/** @type {(a: Vec) => Vec} */
export const unit = (a) => times(a, 1 / (norm(a) || 1));
/** @type {(a: Vec, b: Vec, share: number) => Vec} */
export const between = (a, b, share) => plus(a, minus(b, a), share);
/** @type {(rows: Vec[], a: Vec) => Vec} */
export const product = (rows, a) => rows.map((row) => dot(row, a));
/** @type {(a: Vec, b: Vec) => Vec} */
export const cross = (a, b) => a.map((_, i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
/** @type {(points: Vec[]) => Vec} */
export const mean = (points) =>
  times(
    points.reduce((sum, point) => plus(sum, point)),
    1 / points.length,
  );
/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @type {(count: number) => number[]} */
export const range = (count) => Array.from({ length: Math.max(count, 0) }, (_, index) => index);

/** The smallest of 1, 2 or 5 times a power of ten that is at least `least`. @param {number} least */
export function roundStep(least) {
  const power = Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= least * (1 - 1e-9)) ?? least;
}
