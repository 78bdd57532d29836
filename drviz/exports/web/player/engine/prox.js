// The prox of a term, from what `Term.formula` gives. Each form follows the Python class that writes it.

/** @import {Vec} from "../types.js" */
/** @import {Wall} from "./walls.js" */
import { apart, between, clamp, dot, mean, minus, norm, plus, product, range, times, unit } from "../vectors.js";
import { nearestBehind } from "./walls.js";

/** @typedef {{form: "ball", center: Vec, radius: number}} Ball */
/** @typedef {{form: "ellipsoid", center: Vec, radii: Vec, frame: Vec[]}} Ellipsoid */
/** @typedef {{form: "cone", apex: Vec, axis: Vec, frame: Vec[], angle: number}} Cone */
/** @typedef {{form: "shell", center: Vec, radii: Vec, frame: Vec[], spare: Vec, preferred: Vec}} Shell */
/**
 * @typedef {object} Walls The points of an affine set that have Ax ≤ b and lie in all the solids.
 * @property {"walls"} form
 * @property {Vec} origin
 * @property {Vec[]} axes orthonormal
 * @property {boolean} along the axes run along the affine set, and otherwise across it
 * @property {Vec[]} A
 * @property {Vec} b
 * @property {(Ball | Ellipsoid | Cone)[]} solids
 * @property {number} size
 */
/**
 * @typedef {Ball | Ellipsoid | Cone | Shell | Walls
 *   | {form: "pieces", pieces: {M: Vec[], q: Vec, C: Vec[], d: Vec}[]}
 *   | {form: "box", lower: Vec, upper: Vec}
 *   | {form: "huber", center: Vec, slope: number, delta: number}
 *   | {form: "l1Ball", center: Vec, radius: number}
 *   | {form: "norm", center: Vec, slopes: Formula}
 *   | {form: "points", points: Vec[]}
 *   | {form: "union", parts: Formula[]}
 *   | {form: "inBall", center: Vec, radius: number, inner: Formula}
 *   | {form: "conjugate", inner: Formula, side: number}
 *   | {form: "moved", inner: Formula, matrix: Vec[], inverse: Vec[], shift: Vec}
 *   | {form: "repeated", inner: Formula, count: number}} Formula
 */

const ALIGNED = 1e-15;
const TINY = 1e-300;

/** @type {(values: Vec) => number} */
export const largest = (values) => values.reduce((most, value) => (value > most ? value : most), -Infinity);

/** Σ weightsᵢ·rowsᵢ, added from the last, so that w + (y − x) loses no digits.
 * @param {Vec} weights @param {Vec[]} rows */
export function mixOf(weights, rows, width = rows[0].length) {
  const sum = new Array(width).fill(0);
  for (let i = weights.length - 1; i >= 0; i--) {
    if (weights[i]) for (let j = 0; j < width; j++) sum[j] += weights[i] * rows[i][j];
  }
  return /** @type {Vec} */ (sum);
}

/** @param {Formula} term @param {Vec} w @returns {Vec} */
export function proxOf(term, w) {
  switch (term.form) {
    case "pieces": {
      // Round-off may leave a point between thin pieces, so it takes the one that it is least beyond.
      const depths = term.pieces.map(({ C, d }) => -largest(minus(product(C, w), d)));
      const { M, q } = term.pieces[depths.indexOf(largest(depths))];
      return plus(product(M, w), q);
    }
    case "walls":
      return ontoWalls(term, w);
    case "box":
      return w.map((entry, i) => clamp(entry, term.lower[i], term.upper[i]));
    case "huber":
      return w.map((entry, i) => {
        const [away, reach] = [entry - term.center[i], term.delta + term.slope];
        if (Math.abs(away) > reach) return entry - term.slope * Math.sign(away);
        return term.center[i] + (term.delta / reach) * away;
      });
    case "l1Ball":
      return ontoL1Ball(term, w);
    case "norm": {
      const away = minus(w, term.center);
      return plus(term.center, minus(away, proxOf(term.slopes, away)));
    }
    case "ball":
    case "ellipsoid":
    case "cone":
      return footOn(term, w)?.foot ?? w;
    case "shell":
      return ontoShell(term, w);
    case "points":
      return firstNearest(term.points, w);
    case "union": {
      const offers = term.parts.map((part) => proxOf(part, w));
      return firstNearest(offers, w);
    }
    case "inBall":
      return ontoPartInBall(term, w);
    case "conjugate":
      return plus(w, proxOf(term.inner, times(w, term.side)), -term.side);
    case "moved":
      return plus(product(term.matrix, proxOf(term.inner, product(term.inverse, minus(w, term.shift)))), term.shift);
    case "repeated": {
      const one = proxOf(term.inner, mean(rowsIn(w, w.length / term.count)));
      return range(term.count).flatMap(() => one);
    }
  }
}

/** @type {(flat: Vec, width: number) => Vec[]} */
const rowsIn = (flat, width) => range(flat.length / width).map((i) => flat.slice(i * width, (i + 1) * width));

/** The projection on the ball of the ℓ₁ norm. @param {{center: Vec, radius: number}} ball @param {Vec} w */
function ontoL1Ball({ center, radius }, w) {
  const away = minus(w, center);
  const sizes = away.map(Math.abs);
  if (sizes.reduce((sum, size) => sum + size, 0) <= radius) return w;
  const most = largest(sizes);
  const below = sizes.map((size) => most - size);
  let [total, share] = [radius, Infinity];
  for (const [i, gap] of [...below].sort((a, b) => a - b).entries()) {
    total += gap;
    share = Math.min(share, total / (i + 1));
  }
  return away.map((entry, i) => center[i] + Math.sign(entry) * Math.max(share - below[i], 0));
}

