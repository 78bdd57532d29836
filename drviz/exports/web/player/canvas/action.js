// The part of the canvas that moves. Python says what is drawn; the marks here are those that need pixels.

/** @import {Mark, MovingMark, Stage, Vec} from "../types.js" */
/** @import {Pen} from "./pen.js" */
import { drawMark } from "./marks.js";
import { drawNames } from "./naming.js";
import { aside, circle, joined, sphere } from "./polygons.js";
import { proxOf } from "../engine/prox.js";
import { Run } from "../engine/run.js";
import { momentAt } from "../timeline.js";
import { apart, between, dot, minus, norm, plus, times, unit } from "../vectors.js";

/** @param {Pen} pen @param {Stage} stage @param {number} time */
export function drawAction(pen, stage, time) {
  const [{ variant, fill, own }, { k, phase, progress, made }] = [stage, momentAt(time, stage.phases)];
  if (variant.layers.includes("labels")) drawNames(pen, fill(variant.naming, k)[0], k, made);
  drawCrowds(pen, stage, time);
  for (const mark of (own && variant.plates.passing[k]?.[phase]) || []) drawMark(pen, mark);
  for (const mark of fill(variant.marks[Number(progress === 1)][phase], k, progress)) drawMoving(pen, mark);
  pen.paintLabels();
}

/** @param {Pen} pen @param {Mark | MovingMark} mark */
function drawMoving(pen, mark) {
  const { view, brush, theme } = pen;
  const pixels = "points" in mark && mark.kind !== "trail" ? mark.points.map(view.toScreen) : [];
  switch (mark.kind) {
    case "trail":
      return pen.trail(mark.points, mark, mark.radius, mark.marker);
    case "undimmed": {
      const shown = pixels.filter((pixel) => view.shows(pixel));
      return brush.dots(shown, mark.color, mark.radius, 1, mark.marker);
    }
    case "beyond":
      return pen.pointBeyond(view.toScreen(mark.at), mark.text, mark.color);
    case "segment name":
      if (apart(pixels[0], pixels[1]) <= 50) return;
      return pen.name(between(pixels[0], pixels[1], 0.5), mark.text, mark.color, { size: 13, leader: false });
    case "subgradient": {
      const [[w, x], span] = [mark.points, apart(pixels[0], pixels[1])];
      return span >= 16 && pen.heads([[x, between(w, x, 7 / span)]], mark.color, 9);
    }
    case "right angle":
      return apart(pixels[0], pixels[1]) >= 16 && drawRightAngle(pen, mark);
    case "circle": {
      const arms = mark.points.map((point) => minus(point, mark.at));
      const others = arms.map((arm) => plus(arm, arms[0], -dot(arm, arms[0]) / dot(arms[0], arms[0])));
      const other = others.reduce((best, arm) => (norm(arm) > norm(best) ? arm : best));
      if (view.solid && !(norm(other) > 1e-6 * norm(arms[0]))) return;
      const up = view.solid ? times(unit(other), norm(arms[0])) : aside(arms[0]);
      const ring = circle(72).map(([x, y]) => plus(plus(mark.at, arms[0], x), up, y));
      return pen.path([...ring, ring[0]], { color: theme.faint, width: 1.1, alpha: 0.9 });
    }
    case "drop line": {
      const [top, foot] = [mark.at, [mark.at[0], mark.at[1], 0]].map(view.toView);
      const arms = [0, 1].map((y) => [-6, 6].map((end) => view.flatten(plus(foot, [1 - y, y, 0], end / view.unit))));
      brush.lines(view.flattened([[top, foot]]), { color: theme.faint, width: 0.8, alpha: 0.6, dashed: true });
      return norm(foot) < view.reach && brush.lines(arms, { color: theme.faint, width: 1, alpha: 0.9 });
    }
    default:
      return drawMark(pen, mark);
  }
}

/** Marks the right angle at x, the projection of w. Projecting points beside w finds the face's directions.
 * @param {Pen} pen @param {MovingMark & {kind: "right angle"}} mark */
function drawRightAngle({ view, brush }, { points: [w, x], set, color }) {
  const [normal, size] = [unit(minus(w, x)), 9 * view.pixel];
  const seen = (/** @type {Vec} */ way) => minus(view.toScreen(plus(x, way, size)), view.toScreen(x));
  const ways = sphere(14)
    .map((way) => unit(plus(way.slice(0, w.length), normal, -dot(normal, way))))
    .map((nudge) => minus(proxOf(set, plus(w, nudge, size)), x))
    .filter((way) => norm(way) > 1e-3 * size && Math.abs(dot(way, normal)) < 0.1 * norm(way))
    .map(unit);
  if (!ways.length) return;
  const width = (/** @type {Vec} */ way) => Math.abs(dot(seen(way), aside(unit(seen(normal)))));
  const along = ways.reduce((best, way) => (width(way) > width(best) + 1e-3 ? way : best));
  const corner = [normal, plus(normal, along), along].map((way) => view.toScreen(plus(x, way, size)));
  brush.lines([corner], { color, width: 1.2 });
}

/** @type {WeakMap<object, Record<string, Vec[][]>>} by program and layer */
const crowdPaths = new WeakMap();

/** Draws many starts moving together: a cloud, or a grid of lines with 51 points.
 * @param {Pen} pen @param {Stage} stage @param {number} time */
function drawCrowds(pen, { variant: { crowds, program, w }, theme, steps, phases }, time) {
  const [known, most] = [crowdPaths.get(program) ?? {}, Math.min(steps, 300)];
  crowdPaths.set(program, known);
  for (const [layer, starts] of Object.entries(crowds)) {
    const paths = (known[layer] ??= starts.map((start) => new Run(program, start, most).rows(w)));
    const step = Math.min(time / phases, most);
    const share = (step % 1) ** 2 * (3 - 2 * (step % 1));
    const points = paths.map((path) => between(path[Math.floor(step)], path[Math.ceil(step)], share));
    const segments = joined(points.map(pen.view.toView)).filter((_, i) => i % 51 < 50);
    if (layer === "cloud") pen.dots(points, theme.dual, 2.2, 0.75);
    else pen.strokes(segments, { color: theme.dual, width: 1, alpha: 0.65 });
  }
}
