// Fills the gaps in the texts, marks and charts that `templates.py` writes.

/** @import {Run} from "./run.js" */
import { clamp, range } from "../vectors.js";
import { numberWords } from "../words.js";

/** @param {any} template @param {Run} run @param {number} k @returns {any} */
export function filled(template, run, k) {
  if (template === null || typeof template !== "object") return template;
  if (Array.isArray(template)) return template.flatMap((part) => itemsOf(part, run, k));
  if ("number" in template) return run.at(template.number, k)[0];
  if ("vector" in template) return run.at(template.vector, k);
  return Object.fromEntries(Object.entries(template).map(([key, value]) => [key, filled(value, run, k)]));
}

/** The items that one entry of a template's list expands to.
 * @param {any} part @param {Run} run @param {number} k @returns {any[]} */
function itemsOf(part, run, k) {
  if (part?.options) {
    return filled(part.options[clamp(filled(part.choice, run, k) || 0, 0, part.options.length - 1)], run, k);
  }
  if (part?.each) {
    const [start, stop] = filled([part.start, part.stop], run, k);
    return range(Number.isFinite(stop) ? stop - start : 0).map((i) => filled(part.each, run, start + i));
  }
  if (part?.digits === undefined) return [filled(part, run, k)];
  const { written, digits, ...style } = part;
  return numberWords(run.at(written, k)[0], digits).map((span) => ({ ...style, ...span }));
}
