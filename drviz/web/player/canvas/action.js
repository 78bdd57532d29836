// The part of the canvas that moves: trails, shadows, other runs and the step in play.

/** @import {Stage, Vec} from "../types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {Moment} from "../timeline.js" */
import { legible } from "./brush.js";
import { drawConstruction, drawNames } from "./construction.js";
import { drawMark } from "./marks.js";
import { joined } from "./polygons.js";
import { otherPaths, splitFixed } from "../engine/run.js";
import { momentAt } from "../timeline.js";
import { between, minus, norm, plus, range } from "../vectors.js";
import { maths } from "../words.js";

/** @param {Pen} pen @param {Stage} stage @param {number} time */
export function drawAction(pen, stage, time) {
  const [{ run, lens, shows, variant, theme }, now] = [stage, momentAt(time, stage.phases)];
  const [current, labelled] = [lens(run.w[now.reached]), shows("labels")];
  if (labelled) drawNames(pen, stage, now);
  drawCrowds(pen, stage, time);
  drawOthers(pen, stage, now);
  drawHistory(pen, stage, now);
  if (pen.view.solid) drawDropLine(pen, current);
  pen.pointBeyond(
    pen.view.toScreen(current),
    labelled ? maths(`$${variant.names.w}_{${now.reached}}$`) : [],
    theme.iterate,
  );
  const nearest = !variant.drawable && shows("fixed-set") && stage.nearest(now.reached);
  if (nearest) {
    pen.mark(nearest, theme.fixed, 5.5);
    if (labelled)
      pen.name(pen.view.toScreen(nearest), maths("nearest in $W̄$"), legible(theme.fixed, theme), { size: 13 });
  }
  if (shows("dual")) drawSplit(pen, stage, now.k);
  if (shows("construction") && now.phase && variant.drawable) {
    for (const mark of (stage.own && variant.plates.passing[now.k]?.[now.phase]) || []) drawMark(pen, mark);
    drawConstruction(pen, stage, now);
  } else {
    const from = lens(run.w[now.k]);
    const tip = now.closing ? between(from, lens(run.w[now.k + 1]), now.progress) : current;
    pen.path([from, tip], { color: theme.iterate, width: 2 });
    pen.mark(tip, theme.iterate, 5);
  }
  pen.paintLabels();
}

/** @param {Pen} pen @param {Stage} stage @param {Moment} now */
function drawHistory(pen, { run, lens, shows, variant, theme }, { k, made, reached }) {
  const [color, phases] = [theme.iterate, variant.phases.usual];
  const trail = (/** @type {number} */ from, /** @type {number} */ to) =>
    run.trail.slice(run.stride * from, run.stride * to + 1).map(lens);
  if (shows("trail")) {
    const ahead = variant.hideFuture ? [] : trail(reached, Math.min(run.last, reached + 200));
    if (ahead.length > 1) pen.trail(ahead, { color, width: 1.1, alpha: 0.36 }, 2);
    pen.trail(trail(0, reached), { color, width: 1.8 }, 2.8);
  }
  const shadows = k + Number(made >= phases.findIndex(({ how }) => how === "projection"));
  if (shows("shadows"))
    pen.trail(run.x.slice(0, shadows).map(lens), { color: theme.shadow, width: 0, alpha: 0.85 }, 2.3);
  const moves = run.averaged ? range(phases.length).filter((index) => phases[index].how === "shift") : [];
  moves.forEach((phase, side) => {
    const copies = run.memory.slice(0, k + 1 + Number(made >= phase)).map((memory) => lens(memory[side]));
    const color = legible(variant.colors[side], theme);
    if (shows("trail")) pen.trail(copies, { color, width: 1, alpha: 0.45 }, 1.8);
    pen.mark(copies[copies.length - 1], color, 4.6);
  });
}

