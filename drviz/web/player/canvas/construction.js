// One step of the algorithm, drawn and named as it happens.

/** @import {Phase, Stage, Vec} from "../types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {Moment} from "../timeline.js" */
import { legible } from "./brush.js";
import { aside, circle, sphere } from "./polygons.js";
import { projection } from "../engine/run.js";
import { phasesAt, withStep } from "../stage.js";
import { apart, between, clamp, dot, mean, minus, norm, plus, times, unit } from "../vectors.js";
import { maths } from "../words.js";

const TOLD_APART = 10; // pixels: of nearer points, only the most telling is named

/** @type {(stage: Stage, k: number, phase: Phase) => Vec[]} */
const sourcesOf = ({ run }, k, { sources }) =>
  sources.map((source) => (source < 0 ? run.memory[k][-1 - source] : run.stations[k][source]));

/** @param {Pen} pen @param {Stage} stage @param {Moment} now */
export function drawConstruction(pen, stage, now) {
  const [phases, points] = [phasesAt(stage, now.k), stage.run.stations[now.k]];
  const visible = phases[now.phase].shown;
  const first = Math.max(...visible.filter((index) => index < 2 || phases[index].afresh), 1);
  for (const index of visible.filter((index) => index >= first)) {
    const share = index === now.phase ? now.progress : 1;
    const tip = drawPhase(pen, stage, now.k, index, share);
    if (share < 1) pen.mark(tip, phases[index].ink, 4);
  }
  for (const index of visible.filter((index) => index <= now.made).sort((a, b) => phases[b].rank - phases[a].rank)) {
    const iterate = index % stage.phases === 0;
    pen.mark(
      stage.lens(points[index]),
      phases[index].color,
      iterate ? 5 : 4.2,
      !iterate && phases[index].how !== "projection",
    );
  }
}

/** Returns how far it has got. @param {Pen} pen @param {Stage} stage @param {number} k @param {number} index @param {number} share */
function drawPhase(pen, stage, k, index, share) {
  const phases = phasesAt(stage, k);
  const [phase, at] = [phases[index], stage.lens(stage.run.stations[k][index])];
  const [{ how, ink: color }, sources] = [phase, sourcesOf(stage, k, phase).map(stage.lens)];
  const [last, helping] = [
    sources[sources.length - 1],
    { color: pen.theme.faint, width: 1.1, alpha: 0.9, dashed: true },
  ];
  const tail = how === "reflection" || how === "shift" ? last : sources[0];
  const tip = between(tail, at, share);
  if (how === "mix") pen.path([tail, last], helping);
  if (how === "centre") {
    const arms = sources.map((source) => minus(source, at));
    const others = arms.map((arm) => plus(arm, arms[0], -dot(arm, arms[0]) / dot(arms[0], arms[0])));
    const other = others.reduce((best, arm) => (norm(arm) > norm(best) ? arm : best));
    const up = at.length === 2 ? aside(arms[0]) : times(unit(other), norm(arms[0]));
    const ring = circle(72).map(([x, y]) => plus(plus(at, arms[0], x), up, y));
    if (at.length === 2 || norm(other) > 1e-6 * norm(arms[0]))
      pen.path([...ring, ring[0]], { ...helping, dashed: false });
    for (const source of sources.slice(1)) pen.path([at, source], helping);
  }
  if (how === "mean") {
    for (const source of sources) pen.path([source, between(source, at, share)], { color, width: 1.3, dashed: true });
  } else if (how === "mix" || how === "centre" || how === "projection") {
    pen.path([tail, tip], { color, width: how !== "projection" && index === stage.phases ? 2.6 : 1.7 });
    if (how === "projection" && share === 1)
      drawFoot(pen, stage, phase, sourcesOf(stage, k, phase)[0], stage.run.stations[k][index]);
  } else {
    const halfDrawn = phases[phase.sources[sources.length - 1]]?.how === "projection";
    if (how === "reflection" && !halfDrawn)
      pen.path([sources[0], tail], { color, width: 1.1, alpha: 0.6, dashed: true });
    pen.path([tail, tip], { color, width: 1.5, dashed: true });
  }
  return tip;
}

/** For a set, the right angle at the projection. For a function, the subgradient w − x.
 * @param {Pen} pen @param {Stage} stage @param {Phase} phase @param {Vec} w @param {Vec} x */
