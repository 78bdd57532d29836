// The panels of a dragged run that set it against the constants.

/** @import {Chart, Color, Vec, Words} from "../types.js" */
/** @import {Formula} from "../engine/prox.js" */
/** @import {RecipeBase} from "./replot-scales.js" */
/** @import {Run} from "../engine/run.js" */
import { distanceTo, largest, rowsIn } from "../engine/prox.js";
import {
  chartBySteps,
  curveThrough,
  dotsOf,
  evenlyTicked,
  lengthReading,
  onDecades,
  stepsWorthShowing,
  withFading,
  withLanding,
  withSlope,
} from "./replot-scales.js";
import { norm, range } from "../vectors.js";
import { maths, numberText } from "../words.js";

/** @typedef {{H: number, stated: string, rate: string}} Guarantee Its texts belong between dollar signs. */
/**
 * @typedef {object} Promised
 * @property {Guarantee | null} best of those that hold from every start
 * @property {{least: number, slope: number, sure: boolean} | null} pieces H_pieces = max(least, slope·dist(w₀, W̄))
 * @property {number} relaxation
 */
/** @typedef {RecipeBase & {form: "distance", promise: Promised, slope: number | null}} DistanceRecipe */
/**
 * @typedef {RecipeBase & {form: "ratios", stated: string[], exact: boolean, promise: Promised | null,
 *   sets: {common: Formula, second: Formula[]} | null, level: number, levelName: string, unbounded: boolean,
 *   word: string, color: Color, pale: Color}} RatiosRecipe
 */
/** @typedef {{label: Words, value: number | null, upper?: number | null, color: Color, pale?: Color}} Bar null is ∞ */
/** @typedef {RecipeBase & {form: "bars", bars: Bar[], promise: Promised, color: Color}} BarsRecipe */

/** Theorem 1's factor. @type {(H: number, relaxation: number) => number} */
const promisedFactor = (H, relaxation) => (H ? Math.sqrt(Math.max(1 - (relaxation * (2 - relaxation)) / H / H, 0)) : 0);

/** With enough digits to tell it from 1. @param {number} H @param {number} relaxation */
function promisedText(H, relaxation) {
  const factor = promisedFactor(H, relaxation);
  if (factor <= 1e-7) return "0";
  if (factor < 1 - 1e-5) return numberText(factor, Math.max(3, 2 - Math.trunc(Math.log10(1 - factor))));
  const short = (relaxation * (2 - relaxation)) / H / H / (1 + factor);
  const place = 10 ** (Math.floor(Math.log10(short)) - 1);
  return `1 − ${numberText(Math.floor(short / place) * place, 2)}`;
}

/** Theorem 3's H for this start. @param {Promised | null} promise @param {Run} run */
function piecesConstant(promise, { distance }) {
  if (!promise?.pieces || !distance) return null;
  const H = Math.max(promise.pieces.least, promise.pieces.slope * distance[0]);
  const sure = promise.pieces.sure && H <= 1e9;
  const rate = promise.relaxation < 2 ? promisedText(H, promise.relaxation) : "";
  return H <= 1e14 ? { H, sure, rate, stated: `H_{pieces} ${sure ? "=" : "≈"} ${numberText(H)}` } : null;
}

/** @param {Promised} promise @param {Run} run @returns {Guarantee | null} */
function bestGuarantee(promise, run) {
  const [pieces, { best }] = [piecesConstant(promise, run), promise];
  if (promise.relaxation === 2) return null;
  return pieces?.sure && !(best && best.H <= pieces.H * (1 + 1e-9)) ? pieces : best;
}

/** @param {Promised} promise @param {Run} run @param {Color} color */
function guaranteeLine(promise, run, color) {
  const known = bestGuarantee(promise, run);
  return maths(`Rate: ${known ? `guaranteed $${known.rate}$` : "no guarantee"}`, color);
}

/** @param {DistanceRecipe} recipe @param {Run} run @returns {Chart} */
export const distanceReplot = (recipe, run) =>
  withLanding(underEnvelope(recipe, run), run.distance ?? [], run, recipe.colors.iterate);

/** @param {DistanceRecipe} recipe @param {Run} run @returns {Chart} */
function underEnvelope(recipe, run) {
  const [{ colors, promise, slope }, distance] = [recipe, run.distance ?? []];
  let chart = onDecades(chartBySteps(recipe, stepsWorthShowing(run)), [[distance, colors.iterate]], run);
  const stalls = run.faded !== null && distance[run.faded] > 1e6 * run.floor[run.faded];
  if (!stalls) chart = withFading(chart, distance, run, colors.faint);
  chart.reading = lengthReading(distance, run, colors.iterate);
  const [known, half] = [bestGuarantee(promise, run), Math.floor(run.last / 2)];
  if (distance[0] <= run.floor[0]) {
    return { ...chart, summary: [maths("The start is within round-off of $W̄$.", colors.sure)] };
  }
  if (!known) return slope === null ? chart : withSlope(chart, run, half, distance[half], slope, colors.faint);
  return {
    ...withSlope(chart, run, 0, distance[0], promisedFactor(known.H, promise.relaxation), colors.sure),
    explanation: [...recipe.explanation, ...maths(" Theorem 1 keeps it on or under the dashed line.")],
    summary: [maths(`╌ Theorem 1, with $${known.stated}$`, colors.sure)],
  };
}