/** @param {Pen} pen @param {Stage} stage @param {Moment} now */
function drawOthers(pen, { overlays, variant, theme, own }, now) {
  overlays.forEach(({ path, stride, marker }, index) => {
    const [color, reached] = [
      theme.others[index % theme.others.length],
      Math.min(now.reached * stride, path.length - 1),
    ];
    if (!variant.hideFuture) pen.trail(path.slice(reached, reached + 200), { color, width: 1, alpha: 0.3 }, 0);
    pen.trail(path.slice(0, reached + 1), { color, width: 1.6 }, 2.6, marker);
    pen.dots([path[reached]], color, 4, 1, marker);
  });
  const rings = variant.admm
    .slice(0, own ? now.reached : 0)
    .map(pen.view.toScreen)
    .filter((pixel) => pen.view.shows(pixel));
  pen.brush.dots(rings, theme.others[0], 8.5);
  pen.brush.dots(rings, theme.paper, 6.8);
}

/** Where on the floor a point stands. @param {Pen} pen @param {Vec} point */
function drawDropLine({ view, brush, theme }, point) {
  const [top, foot] = [point, [point[0], point[1], 0]].map(view.toView);
  const line = view.flattened([[top, foot]]);
  const arms = [
    [1, 0, 0],
    [0, 1, 0],
  ].map((way) => [-6, 6].map((end) => view.flatten(plus(foot, way, end / view.unit))));
  brush.lines(line, { color: theme.faint, width: 0.8, alpha: 0.6, dashed: true });
  if (norm(foot) < view.reach) brush.lines(arms, { color: theme.faint, width: 1, alpha: 0.9 });
}

/** w = x + u as a parallelogram, and the same for the nearest point of W̄. @param {Pen} pen @param {Stage} stage @param {number} k */
function drawSplit(pen, { run, lens, variant, theme, shows }, k) {
  const [origin, x, color] = [lens(variant.dualOrigin), lens(run.x[k]), theme.dual];
  const duals = range(k + 1).map((i) => plus(origin, lens(minus(run.w[i], run.x[i]))));
  pen.trail(duals, { color, width: 0, alpha: 0.85 }, 2.3);
  pen.arrow(origin, x, { color: theme.shadow, width: 1.4 });
  pen.arrow(origin, duals[k], { color, width: 1.4 });
  pen.path([x, lens(run.w[k]), duals[k]], { color, width: 1, alpha: 0.7, dashed: true });
  pen.mark(duals[k], color, 4.2);
  const parts = variant.splits && variant.engine && splitFixed(variant.engine, run.w[k])?.map(lens);
  if (parts) {
    const corners = [parts[0], plus(parts[0], parts[1]), plus(origin, parts[1])];
    pen.path(corners, { color: theme.fixed, width: 1.2, dashed: true });
    pen.dots(corners, theme.fixed, 3);
  }
  const [pixel, name] = [pen.view.toScreen(duals[k]), maths(`$${variant.names.u}_{${k + 1}}$`)];
  if (shows("labels")) pen.name(pixel, name, legible(color, theme), { away: minus(pixel, pen.view.toScreen(origin)) });
}

/** @type {WeakMap<Vec[], Vec[][]>} */
const crowdPaths = new WeakMap();

/** Many starts moving together: a cloud, or a grid of lines with 51 points. @param {Pen} pen @param {Stage} stage @param {number} time */
function drawCrowds(pen, { variant: { crowds, engine }, theme, steps, phases }, time) {
  for (const [layer, starts] of engine ? Object.entries(crowds) : []) {
    const alone = engine && { ...engine, others: [{ name: "", program: engine.program, swapped: false }] };
    const most = Math.min(steps, 300);
    const paths = crowdPaths.get(starts) ?? starts.map((start) => (alone ? otherPaths(alone, start, most)[0].w : []));
    crowdPaths.set(starts, paths);
    const step = Math.min(time / phases, most);
    const share = (step % 1) ** 2 * (3 - 2 * (step % 1));
    const points = paths.map((path) => between(path[Math.floor(step)], path[Math.ceil(step)], share));
    const segments = joined(points.map(pen.view.toView)).filter((_, i) => i % 51 < 50);
    if (layer === "cloud") pen.dots(points, theme.dual, 2.2, 0.75);
    else pen.strokes(segments, { color: theme.dual, width: 1, alpha: 0.65 });
  }
}
