// A map over all starts: on the plane, on a slice of space, or on a sphere.

/** @import {Plate, StartMap, Vec} from "../types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {View} from "./view.js" */
import { channelsOf } from "./brush.js";
import { chained, circle, joined, sidesOf } from "./polygons.js";
import { between, cross, dot, minus, norm, plus, times } from "../vectors.js";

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

/** The cell that is seen at a pixel, or the nearest on the sphere. @param {StartMap} map @param {View} view @param {Vec} pixel */
function cellSeen({ apex, corner, across, down, columns, letters }, view, pixel) {
  const [point, rows] = [view.fromScreen(pixel), letters.length / columns];
  const towards = view.towards(view.toView(point));
  if (apex) {
    const flat = plus(minus(point, apex), towards, -dot(minus(point, apex), towards));
    const [x, y, z] = plus(
      times(flat, 1 / Math.max(norm(flat), 1)),
      towards,
      Math.sqrt(Math.max(1 - dot(flat, flat), 0)),
    );
    const [tilt, turn] = [Math.atan2(Math.hypot(x, y), z), Math.atan2(-y, -x) + Math.PI].map(
      (angle) => angle / Math.PI,
    );
    return Math.min(Math.floor(tilt * rows), rows - 1) * columns + (Math.floor(turn * rows) % columns);
  }
  const normal = cross(across, down);
  const hit = minus(plus(point, towards, dot(minus(corner, point), normal) / dot(towards, normal)), corner);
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
  const disc = circle(96).map(([x, y]) =>
    plus(plus(map.corner, map.across, (columns * (1 + x)) / 2), map.down, (rows * (1 + y)) / 2),
  );
  const rim = apex ? view.limb(view.toView(apex), 1 / view.camera.radius).map(view.flatten) : disc.map(view.toScreen);
  const grain = Math.max(2, Math.sqrt((view.width * view.height) / 70_000));
  const [wide, high] = [view.width, view.height].map((side) => Math.ceil(side / grain));
  const picture = pictureOf(map, wide, high, (x, y) => cellSeen(map, view, [grain * (x + 0.5), grain * (y + 0.5)]));
  brush.inside(rim, () => {
    context.globalAlpha = MAP_ALPHA;
    context.drawImage(picture, 0, 0, grain * wide, grain * high);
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

/** Returns what paints it, which is done last. @param {Pen} pen @param {StartMap} map */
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
