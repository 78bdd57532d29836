// The map that colours each start by what its run does: on the plane, on a slice of space, or on a sphere.

/** @import {Plate, StartMap, Vec} from "../types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {View} from "./view.js" */
import { channelsOf } from "./brush.js";
import { chained, circle, depthIn, hullOf, joined, sidesOf } from "./polygons.js";
import { between, clamp, cross, dot, minus, norm, plus, times } from "../vectors.js";

const MAP_ALPHA = 0.62;

/** A picture whose pixels have the colours of some cells.
 * @param {StartMap} map @param {number} width @param {number} height @param {(x: number, y: number) => number} cellAt */
function pictureOf({ palette, letters }, width, height, cellAt) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const [image, colors] = [new ImageData(width, height), palette.map((color) => [...channelsOf(color), 255])];
  for (let pixel = 0; pixel < width * height; pixel++) {
    const color = colors[letters.charCodeAt(cellAt(pixel % width, Math.floor(pixel / width))) - 41];
    if (color) image.data.set(color, 4 * pixel);
  }
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** @type {WeakMap<StartMap, HTMLCanvasElement>} */
const flatMaps = new WeakMap();

/** The start that is seen at a pixel, or the nearest on the sphere. @param {StartMap} map @param {View} view @param {Vec} pixel */
function startSeen({ apex, corner, across, down }, view, pixel) {
  const point = view.fromScreen(pixel);
  if (!view.solid) return point;
  const towards = view.towards(view.toView(point));
  if (apex) {
    const flat = plus(minus(point, apex), towards, -dot(minus(point, apex), towards));
    return plus(plus(apex, flat, 1 / Math.max(norm(flat), 1)), towards, Math.sqrt(Math.max(1 - dot(flat, flat), 0)));
  }
  const normal = cross(across, down);
  return plus(point, towards, dot(minus(corner, point), normal) / dot(towards, normal));
}

/** The outline of a map in 3D, in pixels. @param {StartMap} map @param {View} view */
function rimOf({ apex, corner, across, down, columns, letters }, view) {
  if (apex) return view.limb(view.toView(apex), 1 / view.camera.radius).map(view.flatten);
  return circle(96).map(([x, y]) =>
    view.toScreen(plus(plus(corner, across, (columns * (1 + x)) / 2), down, (letters.length * (1 + y)) / columns / 2)),
  );
}

/** The start under a clicked pixel, or null if that is off the map.
 * @param {StartMap} map @param {View} view @param {Vec} pixel */
export const startClicked = (map, view, pixel) =>
  !view.solid || depthIn(hullOf(rimOf(map, view)))(pixel) > 0 ? startSeen(map, view, pixel) : null;

/** @param {StartMap} map @param {Vec} start */
function cellOf({ apex, corner, across, down, columns, letters }, start) {
  if (apex) {
    const [[x, y, z], rows] = [minus(start, apex), letters.length / columns];
    const [tilt, turn] = [Math.atan2(Math.hypot(x, y), z), Math.atan2(-y, -x) + Math.PI].map(
      (angle) => angle / Math.PI,
    );
    return Math.min(Math.floor(tilt * rows), rows - 1) * columns + (Math.floor(turn * rows) % columns);
  }
  const hit = minus(start, corner);
  const [column, row] = [across, down].map((side) => Math.floor(dot(hit, side) / dot(side, side)));
  return column >= 0 && column < columns ? row * columns + column : -1;
}

/** @param {Pen} pen @param {StartMap} map @param {Plate["traces"]} traces */
export function drawMap({ view, brush, theme }, map, traces) {
  const [{ context }, { apex, columns }, rows] = [brush, map, map.letters.length / map.columns];
  if (!view.solid) {
    const picture = flatMaps.get(map) ?? pictureOf(map, columns, rows, (x, y) => y * columns + x);
    const [from, to] = [map.corner, plus(plus(map.corner, map.across, columns), map.down, rows)].map(view.toScreen);
    flatMaps.set(map, picture);
    [context.globalAlpha, context.imageSmoothingEnabled] = [MAP_ALPHA, to[0] - from[0] < 4 * columns];
    context.drawImage(picture, from[0], from[1], to[0] - from[0], to[1] - from[1]);
    return;
  }
  const rim = rimOf(map, view);
  const [low, high] = [Math.min, Math.max].map((end) =>
    [view.width, view.height].map((side, i) => clamp(end(...rim.map((pixel) => pixel[i])), 0, side)),
  );
  const grain = Math.max(2, Math.sqrt(((high[0] - low[0]) * (high[1] - low[1])) / 50_000));
  const [wide, tall] = minus(high, low).map((side) => Math.ceil(side / grain) + 1);
  const picture = pictureOf(map, wide, tall, (x, y) =>
    cellOf(map, startSeen(map, view, plus(low, [x + 0.5, y + 0.5], grain))),
  );
  brush.inside(rim, () => {
    context.globalAlpha = MAP_ALPHA;
    context.drawImage(picture, low[0], low[1], grain * wide, grain * tall);
  });
  brush.lines(chained(sidesOf(rim)), { color: theme.faint, width: 1.2 });
  for (const { paths, color } of apex ? traces : []) {
    const near = paths.flatMap(joined).filter(([a, b]) => {
      const middle = between(a, b, 0.5);
      return apex && dot(minus(middle, apex), view.towards(view.toView(middle))) > 0;
    });
    brush.lines(chained(near.map((pair) => pair.map(view.toScreen))), { color, width: 2.2 });
  }
}

/** Keeps labels off the map's legend. Returns a function that paints the legend.
 * @param {Pen} pen @param {StartMap} map */
export function reserveMapLegend({ view, brush, placer }, { legends }) {
  const [parts, origin] = [legends[Number(view.width >= 520 && view.height >= 380)], [view.width, view.height]];
  for (const part of parts.slice(0, 1)) {
    if ("extent" in part) placer.reserve(plus(plus(origin, part.at), part.extent, 0.5), times(part.extent, 0.5));
  }
  return () => {
    for (const part of parts) {
      const at = plus(origin, part.at);
      if ("text" in part) brush.text(part.text, at, part);
      else {
        const edge = (/** @type {number} */ i) => Math.round(at[0] + (i * part.extent[0]) / part.colors.length);
        part.colors.forEach((color, i) =>
          brush.box([edge(i), at[1]], [edge(i + 1) - edge(i), part.extent[1]], color, part.alpha),
        );
      }
    }
  };
}