function drawFoot(pen, { lens, variant: { engine } }, { onSet, side, ink: color }, w, x) {
  const seen = (/** @type {Vec} */ way) => minus(pen.view.toScreen(lens(plus(x, way))), pen.view.toScreen(lens(x)));
  const [upright, normal, size] = [seen(minus(w, x)), unit(minus(w, x)), 9 * pen.view.pixel];
  if (norm(upright) < 16) return;
  if (!onSet) pen.heads([[x, between(w, x, 7 / norm(upright))].map(lens)], color, 9);
  if (!onSet || !engine) return;
  // The projections of points beside the source show which ways the face at its foot runs.
  const ways = sphere(14)
    .map((way) => unit(plus(way.slice(0, w.length), normal, -dot(normal, way))))
    .map((nudge) => minus(projection(engine, side ?? 0, plus(w, nudge, size)), x))
    .filter((way) => norm(way) > 1e-3 * size && Math.abs(dot(way, normal)) < 0.1 * norm(way))
    .map(unit);
  const width = (/** @type {Vec} */ way) => Math.abs(dot(seen(times(way, size)), aside(unit(upright))));
  if (!ways.length) return;
  const along = ways.reduce((best, way) => (width(way) > width(best) + 1e-3 ? way : best));
  const corner = [normal, plus(normal, along), along].map((way) => pen.view.toScreen(lens(plus(x, way, size))));
  pen.brush.lines([corner], { color, width: 1.2 });
}

/** Labels keep clear of the whole step, so that they stand still in it. @param {Pen} pen @param {Stage} stage @param {Moment} now */
export function drawNames(pen, stage, { k, made, phase }) {
  const [{ run, lens, shows, variant, theme }, phases, last] = [stage, phasesAt(stage, k), stage.phases];
  const [building, points] = [shows("construction") && variant.drawable, run.stations[k]];
  const onScreen = (/** @type {Vec} */ point) => pen.view.toScreen(lens(point));
  const pixels = points.map(onScreen);
  pen.reserve((building ? points : [points[0], points[last]]).map(lens), 5.5);
  phases.forEach((each, index) => {
    const sources = building ? sourcesOf(stage, k, each).map(onScreen) : index === last ? [pixels[0]] : [];
    pen.placer.avoid(
      sources.map((source) => [source, pixels[index]]),
      30,
    );
  });
  /** @type {number[][]} */
  const clusters = [];
  const shown = building ? phases[made].shown : [made === last ? last : 0];
  for (const index of [...shown].sort((a, b) => phases[a].rank - phases[b].rank)) {
    if (!clusters.find(([chief]) => apart(pixels[chief], pixels[index]) < TOLD_APART)?.push(index))
      clusters.push([index]);
  }
  const shrunk = pixels.every((pixel) => apart(pixel, pixels[0]) < TOLD_APART);
  /** On the outside of the trail's bend. @param {number} number */
  const outwards = (number) => {
    const [before, here, after] = [-1, 0, 1].map((by) => onScreen(run.w[clamp(number + by, 0, stage.steps)]));
    return minus(times(here, 2), plus(before, after));
  };
  for (const members of clusters.sort((a, b) => Math.min(...a) - Math.min(...b))) {
    const [chief] = members;
    const same = members.filter((index) => apart(points[index], points[chief]) <= 10 * run.floor[k]);
    const names = same
      .slice(0, shrunk ? 1 : 3)
      .sort((a, b) => a - b)
      .map((index) => withStep(phases[index].name, k));
    const iterate = chief % last === 0;
    pen.name(pixels[chief], maths(`$${names.join(" = ")}$`), phases[chief].color, {
      away: iterate ? outwards(k + chief / last) : minus(pixels[chief], mean(pixels.slice(0, -1))),
      leader: iterate || phases[chief].how === "projection",
      key: iterate ? `w ${k + chief / last}` : `${chief} of ${k}`,
    });
  }
  const start = onScreen(run.w[0]);
  if (shows("trail") && clusters.every(([chief]) => apart(pixels[chief], start) >= TOLD_APART)) {
    pen.name(start, maths(`$${variant.names.w}_0$`), theme.iterate, { away: outwards(0), key: "w 0" });
  }
  const shadow = onScreen(run.x[k]);
  if (building && phase && phases[1].how === "projection" && !phases[1].onSet && apart(pixels[0], shadow) > 50) {
    const color = legible(variant.colors[0], theme);
    pen.name(between(pixels[0], shadow, 0.5), maths(`$${variant.names.u}_{${k + 1}}$`), color, {
      size: 13,
      leader: false,
    });
  }
}
