// Painting translucent convex bodies in the right order, wherever they cross, as in `depth.py`.

/** @import {Color} from "../types.js" */
/** @import {Body, Facet} from "./bodies.js" */
/** @import {Pen} from "./pen.js" */
/** @import {View} from "./view.js" */
import { facesViewer, surfacesBefore } from "./bodies.js";
import { blend } from "./brush.js";
import { clipped } from "./polygons.js";
import { dot, mean, plus, range, times, unit } from "../vectors.js";

/** @typedef {[side: number, facets: Facet[]]} Patch */

/** @param {Body[]} bodies @param {View} view @returns {Patch[]} */
function backToFront(bodies, view) {
  /** Near and far facets wind opposite ways, and would cancel in one fill.
   * @type {(side: number, facets: Facet[]) => Patch[]} */
  const halves = (side, facets) =>
    [false, true].map((near) => [side, facets.filter((facet) => facesViewer(facet, view) === near)]);
  if (bodies.length === 1) return halves(0, bodies[0].facets);
  const side = Number(bodies[1].facets.length < bodies[0].facets.length);
  if (bodies.length > 2 || bodies[side].facets.length > 100)
    return byLayer(bodies, view).flatMap((patch) => halves(...patch));
  // The walls of one body split the other's facets. What lies in a wall counts as inside.
  let rest = bodies[1 - side].facets;
  /** @type {Patch[][]} */
  const [behind, before] = [[], []];
  for (const wall of bodies[side].facets) {
    const offset = dot(wall.normal, wall.ring[0]) + 1e-9;
    const [inside, outside] = [1, -1].map((sign) =>
      rest
        .map(({ ring, normal }) => ({ ring: clipped(ring, times(wall.normal, sign), sign * offset), normal }))
        .filter(({ ring }) => ring.length > 2),
    );
    rest = inside;
    if (facesViewer(wall, view)) before.unshift(...halves(1 - side, outside));
    else behind.push(...halves(1 - side, outside));
  }
  const [far, near] = halves(side, bodies[side].facets);
  return [...behind, far, ...halves(1 - side, rest), near, ...before];
}

/** Sorts whole facets, back to front, by the number of surfaces in front of their middles.
 * @param {Body[]} bodies @param {View} view */
function byLayer(bodies, view) {
  const layers = range(2 * bodies.length).map(() => bodies.map((_, side) => /** @type {Patch} */ ([side, []])));
  bodies.forEach((body, side) => {
    for (const facet of body.facets) {
      const middle = mean(facet.ring);
      const hidden = bodies.map((other) => (other === body ? 0 : surfacesBefore(other, middle, view.towards(middle))));
      layers[hidden.reduce((sum, each) => sum + each, Number(!facesViewer(facet, view)))][side][1].push(facet);
    }
  });
  return layers.reverse().flat();
}

/** @param {Pen} pen @param {{body: Body, color: Color}[]} sets those that have facets */
export function drawFacets({ view, brush }, sets) {
  if (!sets.length) return;
  const light = unit(plus(plus(times(view.axes[0], 0.35), view.axes[1], 0.8), view.axes[2], 0.5));
  const bodies = sets.map(({ body }) => body);
  for (const [side, facets] of backToFront(bodies, view)) {
    const [{ rank, shaded }, color] = [bodies[side].detail, sets[side].color];
    /** @type {Map<number, Facet[]>} */
    const byShade = new Map();
    for (const facet of facets) {
      const shade = rank === 3 && shaded ? Math.round(24 * Math.abs(dot(facet.normal, light))) / 24 : -1;
      if (!byShade.get(shade)?.push(facet)) byShade.set(shade, [facet]);
    }
    for (const [shade, alike] of byShade) {
      const flat = alike.map(({ ring }) => ring.map(view.flatten));
      if (shade < 0) brush.fill(flat, color, rank === 2 ? 0.27 : 0.16);
      else brush.fill(flat, blend(color, "#000000", 0.2 * (1 - shade)), 0.19 * (1.85 - 1.35 * shade));
    }
  }
}