/** The first of the points nearest to w. Round-off does not break a tie. @param {Vec[]} offers @param {Vec} w */
function firstNearest(offers, w) {
  const distances = offers.map((offer) => apart(offer, w));
  const least = -largest(times(distances, -1));
  const enough = least + 2 * ALIGNED * (least + norm(w));
  return offers.find((_, i) => distances[i] <= enough) ?? offers[0];
}

/** The least μ ≥ `mu` with ‖a/(d + μ)‖ ≤ 1. Newton's method climbs to it. @param {Vec} a @param {Vec} d */
function multiplierFor(a, d, mu = 0) {
  mu = Math.max(mu, largest(a.map((entry, i) => Math.abs(entry) - d[i])));
  for (let turn = 0; turn < 200; turn++) {
    const t = a.map((entry, i) => entry / (d[i] + mu));
    const over = norm(t) - 1;
    if (!(over > 4 * Number.EPSILON)) break;
    mu += (over * dot(t, t)) / t.reduce((slope, entry, i) => slope + entry ** 2 / (d[i] + mu), 0);
  }
  return mu;
}

/** The projection of w on a solid and the outward normal there, or null if w is inside.
 * @param {Walls["solids"][0]} solid @param {Vec} w */
function footOn(solid, w) {
  if (solid.form === "cone") {
    const [away, cos, sin] = [minus(w, solid.apex), Math.cos(solid.angle), Math.sin(solid.angle)];
    const across = product(solid.frame, away);
    const sides = [solid.axis, norm(across) ? mixOf(unit(across), solid.frame) : solid.frame[0]];
    const [ray, normal] = [mixOf([cos, sin], sides), mixOf([-sin, cos], sides)];
    if (cos * norm(across) <= sin * dot(away, solid.axis)) return null;
    return { foot: plus(solid.apex, ray, Math.max(dot(away, ray), 0)), normal };
  }
  const away = minus(w, solid.center);
  if (solid.form === "ball") {
    const far = norm(away);
    return far > solid.radius ? { foot: plus(solid.center, away, solid.radius / far), normal: unit(away) } : null;
  }
  const [y, squares] = [product(solid.frame, away), solid.radii.map((radius) => radius ** 2)];
  const mu = multiplierFor(eachTimes(y, solid.radii), squares);
  if (!mu) return null;
  const slopes = y.map((entry, i) => entry / (squares[i] + mu));
  const foot = plus(solid.center, mixOf(eachTimes(slopes, squares), solid.frame));
  return { foot, normal: unit(mixOf(slopes, solid.frame)) };
}

/** @type {(a: Vec, b: Vec) => Vec} */
const eachTimes = (a, b) => a.map((entry, i) => entry * b[i]);

/** @param {Shell} shell @param {Vec} w */
function ontoShell({ center, radii, frame, spare, preferred }, w) {
  const y = product(frame, minus(w, center));
  const noise = ALIGNED * (largest(w.map(Math.abs)) + norm(center));
  const tied = y.every((entry, i) => spare[i] || Math.abs(entry) <= noise);
  const a = y.map((entry, i) => (tied && !spare[i] ? 0 : entry * (radii[i] / radii[0] / radii[0])));
  const mu = multiplierFor(a, spare, TINY);
  let t = a.map((entry, i) => entry / (spare[i] + mu));
  if (mu <= TINY) t = plus(t, preferred, Math.sqrt(Math.max(1 - dot(t, t), 0)));
  return plus(center, mixOf(eachTimes(unit(t), radii), frame));
}

/** Projects w on the part of a set in a ball, by bisection on the points between w and the centre.
 * @param {{center: Vec, radius: number, inner: Formula}} part @param {Vec} w */
function ontoPartInBall({ center, radius, inner }, w) {
  let found = proxOf(inner, w);
  if (apart(found, center) <= radius) return found;
  found = proxOf(inner, center);
  for (let inside = 0, stride = 0.5; stride > 1e-17; stride /= 2) {
    const tried = proxOf(inner, between(center, w, inside + stride));
    if (apart(tried, center) <= radius) [found, inside] = [tried, inside + stride];
  }
  return found;
}

/** Projects w on an intersection of half-spaces and solids. A solid that the answer leaves adds a tangent plane.
 * @param {Walls} set @param {Vec} w */
function ontoWalls({ origin, axes, along, A, b, solids, size }, w) {
  /** @param {Vec} v */
  const flat = (v) => {
    const part = mixOf(product(axes, v), axes, v.length);
    return along ? part : minus(v, part);
  };
  const start = plus(flat(w), origin);
  if (!b.length && !solids.length) return start;
  const [normals, bounds, slack] = [[...A], [...b], 8 * Number.EPSILON * (size + norm(w))];
  /** @type {(x: Vec) => Wall | undefined} */
  const worst = (x) => {
    const excess = normals.map((normal, i) => dot(normal, x) - bounds[i]);
    const row = excess.indexOf(largest(excess));
    const clearly = excess[row] > slack + 8 * Number.EPSILON * norm(x);
    return clearly ? { normal: normals[row], bound: bounds[row] } : undefined;
  };
  /** @type {(x: Vec) => Wall | undefined} */
  const tangent = (x) => {
    for (const solid of solids) {
      const touch = footOn(solid, x);
      const within = touch ? flat(touch.normal) : [];
      if (!touch || !norm(within) || dot(touch.normal, minus(x, touch.foot)) <= slack) continue;
      normals.push(unit(within));
      bounds.push(dot(touch.normal, minus(touch.foot, origin)) / norm(within));
    }
    return worst(x);
  };
  const x = nearestBehind(start, (at) => worst(at) ?? (solids.length ? tangent(at) : undefined));
  return !size && norm(x) <= 2 * slack ? times(origin, 0) : plus(flat(x), origin);
}