/** A ratio needs both of its lengths far above round-off. @param {Vec} above @param {Vec} below @param {Run} run */
const trustedRatios = (above, below, { floor }) =>
  below.map((b, k) => (b > 1e4 * floor[k] || (b > 10 * floor[k] && above[k] > 1e8 * floor[k]) ? above[k] / b : NaN));

/** @param {RatiosRecipe["sets"]} sets @param {Run} run */
function ratiosAlong(sets, run) {
  if (!sets) return trustedRatios(run.distance ?? [], run.residual, run);
  const shadows = run.x.slice(0, run.last + 1);
  const above = shadows.map((x) => distanceTo(sets.common, x));
  const below = shadows.map((x) =>
    norm(rowsIn(x, x.length / sets.second.length).map((part, i) => distanceTo(sets.second[i], part))),
  );
  const ratios = trustedRatios(above, below, run);
  return run.x.map((_, k) => ratios[k] ?? NaN);
}

/** @param {RatiosRecipe} recipe @param {Run} run @returns {Words} */
function statedConstants({ stated, exact, promise, sets, colors }, run) {
  const pieces = sets ? null : piecesConstant(promise, run);
  const parts = pieces ? [...stated, `$${pieces.stated}$`] : stated;
  if (!parts.length) return maths("No constant is known.", colors.faint);
  const listed = maths(parts.map((part) => part.replaceAll(" ", "\u00a0")).join(",  "));
  return [...listed, ...maths(exact && pieces?.sure !== false ? " (exact)" : "", colors.faint)];
}

/** @param {RatiosRecipe} recipe @param {Run} run @returns {Chart} */
export function ratiosReplot(recipe, run) {
  const { colors, color, level, promise, sets } = recipe;
  const [ratios, last, steps] = [ratiosAlong(sets, run), stepsWorthShowing(run), range(run.w.length)];
  let most = NaN;
  const climbing = ratios.map((ratio) => (most = ratio > most || Number.isNaN(most) ? ratio : most));
  const top = 1.4 * Math.max(level, most || 0) || 1;
  // Under an infinite constant, a level line past the last ratio would suggest a limit.
  const end = recipe.unbounded ? ratios.map(Number.isNaN).lastIndexOf(false) : Infinity;
  const line = climbing.map((value, k) => (k > end ? NaN : value));
  const chart = chartBySteps(recipe, last);
  if (level) {
    const over = (most - level) / top;
    const [text, lift] = [maths(recipe.levelName), over > 0.02 && over < 0.4 ? -9 : 9];
    chart.series.push(curveThrough([0, last], [level, level], colors.ink, 1.2, { dashed: true }));
    chart.notes.push({ x: last, y: level, text, color: colors.ink, align: "right", lift });
  }
  if (sets && level && Number.isNaN(most)) {
    const text = maths("Every shadow is in or next to the second set.");
    chart.notes.push({ x: 0, y: 0.3 * top, text, color: colors.faint, align: "left", lift: 0 });
  }
  const dots = curveThrough(steps, ratios, recipe.pale, Number(last > 100), last > 100 ? {} : dotsOf());
  const rest = recipe.summary.length || !promise ? recipe.summary : [guaranteeLine(promise, run, colors.sure)];
  return {
    ...chart,
    summary: [statedConstants(recipe, run), ...rest],
    yRange: [0, top],
    yTicks: evenlyTicked(0, top, 3),
    series: [...chart.series, curveThrough(steps, line, color), dots],
    reading: (k) => (Number.isNaN(climbing[k]) ? [] : maths(`  ${recipe.word} $${numberText(climbing[k])}$`, color)),
  };
}

/** @param {BarsRecipe} recipe @param {Run} run @returns {Chart} */
export function barsReplot(recipe, run) {
  const [{ colors, promise }, bars] = [recipe, [...recipe.bars]];
  const [seen, pieces] = [largest(ratiosAlong(null, run)), piecesConstant(promise, run)];
  if (seen > -Infinity) {
    const label = maths(`largest ratio in this run: $${numberText(seen)}$`);
    bars.unshift({ label, value: seen, color: colors.iterate });
  }
  if (pieces) {
    const label = maths(`$${pieces.stated}$ (Thm 3)${pieces.sure && pieces.rate ? `: rate $≤ ${pieces.rate}$` : ""}`);
    bars.push({ label, value: pieces.H, color: recipe.color });
  }
  const longest = Math.max(0, ...bars.map(({ value }) => value ?? 0)) || 1;
  // An upper bound that would dwarf every other bar runs off the edge instead.
  const widest = Math.max(longest, ...bars.map(({ upper }) => Math.min(upper ?? 0, 3 * longest)));
  /** @param {number} value @param {number} row @param {Color} color */
  const bar = (value, row, color) =>
    curveThrough([0, Math.min(value, 1.1 * widest)], [-row - 0.68, -row - 0.68], color, 8);
  return {
    ...chartBySteps(recipe, 1),
    summary: [guaranteeLine(promise, run, colors.sure), ...recipe.summary],
    xRange: [0, 1.05 * widest],
    yRange: [-Math.max(bars.length, 1), 0],
    xTicks: evenlyTicked(0, widest, 5),
    series: bars.flatMap(({ value, upper, color, pale }, row) => [
      ...(upper && pale ? [bar(upper, row, pale)] : []),
      bar(value ?? Infinity, row, color),
    ]),
    notes: bars.map(({ label }, row) => ({
      x: 0,
      y: -row - 0.68,
      text: label,
      color: colors.ink,
      align: "left",
      lift: 14,
    })),
    byStep: false,
    xName: maths("$H$"),
  };
}
