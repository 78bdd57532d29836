// A variant with its run: Python's own, or one from a start that the reader chose.

/** @import {Phase, Plate, Stage, Theme, Variant, Vec} from "./types.js" */
import { nearestFixed, otherPaths, restoredRun, runOf } from "./engine/run.js";
import { product } from "./vectors.js";

/** @param {Variant} variant @param {Theme} theme @param {Vec | null} start @returns {Stage} */
export function stageOf(variant, theme, start) {
  const {
    engine,
    run: { steps },
    nearest,
  } = variant;
  const lens = (/** @type {Vec} */ point) => product(variant.lens, point);
  const shows = (/** @type {string} */ layer) => variant.layers.includes(layer);
  const common = { variant, theme, lens, shows, steps, phases: variant.phases.usual.length - 1 };
  if (!engine || !start) {
    const [run, overlays] = [restoredRun(variant.run), variant.overlays];
    return { ...common, run, overlays, own: true, nearest: (k) => nearest && nearest[Math.min(k, nearest.length - 1)] };
  }
  const [run, paths] = [runOf(engine, start, steps), otherPaths(engine, start, steps)];
  return {
    ...common,
    run,
    overlays: variant.overlays.map((each, i) => (paths[i] ? { ...each, path: paths[i].trail.map(lens) } : each)),
    own: false,
    nearest: (k) => {
      const point = nearest && nearestFixed(engine, run.w[k]);
      return point && lens(point);
    },
  };
}

/** @type {(stage: Stage, k: number) => Plate} */
export const plateAt = ({ variant: { plates }, own }, k) =>
  (!own && plates.other) || plates.own[Math.min(k, plates.own.length - 1)];

/** @type {(stage: Stage, k: number) => Phase[]} */
export const phasesAt = ({ variant: { phases }, run }, k) =>
  (run.uncentred.includes(k) && phases.uncentred) || phases.usual;

/** @type {(template: string, k: number) => string} */
export const withStep = (template, k) => template.replaceAll("#0", `${k}`).replaceAll("#1", `${k + 1}`);
