// Painting what Python's pen drew: sets with their names, and the layers' strokes and points.

/** @import {Mark, Stroke, Title, Vec} from "../types.js" */
/** @import {Body} from "./bodies.js" */
/** @import {Pen} from "./pen.js" */
import { bodyOf, silhouetteOf, turningEdges } from "./bodies.js";
import { aside, chained, depthIn, joined, sidesOf, withinBox } from "./polygons.js";
import { apart, between, clamp, dot, minus, norm, plus, range, unit } from "../vectors.js";
import { plainText } from "../words.js";

/** @typedef {{ring: Vec[], depth: (pixel: Vec) => number}} Area the part of the canvas that a body covers */

/** @type {WeakMap<Pen, Map<Body, Area>>} */
const areasFound = new WeakMap();

/** @param {Pen} pen @param {Body} body */
export function areaOf(pen, body) {
  const areas = areasFound.get(pen) ?? new Map();
  if (!areas.has(body)) {
    const ring = withinBox(silhouetteOf(body, pen.view), [-9, -9], [pen.view.width + 9, pen.view.height + 9]);
    areasFound.set(pen, areas.set(body, { ring, depth: depthIn(ring) }));
  }
  return /** @type {Area} */ (areas.get(body));
}

/** @param {Pen} pen @param {Mark} mark */
export function drawMark(pen, mark) {
  const { view, brush } = pen;
  switch (mark.kind) {
    case "paths": {
      const segments = mark.paths.flatMap((path) => joined(path.map(view.toView)));
      if (mark.width > 2 && segments.length < 9) pen.placer.avoid(view.flattened(segments), 50);
      return pen.strokes(segments, mark);
    }
    case "dots":
      return pen.dots(mark.points, mark.color, mark.radius, mark.alpha);
    case "mark":
      pen.reserve([mark.at], mark.radius);
      return pen.mark(mark.at, mark.color, mark.radius, mark.hollow);
    case "heads":
      return pen.heads(mark.pairs, mark.color, mark.size, mark.alpha);
    case "name": {
      const pixel = view.toScreen(mark.at);
      // A ray's name has no leader, and would stand where the ray is no longer drawn.
      if (view.solid && !mark.leader && pen.veils.some(({ open }) => open) && norm(view.toView(mark.at)) > 1) return;
      return pen.name(pixel, mark.text, mark.color, {
        ...mark,
        away: mark.away && minus(pixel, view.toScreen(mark.away)),
      });
    }
    case "outline":
      return drawOutline(pen, bodyOf(mark.solid, view), mark);
    case "title":
      return drawTitle(pen, bodyOf(mark.solid, view), mark);
  }
  const { ring, depth } = areaOf(pen, bodyOf(mark.solid, view));
  if (mark.kind === "region") {
    brush.fill([ring], mark.color, mark.alpha);
    pen.tints.push({ depth, color: mark.color, alpha: mark.alpha });
  } else if (mark.kind === "hatch") {
    const lines = range((view.width + view.height) / 14).map((i) => [
      [14 * i, 0],
      [0, 14 * i],
    ]);
    brush.inside(ring, () => brush.lines(lines, { color: mark.color, width: 0.6, alpha: 0.55 }));
  } else {
    const places = placesAround(ring, 25).filter((place) => depth(place) > 0);
    const place = pen.placer.among(places, pen.halfSize(mark.text, 13), (at) => Math.max(40 - depth(at), 0));
    if (place) pen.label(place, mark.text, mark.color, 13);
  }
}

/** Draws a body's edges in full, and dashes the rims where it is cut off.
 * @param {Pen} pen @param {Body} body @param {Stroke} stroke */
