// The line under the canvas: the phase's formula, with its numbers.

/** @import {Stage, Words} from "../types.js" */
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
