// The axes and curves that the panels of a dragged run share, as `figure/charts/scales.py` makes them.

/** @import {Chart, Color, Series, Vec, Words} from "../types.js" */
/** @import {Run} from "../engine/run.js" */
import { largest } from "../engine/prox.js";
import { range, roundStep } from "../vectors.js";
import { maths, numberText } from "../words.js";

/**
 * @typedef {object} RecipeBase
 * @property {Words} title
 * @property {Words} explanation
 * @property {Words[]} summary the lines that are true from every start
 * @property {number | null} productSize for a panel about the product space, the size of its sets
 * @property {Record<"iterate" | "faint" | "warning" | "ink" | "paper" | "fixed" | "sure", Color>} colors
 */

/** Not-a-number breaks the line. @param {Vec} x @param {Vec} y @param {Color} color @param {Partial<Series>} more
 * @returns {Series} */
export const curveThrough = (x, y, color, width = 1.8, more = {}) => ({
  x,
  y: y.map((height) => (Number.isFinite(height) ? height : null)),
  color,
  width,
  ...more,
});

/** @type {(marker?: string) => Partial<Series>} */
export const dotsOf = (marker = "●") => ({ marker, radius: 2.2 });

/** As Python rounds: a half goes to the even neighbour. @param {number} value */
export const roundedEven = (value) => (value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));