function drawOutline(pen, body, stroke) {
  const [{ view, brush }, { detail, edges, facets }, { width, alpha = 1 }] = [pen, body, stroke];
  if (edges.length <= 40) pen.placer.avoid(view.flattened(edges), 10 * width);
  if (detail.rank === 3 && detail.curved) {
    pen.strokes(edges, { ...stroke, width: 0.8, alpha: 0.4 * alpha, dashed: false });
    if (detail.endless) pen.strokes(turningEdges(body, view), stroke);
    else brush.lines(chained(sidesOf(areaOf(pen, body).ring)), stroke);
  } else if (detail.rank === 2 && edges.length > 30) brush.lines(chained(view.flattened(edges)), stroke);
  else if (edges.length > 300) pen.strokes(edges, { ...stroke, width: 0.6, alpha: 0.5 * alpha });
  else pen.strokes(edges, { ...stroke, width: width * (detail.rank === 1 ? 1.5 : 1) });
  const sheet = view.solid && detail.rank === 2 && facets[0];
  const edgeOn = sheet && Math.abs(dot(sheet.normal, view.towards(sheet.ring[0]))) < 0.02;
  const rim = edgeOn ? stroke : { ...stroke, width: 1, alpha: 0.55 * alpha, dashed: true };
  brush.lines(chained(view.flattened(body.rims), 2), rim);
  for (const pixel of body.dots.map(view.flatten).filter((pixel) => view.shows(pixel))) {
    brush.dots([pixel], stroke.color, 2.5 + 1.6 * width, alpha);
    pen.placer.reserve(pixel, [1.5 + 1.6 * width, 1.5 + 1.6 * width]);
  }
}

/** Places for a label, every 20 pixels or so along segments and moved to their left.
 * @param {Vec[][]} segments @param {number} offset */
function placesAlong(segments, offset) {
  let travelled = 0;
  return segments.flatMap(([a, b]) => {
    const [before, span] = [travelled, apart(a, b)];
    travelled += span;
    return range(Math.floor(travelled / 20) - Math.floor(before / 20)).map((i) => {
      const share = (20 * (Math.floor(before / 20) + i + 1) - before) / span;
      return plus(between(a, b, share), aside(unit(minus(b, a))), offset);
    });
  });
}

/** @type {(ring: Vec[], inwards: number) => Vec[]} */
const placesAround = (ring, inwards) => placesAlong(sidesOf(ring), inwards);

/** Places a set's name, if possible on that set alone and clear of the run.
 * @param {Pen} pen @param {Body} body @param {Title} title */
function drawTitle(pen, body, { text, color, size, heading, owned, nudge, pointed }) {
  const { view, placer } = pen;
  const [key, own, lines] = [`title ${plainText(text)}`, areaOf(pen, body), view.flattened(body.edges)];
  const half = pen.halfSize(text, size);
  const room = Math.max(...half) + 2;
  const dot0 = body.dots.map(view.flatten).find((pixel) => view.shows(pixel));
  if (dot0) return pen.name(plus(dot0, nudge), text, color, { size: Math.min(size, 17), away: heading });
  const onCanvas = (/** @type {Vec[]} */ places) => places.filter((place) => view.shows(place, 14));
  const beside = (/** @type {Vec[][]} */ sides) => [-1, 1].flatMap((sign) => placesAlong(sides, sign * (room + 3)));
  const offers = own.ring.length
    ? [placesAround(own.ring, room + 24), placesAround(own.ring, room + 4)]
        .map((places) => places.filter((place) => own.depth(place) >= room))
        .concat([placesAround(own.ring, -room - 3)])
    : [body.detail.rank === 2 && !body.detail.reach ? placesAlong(lines, 0) : beside(lines)];
  const others = body.detail.rank === 1 && !owned ? [] : [...(areasFound.get(pen)?.values() ?? [])];
  const held = placer.memory.get(key);
  for (const places of offers.map(onCanvas)) {
    const leads = places.map((place) => dot(place, heading));
    const [least, most] = [Math.min(...leads), Math.max(...leads)];
    /** @param {Vec} place */
    const cost = (place) =>
      (16 * (most - dot(place, heading))) / (most - least || 1) +
      60 * Math.max(1 - pen.busy.reduce((near, pixel) => Math.min(near, apart(place, pixel)), Infinity) / 110, 0) +
      others.reduce((sum, area) => sum + (area === own ? 0 : 70 * clamp(area.depth(place) / room + 1, 0, 1)), 0) -
      (place === held ? 40 : 0) +
      (view.shows(place, 30) ? 0 : 50);
    const stays = held && places.some((place) => apart(place, held) < 12);
    const place = placer.among(stays ? [...places, held] : places, half, cost);
    if (!place) continue;
    placer.memory.set(key, place);
    pen.busy.push(place);
    return pen.label(plus(place, nudge), text, color, size);
  }
  const corner = body.points.reduce((best, point) => (norm(point) < norm(best) ? point : best), body.points[0]);
  if (pointed && corner && !offers.some((places) => onCanvas(places).length)) {
    pen.pointBeyond(view.flatten(corner), text, color);
  }
}
