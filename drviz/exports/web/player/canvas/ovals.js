// An ellipsoid's facets and rings, made for one view so that it stays round however close the view is.

/** @import {Vec} from "../types.js" */
/** @import {Facet} from "./bodies.js" */
/** @import {View} from "./view.js" */
import { joined } from "./polygons.js";
import { cross, dot, minus, norm, plus, product, range, times, unit } from "../vectors.js";

/** @typedef {{middle: Vec, axes: Vec[], inverse: Vec[]}} Oval middle + t·axes for ‖t‖ ≤ 1, in view units */

const SAG = 0.001; // how far a side may stray from its arc, in view units
const TURN = 2 * Math.PI;

/** @param {Vec} center @param {Vec[]} halfAxes at right angles @param {View} view @returns {Oval} */
export function ovalOf(center, halfAxes, view) {
  const axes = halfAxes.map((axis) => times(axis, 1 / view.camera.radius));
  return { middle: view.toView(center), axes, inverse: axes.map((axis) => times(axis, 1 / dot(axis, axis))) };
}

/** Numbers that rise from `from` to `to`, spaced most finely about `focus`.
 * @param {number} from @param {number} to @param {number} focus @param {number} fine @param {number} coarse */
function graded(from, to, focus, fine, coarse, steady = 0) {
  /** @param {number} span */
  const offsets = (span) => {
    const found = [];
    for (let at = fine / 2, i = 0; at < span; i++) {
      found.push(at);
      at += Math.min(fine * 1.6 ** Math.max(i - steady, 0), coarse);
    }
    return found;
  };
  const below = offsets(focus - from).reverse();
  return [from, ...below.map((each) => focus - each), ...offsets(to - focus).map((each) => focus + each), to];
}

/** An ellipsoid's mesh. Its pole is towards the viewer, so that one of its rings is the outline.
 * @param {Oval} oval @param {View} view @returns {{facets: Facet[], edges: Vec[][]}} */
export function surfaceOf({ middle, axes, inverse }, view) {
  const fine = Math.min(Math.sqrt((8 * SAG) / Math.max(...axes.map(norm))), TURN / 48);
  const focus = product(inverse, times(middle, -1));
  const eye = view.eye && product(inverse, minus(view.eye, middle));
  const pole = unit(eye ?? product(inverse, view.axes[2]));
  const across = cross(pole, focus);
  const up = unit(norm(across) > 1e-6 ? across : cross(pole, Math.abs(pole[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const right = cross(up, pole);
  const around = graded(-Math.PI, Math.PI, 0, fine, TURN / 48, 14);
  /** @param {Vec[]} frame @param {number} tilt */
  const ring = (frame, tilt) => {
    const [a, b, c] = frame.map((t) => axes.reduce((sum, axis, i) => plus(sum, axis, t[i]), [0, 0, 0]));
    const [hub, spoke] = [plus(middle, c, Math.cos(tilt)), Math.sin(tilt)];
    return around.map((turn) => plus(plus(hub, a, spoke * Math.cos(turn)), b, spoke * Math.sin(turn)));
  };

  const limb = eye && norm(eye) > 1 ? Math.acos(1 / norm(eye)) : Math.PI / 2;
  const tilts = graded(0, Math.PI, Math.atan2(norm(across), dot(pole, focus)), 2 * fine, TURN / 28);
  const rings = [...tilts.filter((tilt) => Math.abs(tilt - limb) > fine / 4), limb]
    .sort((a, b) => a - b)
    .map((tilt) => ring([right, up, pole], tilt));
  const facets = rings.slice(1).flatMap((below, i) =>
    range(around.length - 1).map((k) => {
      const quad = [rings[i][k], below[k], below[k + 1], rings[i][k + 1]];
      const normal = unit(cross(minus(quad[2], quad[0]), minus(quad[3], quad[1])));
      return { ring: quad, normal: times(normal, Math.sign(dot(normal, minus(quad[0], middle)))) };
    }),
  );

  const [x, y] = focus[0] || focus[1] ? unit(focus.slice(0, 2)) : [1, 0];
  // prettier-ignore
  const own = [[x, y, 0], [-y, x, 0], [0, 0, 1]];
  return { facets, edges: [1, 2, 3].flatMap((i) => joined(ring(own, (i * Math.PI) / 4))) };
}

/** The two t at which point + t·way crosses the ellipsoid, or none if it misses.
 * @param {Oval} oval @param {Vec} point @param {Vec} way */
export function crossings({ middle, inverse }, point, way) {
  const [from, along] = [product(inverse, minus(point, middle)), product(inverse, way)];
  const nearest = -dot(from, along) / dot(along, along);
  const spare = 1 - norm(plus(from, along, nearest)) ** 2;
  return spare > 0 ? [-1, 1].map((sign) => nearest + (sign * Math.sqrt(spare)) / norm(along)) : [];
}
