// The lines under the canvas: the phase's formula with its numbers, and a hint.

/** @import {Stage, Stop, Words} from "../types.js" */
/** @import {Moment} from "../timeline.js" */
import { legible } from "./brush.js";
import { phasesAt, withStep } from "../stage.js";
import { maths, pointText } from "../words.js";

/** @param {Stage} stage @param {Moment} now @returns {Words} */
export function captionOf(stage, { k, phase, closing }) {
  const [{ run, variant, theme }, phases] = [stage, phasesAt(stage, k)];
  const fixed = (/** @type {string} */ text) => maths(text, legible(theme.fixed, theme));
  if (!phase) {
    const start = maths(`  ·  $${variant.names.w}_0 = ${pointText(run.w[0])}$`);
    return [{ text: "Start", bold: true }, ...start, ...(run.ended === 0 ? fixed(" $∈ W̄$") : [])];
  }
  const [made, value] = [phases[phase], pointText(run.stations[k][phase], run.floor[k])];
  const variables = made.variable && run.variables[made.side ?? 0];
  const named = variables
    ? `${made.variable} = ${pointText(variables[k], run.floor[k])},  ${made.name}`
    : made.equation;
  const text = [
    { text: `Step ${k + 1}`, bold: true },
    { text: "  ·  " },
    ...made.words,
    ...maths(`:  $${withStep(named, k)} = ${value.replaceAll(" ", "\u00a0")}$`),
  ];
  if (run.ended === null) return text;
  if (closing && k + 1 >= run.ended) return [...text, ...fixed(" $∈ W̄$")];
  return k >= run.ended ? [...text, ...fixed(`  ·  $${withStep(phases[0].name, k)} ∈ W̄$`)] : text;
}

/** What the reader can do, and what the page cannot. @param {Stage} stage @param {Stop} stop @returns {Words} */
export function hintOf({ variant, run, own }, { notes, remark }) {
  const start = `$${variant.names.w}_0$`;
  const swept = variant.panels.some(({ name }) => name === "sweep");
  const told = own
    ? [
        variant.engine && `Drag ${start} to try another start.`,
        variant.lens.length === 3 && "Drag the background to orbit.",
        variant.drawable && `Dragging a set${swept ? " or clicking the sweep" : ""} needs drviz itself.`,
        !variant.drawable && swept && "Clicking the sweep needs drviz itself.",
      ]
    : [
        `Worked out in this page from ${start} = $${pointText(run.w[0], 0, 15)}$.`,
        notes.length && "The notes are for the scene's own start.",
      ];
  return [...maths(told.filter(Boolean).join(" ")), { text: ` ${variant.whyFixed} ${remark}` }];
}
