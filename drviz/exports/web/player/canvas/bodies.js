// The part of a set that is in view, in view units. Python's facets are only cut to the view.

/** @import {Camera, Detail, Solid, Vec} from "../types.js" */
/** @import {Oval} from "./ovals.js" */
/** @import {View} from "./view.js" */
import { crossings, ovalOf, surfaceOf } from "./ovals.js";
import { circle, clipped, hullOf, sidesOf, sphere, withinBall } from "./polygons.js";
import { apart, cross, dot, mean, minus, norm, plus, times, unit } from "../vectors.js";

/** @typedef {{ring: Vec[], normal: Vec}} Facet */
/**
 * @typedef {object} Body
 * @property {Detail} detail
 * @property {Vec[]} points all of the detail's
 * @property {Facet[]} facets
 * @property {Vec[][]} edges
 * @property {Vec[][]} rims along which it is cut off
 * @property {Vec[]} dots
 * @property {{normal: Vec, offset: number}[]} walls
 * @property {{middle: Vec, radius: number}} ball to which it is cut
 * @property {boolean} open it reaches the ball's surface
 * @property {Oval} [oval]
 */

const [DISC, CAP] = [circle(72), sphere(500)];

/** A set's coarsest mesh that is fine enough, or else the finest that covers the view.
 * @param {Solid} solid @param {Camera} camera */
export function detailFor({ details }, { center, radius }) {
  const span = radius * (details[0].endless ? 1 : 2);
  const covering = details.filter((each, i) => !i || apart(center, each.center) + span <= (each.reach ?? 0));
  return covering.find((each) => each.finest <= radius) ?? covering[covering.length - 1];
}

/** @type {WeakMap<Solid, {key: string, whole: Body, view: View, body: Body}>} */
const bodiesMade = new WeakMap();

/** The part of a set that is in view. Most of it is cached while only the direction of view changes.
 * @param {Solid} solid @param {View} view */
export function bodyOf(solid, view) {
  const [key, known] = [String([view.camera.center, view.camera.radius]), bodiesMade.get(solid)];
  if (known?.view === view) return known.body;
  const detail = detailFor(solid, view.camera);
  const kept = known?.key === key ? known.whole : null;
  const whole = detail.axes ? ovalBody(detail, detail.axes, view) : (kept ?? placed(detail, view));
  const facets = whole.facets.map(({ ring, normal }) => ({ ring: view.framed(ring), normal }));
  const body = { ...whole, facets: facets.filter(({ ring }) => ring.length > 2) };
  bodiesMade.set(solid, { key, whole, view, body });
  return body;
}

/** @param {Detail} detail @param {Vec[]} axes @param {View} view @returns {Body} */
function ovalBody(detail, axes, view) {
  const oval = ovalOf(detail.center, axes, view);
  const { facets, edges } = surfaceOf(oval, view);
  const [points, ball] = [facets.map(({ ring }) => ring[0]), { middle: oval.middle, radius: Infinity }];
  return { detail, oval, points, facets, edges, rims: [], dots: [], walls: [], ball, open: false };
}

/** @param {Detail} detail @param {View} view @returns {Body} */
function placed(detail, view) {
  const points = detail.points.map(view.toView);
  const listed = (/** @type {number[]} */ numbers) => numbers.map((number) => points[number]);
  const whole = detail.facets.map((facet, i) => ({ ring: listed(facet), normal: detail.normals[i] ?? [] }));
  const stride = 1 + Math.floor(whole.length / 200);
  const walls = (detail.rank === 3 ? whole : [])
    .filter((_, i) => i % stride === 0 && norm(whole[i].normal) > 0.5)
    .map(({ ring, normal }) => ({
      normal,
      offset: (detail.curved ? points : ring).reduce((most, point) => Math.max(most, dot(point, normal)), -Infinity),
    }));
  const [edges, rims] = [detail.edges, detail.rims].map((pairs) =>
    withinBall(pairs.map(listed), detail.endless ? 1 : Infinity),
  );
  const facets = detail.endless
    ? whole.map(({ ring, normal }) => ({ ring: withinUnitBall(ring, normal, rims), normal }))
    : whole;
  const inside = detail.rank === 3 && (walls.length ? walls.every(({ offset }) => offset > 0) : detail.open);
  const ball = detail.endless
    ? { middle: [0, 0, 0], radius: 1 }
    : { middle: view.toView(detail.center), radius: detail.cutAt / view.camera.radius };
  const open = detail.endless ? detail.rank === 3 && (rims.length > 0 || inside) : detail.open;
  return { detail, points, facets, edges, rims, dots: listed(detail.dots), walls, ball, open };
}

