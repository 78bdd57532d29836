// A scene's data with its run: the one that Python computed, or one from a start that the reader chose.

/** @import {Plate, Stage, Theme, Variant, Vec} from "./types.js" */
import { Run } from "./engine/run.js";
import { filled } from "./engine/templates.js";

/** @param {Variant} variant @param {Theme} theme @param {Vec | null} dragged @returns {Stage} */
export function stageOf(variant, theme, dragged) {
  const start = (variant.engine && dragged) || variant.start;
  const own = start === variant.start;
  const run = new Run(variant.program, start, variant.steps, own);
  /** @type {Stage["fill"]} */
  const fill = (template, k = 0, progress = 1) => {
    run.progress = progress;
    return filled(template, run, k);
  };
  return { variant, theme, run, start, own, fill, steps: variant.steps, phases: variant.captions.length - 1 };
}

/** The canvas's still layers at step k. @type {(stage: Stage, k: number) => Plate} */
export const plateAt = ({ variant: { plates }, own }, k) =>
  (!own && plates.other) || plates.own[Math.min(k, plates.own.length - 1)];