/** @param {number} low @param {number} high @param {number} most @returns {[number, string][]} */
export function evenlyTicked(low, high, most, whole = false) {
  const step = roundStep(Math.max((high - low) / most, whole ? 1 : 1e-300));
  const first = Math.ceil(low / step - 1e-9);
  return range(Math.floor(high / step + 1e-9) + 1 - first).map((i) => {
    const at = step * (first + i);
    const [digits, power] = at.toExponential(4).split("e").map(Number);
    const long = `${digits}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
    const text = whole || (power >= -4 && power < 5) ? String(Number(at.toPrecision(12))) : long;
    return [at, text.replaceAll("-", "−")];
  });
}

/** Where the axis ends: a little after the run does, and after other lengths fade. @param {Run} run @param {Vec[]} others */
export function stepsWorthShowing(run, others = []) {
  const ends = [run.residual, ...others].map((values) => values.map((v, k) => v > run.floor[k]).lastIndexOf(true) + 1);
  const last = Math.max(run.last, ...ends);
  return Math.min(run.w.length - 1, Math.max(last + 2, roundedEven(1.1 * last), 5));
}

/** @param {RecipeBase} recipe @param {number} last @returns {Chart} */
export function chartBySteps({ title, explanation, summary }, last) {
  const steps = Math.max(last, 1);
  return {
    title,
    explanation,
    summary,
    reading: () => [],
    xRange: [-0.02 * steps, (steps < 10000 ? 1.03 : 1.08) * steps],
    yRange: [0, 1],
    xTicks: evenlyTicked(0, steps, steps < 10000 ? 6 : 4, true),
    yTicks: [],
    series: [],
    notes: [],
    strips: [],
    byStep: true,
    xName: maths("step $k$"),
  };
}

/** @param {number} power */
function decadeName(power) {
  if (Math.abs(power) <= 2) return String(Number(`1e${power}`));
  return `10${[...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻").join("")}`;
}

/** Round-off is left out. @param {Chart} chart @param {[Vec, Color][]} curves @param {Run} run @returns {Chart} */
export function onDecades(chart, curves, run, reaching = 0) {
  const steps = range(Math.min(run.w.length, Math.floor(chart.xRange[1]) + 1));
  const logs = curves.map(([values]) => steps.map((k) => (values[k] > run.floor[k] ? Math.log10(values[k]) : NaN)));
  const known = [...logs.flat(), Math.log10(reaching)].filter(Number.isFinite);
  const low = known.length ? Math.floor(-largest(known.map((height) => -height))) : -1;
  const high = Math.max(Math.ceil(largest(known)), low + 1);
  const [span, every] = [high - low, Math.ceil((high - low) / 3)];
  return {
    ...chart,
    yRange: [low - 0.06 * span, high + 0.08 * span],
    yTicks: range(Math.floor(span / every) + 1).map((i) => [high - i * every, decadeName(high - i * every)]),
    series: logs.map((y, i) => curveThrough(steps, y, curves[i][1], 1.8, steps.length <= 61 ? dotsOf() : {})),
  };
}

/** Whether each length has jumped below round-off, as `landed` in Python tells. @param {Vec} values @param {Run} run */
function landedAt(values, { floor }) {
  let before = -1;
  return floor.map((least, k) => {
    if (!(values[k] <= least)) before = k;
    if (before < 0 || before === k) return before < 0;
    const [last, earlier, noise] = [values[before], values[before - 1], floor[before]];
    const expected = last * (earlier > last ? last / earlier : 1) ** 3;
    return last >= 3e8 * noise || (before > 0 && last >= 1e4 * noise && expected > 10 * noise);
  });
}

/** Marks the step at which the run fades into round-off.
 * @param {Chart} chart @param {Vec} values @param {Run} run @param {Color} color @returns {Chart} */
export function withFading(chart, values, run, color) {
  const { faded } = run;
  if (faded === null || landedAt(values, run)[faded]) return chart;
  const [[bottom, top], high] = [chart.yRange, chart.yTicks[0][0]];
  const align = faded < 0.7 * (chart.series[0].x.length - 1) ? "left" : "right";
  return {
    ...chart,
    series: [...chart.series, curveThrough([faded, faded], [bottom, high], color, 1, { dashed: true })],
    notes: [{ x: faded, y: high - (0.25 * (top - bottom)) / 1.14, text: maths("round-off"), color, align, lift: 0 }],
  };
}

/** A dashed line through (k, height) that falls by the factor each step.
 * @param {Chart} chart @param {Run} run @param {number} k @param {number} height @param {number} factor
 * @param {Color} color @returns {Chart} */
export function withSlope(chart, run, k, height, factor, color) {
  const [slope, from] = [Math.log10(Math.max(factor, 1e-300)), Math.log10(height)];
  const last = Math.min(run.w.length - 1, chart.xRange[1], slope < 0 ? k + (chart.yRange[0] - from) / slope : Infinity);
  const ends = [k, Math.max(last, k)];
  const line = curveThrough(ends, [from, from + slope * (ends[1] - k)], color, 1.4, { dashed: true });
  return { ...chart, series: [line, ...chart.series] };
}

/** Curves that jump to zero drop to a row of their own, and those that fade end at the level of round-off.
 * @param {Chart} axis @param {[Vec, Color][]} curves @param {string[]} signs @param {Run} run @param {Color} color
 * @returns {Chart} */
export function fallingLengths(axis, curves, signs, run, color) {
  const last = Math.min(run.w.length - 1, Math.floor(axis.xRange[1]));
  const [zeros, floor] = [curves.map(([values]) => landedAt(values, run)), run.floor[last]];
  const fades = floor > 0 && curves.some(([values], i) => values[last] <= floor && !zeros[i][last]);
  const [chart, y] = [withZeroRow(onDecades(axis, curves, run, fades ? floor : 0), zeros, signs), Math.log10(floor)];
  if (!fades) return chart;
  return {
    ...chart,
    series: [...chart.series, curveThrough([0, last], [y, y], color, 1, { dashed: true })],
    notes: [{ x: 0, y, text: maths("round-off"), color, align: "left", lift: 8 }],
  };
}

/** Marks each curve with its sign, and draws its steps at zero in a row below the log scale.
 * @param {Chart} chart @param {boolean[][]} zeros @param {string[]} signs @returns {Chart} */
function withZeroRow(chart, zeros, signs) {
  const [low, high] = chart.yRange;
  const [zero, every] = [low - 0.2 * (high - low), 1 + Math.floor(chart.series[0].x.length / 62)];
  /** @type {(values: Vec) => Vec} */
  const some = (values) => values.filter((_, k) => k % every === 0);
  /** @type {Series[][]} */
  const [curves, solved] = [[], []];
  chart.series.forEach(({ x, y, color }, index) => {
    /** @type {(heights: Vec) => Series[]} */
    const marked = (heights) => [
      curveThrough(x, heights, color),
      curveThrough(some(x), some(heights), color, 0, dotsOf(signs[index])),
    ];
    curves.push(...marked(y.map((height) => height ?? NaN)));
    const gone = zeros[index].slice(0, x.length);
    if (!gone.includes(true)) return;
    const level = zero - 0.035 * index * (high - low);
    solved.push(...marked(gone.map((isZero) => (isZero ? level : NaN))));
    const turns = x.filter((k) => k && gone[k] !== gone[k - 1]).slice(0, 40);
    const across = turns.flatMap((k) => [k - 1, k, k]);
    const drops = turns.flatMap((k) => [...[k - 1, k].map((j) => (gone[j] ? level : (y[j] ?? NaN))), NaN]);
    if (turns.length) solved.push(curveThrough(across, drops, color, 1.1, { dashed: true }));
  });
  if (!solved.length) return { ...chart, series: curves };
  return {
    ...chart,
    series: [...curves, ...solved],
    yRange: [zero - (0.04 + 0.035 * signs.length) * (high - low), high],
    yTicks: [...chart.yTicks, [zero, "≈ 0"]],
  };
}

/** Python draws an exact end in a row for 0. Here an end is only seen to be below round-off, and so is its row.
 * @param {Chart} chart @param {Vec} values @param {Run} run @param {Color} color that of the curve @returns {Chart} */
export function withLanding(chart, values, run, color) {
  const zeros = landedAt(values, run);
  if (run.faded === null || !zeros[run.faded]) return chart;
  const own = withZeroRow({ ...chart, series: chart.series.filter((each) => each.color === color) }, [zeros], ["●"]);
  return { ...own, series: [...chart.series.filter((each) => each.color !== color), ...own.series] };
}

/** @type {(values: Vec, run: Run, color: Color) => Chart["reading"]} */
export const lengthReading = (values, run, color) => (k) =>
  maths(`  ${values[k] > run.floor[k] ? `= $${numberText(values[k])}$` : "is below round-off"} at $k = ${k}$`, color);