/** Clips a facet to the unit ball, and adds the new sides to `rims`.
 * @param {Vec[]} ring @param {Vec} normal @param {Vec[][]} rims */
function withinUnitBall(ring, normal, rims) {
  if (ring.every((point) => norm(point) <= 1)) return ring;
  const nearest = ring.reduce((best, point) => (norm(point) < norm(best) ? point : best));
  const [height, middle] = [dot(nearest, normal), mean(ring)];
  if (Math.abs(height) >= 1) return [];
  const right = times(
    unit(cross(normal, Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0])),
    Math.sqrt(1 - height ** 2),
  );
  const up = cross(normal, right);
  const walls = sidesOf(ring).flatMap(([a, b]) => {
    const way = unit(cross(normal, minus(b, a)));
    const out = times(way, dot(way, minus(middle, a)) > 0 ? -1 : 1);
    const offset = dot(out, norm(a) < norm(b) ? a : b);
    return apart(a, b) && offset < 1 ? [{ out, offset }] : [];
  });
  const disc = DISC.map(([x, y]) => plus(plus(times(normal, height), right, x), up, y));
  const cut = walls.reduce((kept, { out, offset }) => clipped(kept, out, offset), disc);
  const real = (/** @type {Vec[]} */ side) =>
    walls.some(({ out, offset }) => side.every((end) => Math.abs(dot(out, end) - offset) < 1e-9));
  rims.push(...sidesOf(cut).filter((side) => !real(side)));
  return cut;
}

/** A body's outline in pixels, including where it meets the sphere that cuts it off.
 * @param {Body} body @param {View} view */
export function silhouetteOf({ facets, open, walls, ball }, view) {
  const cap = open
    ? [...CAP.map((way) => plus(ball.middle, way, ball.radius)), ...view.limb(ball.middle, ball.radius)]
    : [];
  const within = cap.filter((point) => walls.every(({ normal, offset }) => dot(normal, point) <= offset));
  return hullOf([...new Set(facets.flatMap(({ ring }) => ring)), ...within].map(view.flatten));
}

/** @type {(facet: Facet, view: View) => boolean} */
export const facesViewer = ({ ring, normal }, view) => dot(normal, view.towards(ring[0])) > 0;

/** The edges at which a curved surface turns away from the viewer. @param {Body} body @param {View} view */
export function turningEdges({ detail, points }, view) {
  /** @type {Map<number, boolean>} */
  const seen = new Map();
  const found = detail.facets.flatMap((facet, index) => {
    const near = facesViewer({ ring: [points[facet[0]]], normal: detail.normals[index] }, view);
    return facet.flatMap((a, i) => {
      const b = facet[(i + 1) % facet.length];
      const key = Math.min(a, b) * points.length + Math.max(a, b);
      const turns = seen.get(key) === !near;
      seen.set(key, near);
      return turns ? [[points[a], points[b]]] : [];
    });
  });
  return withinBall(found, 1);
}

/** How many of the body's surfaces lie between a point and the viewer.
 * @param {Body} body @param {Vec} point @param {Vec} towards */
export function surfacesBefore({ detail, facets, walls, ball, oval }, point, towards) {
  if (oval) return crossings(oval, point, towards).filter((time) => time > 0.01).length;
  /** @param {number} time */
  const counts = (time) =>
    Number(time > (detail.curved ? 0.03 : 1e-6) && apart(plus(point, towards, time), ball.middle) <= ball.radius);
  if (detail.rank === 2) {
    const { ring, normal } = facets[0];
    const time = dot(minus(ring[0], point), normal) / dot(towards, normal);
    if (!counts(time)) return 0;
    const hit = plus(point, towards, time);
    const turns = ring.map((a, i) => dot(normal, cross(minus(a, hit), minus(ring[(i + 1) % ring.length], hit))));
    return Number(turns.every((turn) => turn >= -1e-12) || turns.every((turn) => turn <= 1e-12));
  }
  let [enters, leaves] = [-1e9, 1e9];
  for (const { normal, offset } of walls) {
    const speed = dot(normal, towards) || 1e-12;
    const time = (offset - dot(normal, point)) / speed;
    if (speed > 0) leaves = Math.min(leaves, time);
    else enters = Math.max(enters, time);
    if (enters > leaves) return 0;
  }
  return counts(enters) + counts(leaves);
}
