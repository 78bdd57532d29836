// Grid and axes: the whole canvas in 2D, and a round floor in 3D.

/** @import {Vec, Words} from "../types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {View} from "./view.js" */
import { blend } from "./brush.js";
import { aside, withinBall } from "./polygons.js";
import { apart, clamp, dot, minus, norm, plus, range, roundStep, times, unit } from "../vectors.js";
import { numberWords } from "../words.js";

/** @type {(step: number, middle: number, reach: number) => number[]} */
const multiplesOf = (step, middle, reach) => {
  const first = Math.ceil((middle - reach) / step);
  return range(Math.min(Math.floor((middle + reach) / step) + 1 - first, 200)).map((i) => step * (first + i));
};
/** @type {(point: Vec, axis: number, value: number) => Vec} */
const withEntry = (point, axis, value) => point.map((entry, i) => (i === axis ? value : entry));
/** @type {(view: View) => Vec} */
const originOf = (view) => times(view.camera.center, 0);

/** The line through a point along an axis, on the canvas. @param {View} view @param {Vec} point @param {number} axis */
function lineAlong(view, point, axis) {
  const reach = view.solid ? 1 : view.reach;
  const ends = [-reach, reach].map((end) => withEntry(view.toView(point), axis, end));
  return withinBall([ends], reach).map((pair) => pair.map(view.flatten));
}

/** @param {Pen} pen @param {number} count of axes */
export function drawGrid({ view, brush, theme, placer }, count) {
  const [{ center, radius }, origin] = [view.camera, originOf(view)];
  const lines = [0, 1].flatMap((axis) =>
    multiplesOf(roundStep(radius / 6.5), center[axis], radius * (view.solid ? 1 : view.reach)).flatMap((value) =>
      lineAlong(view, withEntry(origin, axis, value), 1 - axis),
    ),
  );
  const axes = range(count).flatMap((axis) => lineAlong(view, origin, axis));
  brush.lines(lines, { color: theme.grid, width: 1 });
  brush.lines(axes, { color: blend(theme.grid, theme.faint, 0.5), width: 1.1 });
  placer.avoid(axes, 5);
}

/** Draws the axes' names and numbers, which give way to every other label.
 * @param {Pen} pen @param {number} count @param {Words[]} names */
export function nameGrid(pen, count, names) {
  const [{ view, brush, theme }, placer] = [pen, pen.placer.copy()];
  const [{ center, radius }, origin] = [view.camera, originOf(view)];
  const step = roundStep(radius / 6.5);
  const readable = center.every((entry) => Math.abs(entry) <= 1e4 * step) && step > 1e-4 && step < 1e5;
  let numbered = false;
  /** @param {Words} text @param {Vec} place @param {Vec} way */
  const write = (text, place, way, size = 10.5) => {
    const half = pen.halfSize(text, size);
    const at = plus(place, [way[0] * (half[0] + 3), way[1] * (half[1] + 3)]);
    if (placer.cost(at, half) === Infinity || (size < 13 && pen.busy.some((pixel) => apart(pixel, at) < 22)))
      return false;
    placer.reserve(at, half);
    brush.text(text, at, { color: theme.faint, size });
    return true;
  };
  for (const axis of range(count)) {
    const [line] = lineAlong(view, origin, axis);
    const along = line && apart(line[0], line[1]) >= 90 && unit(minus(line[1], line[0]));
    if (along && names[axis]) {
      const end = view.solid ? line[1] : [clamp(line[1][0], 0, view.width), clamp(line[1][1], 0, view.height)];
      const offers = view.solid
        ? [
            [9, 0],
            [-14, 11],
            [-36, 11],
          ]
        : [-14, -40, -62].map((back) => [back, axis ? 15 : -12]);
      offers.some(([on, off]) => write(names[axis], plus(plus(end, along, on), aside(along), off), [0, 0], 13));
    }
    if (!readable || (view.solid && !along)) continue;
    const crowded = step / view.pixel < (radius < 1e-2 || radius > 1e3 ? 60 : 34);
    const stride = view.solid
      ? roundStep(Math.max(radius / 3.3, (110 * radius) / apart(line[0], line[1])))
      : step * (crowded ? 2 : 1);
    for (const value of multiplesOf(
      stride,
      center[axis],
      view.solid ? radius : view.middle[axis] * view.pixel * 0.93,
    )) {
      const [point, text] = [withEntry(origin, axis, value), numberWords(value, 6)];
      const [x, y] = view.toScreen(point);
      if (!value || (view.solid && norm(view.toView(point)) >= 0.93)) continue;
      if (view.solid && along) {
        const way = times(aside(along), Math.sign(dot(aside(along), [-0.3, 1])));
        const tick = [-2.5, 2.5].map((end) => plus([x, y], way, end));
        if (!write(text, [x, y], way)) continue;
        brush.lines([tick], { color: theme.faint, width: 1, alpha: 0.7 });
      } else if (axis) write(text, [clamp(x, 52, view.width - 4), y], [-1, 0]);
      else write(text, [x, clamp(y, 4, view.height - 20)], [0, 1]);
      numbered = true;
    }
  }
  if (!numbered) drawScaleBar(pen, step);
}

/** @param {Pen} pen @param {number} step */
function drawScaleBar({ view, brush, theme }, step) {
  const [right, level] = [14 + step / view.pixel, view.height - 14];
  const ends = [14, right].map((x) => [-3, 3].map((up) => [x, level + up]));
  brush.lines([[14, right].map((x) => [x, level]), ...ends], { color: theme.faint, width: 1 });
  brush.text(numberWords(step), [right + 6, level], { color: theme.faint, size: 11, align: "left" });
}
