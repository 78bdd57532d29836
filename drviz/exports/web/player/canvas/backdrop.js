// The part of the canvas that stands still while a run plays: grid, map, sets and W̄.

/** @import {Plate, Stage, Vec} from "../types.js" */
/** @import {Body} from "./bodies.js" */
/** @import {Pen} from "./pen.js" */
import { bodyOf } from "./bodies.js";
import { drawFacets } from "./depth.js";
import { drawGrid, nameGrid } from "./grid.js";
import { drawMap, reserveMapLegend } from "./map.js";
import { areaOf, drawMark } from "./marks.js";
import { circle, hullOf, joined, withinBall } from "./polygons.js";
import { apart, between, dot, mean, plus, range } from "../vectors.js";

/** Draws the still layers. The pen keeps the sets' labels, to be painted later over what moves.
 * @param {Pen} pen @param {Stage} stage @param {Plate} plate @param {boolean} following */
export function drawBackdrop(pen, stage, plate, following) {
  const [{ view, brush, theme }, { map, lens, axisNames, layers }] = [pen, stage.variant];
  const sets = plate.sets.map(({ solid, color }) => ({ body: bodyOf(solid, view), color }));
  const solids = view.solid ? sets.filter(({ body }) => body.facets.length) : [];
  const gridded = layers.includes("grid") && (!map || (view.solid && !map.apex));
  const count = Math.min(lens.length, lens[0].length);
  pen.veils = solids.map(({ body }) => body);
  brush.box([0, 0], [view.width, view.height], theme.paper);
  if (gridded) drawGrid(pen, count);
  if (map) drawMap(pen, map, plate.traces);
  if (map) pen.tints.push({ depth: () => 1, color: theme.paper, alpha: 1 });
  const paintLegend = map && reserveMapLegend(pen, map);
  for (const { body, color } of sets) {
    const { ring, depth } = areaOf(pen, body);
    if (!view.solid || map) continue;
    if (body.open) brush.fill([ring], color, 0.055);
    pen.tints.push({ depth, color, alpha: body.detail.rank === 3 && body.detail.shaded ? 0.42 : 0.28 });
  }
  if (view.solid && !map) {
    if (gridded)
      drawFloorShade(
        pen,
        sets.map(({ body }) => body),
      );
    drawFacets(pen, solids);
    for (const { body } of solids)
      if (body.detail.curved && !body.detail.shaded) drawHighlight(pen, areaOf(pen, body).ring);
  }
  keepLabelsOffRun(pen, stage, following);
  for (const mark of plate.marks) drawMark(pen, mark);
  if (gridded) nameGrid(pen, count, axisNames);
  paintLegend?.();
}

/** Tells the pen where the run goes, so that the sets' labels keep away from it.
 * @param {Pen} pen @param {Stage} stage @param {boolean} following */
function keepLabelsOffRun(pen, { variant, fill }, following) {
  const { view } = pen;
  if (following) {
    pen.busy = [view.middle, ...circle(12).map((way) => plus(view.middle, way, 0.55 * view.unit))];
    return;
  }
  const { trail, busy } = fill(variant.visited);
  pen.placer.avoid(joined(trail.map(view.toScreen)), 25);
  pen.reserve([trail[0]], 6.4);
  pen.busy = busy.map(view.toScreen);
}

/** Draws shadows on the floor under lines and bounded sets, unless a set lies in the floor.
 * @param {Pen} pen @param {Body[]} bodies */
function drawFloorShade({ view, brush, theme }, bodies) {
  const floor = view.toView([0, 0, 0])[2];
  const corners = bodies.map(({ detail, points, facets, edges }) =>
    detail.endless ? [...facets.flatMap(({ ring }) => ring), ...edges.flat()] : points,
  );
  const lying = (/** @type {Vec[]} */ points) => points.length && points.every(([, , z]) => Math.abs(z - floor) < 1e-6);
  if (Math.abs(floor) >= 1 || bodies.some((body, i) => body.detail.rank === 2 && lying(corners[i]))) return;
  bodies.forEach(({ detail: { rank }, rims, open, dots }, i) => {
    if (rims.length || open || dots.length > 1 || !corners[i].some(([, , z]) => z > floor + 1e-6)) return;
    const feet = corners[i].map(([x, y]) => [x, y, floor]);
    if (rank === 1) {
      const shade = withinBall([feet], 1).map((pair) => pair.map(view.flatten));
      for (const width of [8, 5, 2.5]) brush.lines(shade, { color: theme.faint, width, alpha: 0.08 });
    } else if (feet.flat().every((entry) => Math.abs(entry) < 1.5)) {
      const [outline, ways] = [hullOf(feet), circle(40).map((way) => [...way, 0])];
      const ring = ways.map((way) =>
        outline.reduce((best, foot) => (dot(foot, way) > dot(best, way) ? foot : best), feet[0]),
      );
      for (const blur of rank ? [3.5, 1.2, -1.2, -3.5] : [7, 2.4]) {
        brush.fill([ring.map((foot, j) => view.flatten(plus(foot, ways[j], blur / view.unit)))], theme.faint, 0.05);
      }
    }
  });
}

/** Draws a highlight of nested discs, which makes a smooth body look round. @param {Pen} pen @param {Vec[]} ring */
function drawHighlight({ view, brush }, ring) {
  if (ring.length < 3 || !ring.every((pixel) => view.shows(pixel, -8) && apart(pixel, ring[0]) < 2.5 * view.unit))
    return;
  const corner = ring.reduce((best, pixel) => (dot(pixel, [1, 1.2]) < dot(best, [1, 1.2]) ? pixel : best));
  const bright = between(mean(ring), corner, 0.4);
  for (const i of range(14))
    brush.fill([ring.map((pixel) => between(bright, pixel, 0.92 - 0.0646 * i))], "#ffffff", 0.028);
}
