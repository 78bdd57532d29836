// A panel for a dragged start, from the recipe that `replot_of` writes. It says what it sees, and proves nothing.

/** @import {Chart, Color, Vec} from "../types.js" */
/** @import {Formula} from "../engine/prox.js" */
/** @import {BarsRecipe, DistanceRecipe, RatiosRecipe} from "./replot-constants.js" */
/** @import {ObjectiveRecipe} from "./replot-objective.js" */
/** @import {RecipeBase} from "./replot-scales.js" */
/** @import {ActivityRecipe, SupportsRecipe} from "./replot-strips.js" */
/** @import {Engine, Run} from "../engine/run.js" */
import { distanceTo, largest, mixOf } from "../engine/prox.js";
import { barsReplot, distanceReplot, ratiosReplot } from "./replot-constants.js";
import { objectiveReplot } from "./replot-objective.js";
import {
  chartBySteps,
  curveThrough,
  evenlyTicked,
  fallingLengths,
  lengthReading,
  onDecades,
  stepsWorthShowing,
  withFading,
  withLanding,
  withSlope,
} from "./replot-scales.js";
import { activityReplot, supportsReplot } from "./replot-strips.js";
import { inProductSpace, otherPaths } from "../engine/run.js";
import { apart, minus, plus, range } from "../vectors.js";
import { maths, numberText } from "../words.js";

/**
 * @typedef {{of: "shadow", sets: Formula[], shift?: Vec, less?: number, rival?: number}
 *   | {of: "gap", gap: Vec} | {of: "pin", values: Vec}} Measure
 */
/**
 * @typedef {RecipeBase & {form: "lengths", curves: {measure: Measure, color: Color, ink: Color, sign: string}[],
 *   reading: "one" | "list" | "methods" | "largest"}} LengthsRecipe
 */
/**
 * @typedef {{form: "own"} | LengthsRecipe | DistanceRecipe | RatiosRecipe | BarsRecipe | SupportsRecipe | ObjectiveRecipe
 *   | ActivityRecipe | RecipeBase & ({form: "residual", gap: number} | {form: "drift"} | {form: "fate"})} Recipe
 */

/** @param {Recipe} recipe @param {Engine} engine @param {Run} dragged @param {Chart} own that of Python's run
 * @returns {Chart} */
export function replot(recipe, engine, dragged, own) {
  if (recipe.form === "own") return own;
  const run = recipe.productSize === null ? dragged : inProductSpace(engine, dragged, recipe.productSize);
  switch (recipe.form) {
    case "lengths":
      return lengthsReplot(recipe, engine, run);
    case "residual":
      return residualReplot(recipe, run);
    case "drift":
      return driftReplot(recipe, run);
    case "fate":
      return fateReplot(recipe, run);
    case "distance":
      return distanceReplot(recipe, run);
    case "ratios":
      return ratiosReplot(recipe, run);
    case "bars":
      return barsReplot(recipe, run);
    case "objective":
      return objectiveReplot(recipe, run);
    case "supports":
      return supportsReplot(recipe, run);
    case "activity":
      return activityReplot(recipe, engine, run);
  }
}

/** @param {Measure} measure @param {Engine} engine @param {Run} run @param {{x: Vec[]}[]} rivals @returns {Vec} */
function measuredAlong(measure, { program }, run, rivals) {
  if (measure.of === "pin") return measure.values;
  if (measure.of === "gap") {
    return run.states.map((state, k) => {
      const copies = state.slice(1, 1 + program.projections.length).flat();
      return apart(program.onCopies ? minus(run.x[k], copies) : mixOf(program.displacement, state), measure.gap);
    });
  }
  const { sets, shift, less = 0, rival } = measure;
  return (rival === undefined ? run : rivals[rival]).x.map((x) => {
    const total = sets.reduce((sum, set) => sum + distanceTo(set, shift ? plus(x, shift) : x), 0);
    return Math.max(total - less, 0);
  });
}

/** @param {LengthsRecipe} recipe @param {Engine} engine @param {Run} run @returns {Chart} */
function lengthsReplot(recipe, engine, run) {
  const [{ curves, reading, colors }, compared] = [recipe, recipe.reading === "methods"];
  const rivals = compared ? otherPaths(engine, run.w[0], run.w.length - 1) : [];
  const values = curves.map(({ measure }) => measuredAlong(measure, engine, run, rivals));
  const axis = chartBySteps(recipe, stepsWorthShowing(run, compared ? values.slice(1) : []));
  const colored = curves.map(({ color }, i) => /** @type {[Vec, Color]} */ ([values[i], color]));
  const signs = curves.map(({ sign }) => sign);
  const chart = fallingLengths(axis, colored, signs, run, colors.faint);
  if (reading === "one") return { ...chart, reading: lengthReading(values[0], run, curves[0].color) };
  /** @param {number} k */
  const upTo = (k) => {
    const most = largest(values.map((each) => each[k]));
    return maths(most > run.floor[k] ? `  up to $${numberText(most, 3)}$` : "  ≈ 0", colors.iterate);
  };
  /** @param {number} k */
  const each = (k) =>
    curves.flatMap(({ ink }, i) => [
      { text: i && !compared ? ",  " : "  " },
      ...maths(values[i][k] > run.floor[k] ? `$${numberText(values[i][k], 2)}$` : "≈ 0", ink),
    ]);
  return { ...chart, reading: reading === "largest" ? upTo : each };
}

/** @param {Run} run */
const restingText = ({ faded, w }) =>
  faded === null ? `Not at rest by step ${w.length - 1}.` : `Below round-off from step ${faded}.`;

/** @param {RecipeBase & {gap: number}} recipe @param {Run} run @returns {Chart} */
function residualReplot(recipe, run) {
  const { colors, gap, summary } = recipe;
  const plot = onDecades(chartBySteps(recipe, stepsWorthShowing(run)), [[run.residual, colors.iterate]], run, gap);
  const chart = withFading(plot, run.residual, run, colors.faint);
  return {
    ...withLanding(gap ? withSlope(chart, run, 0, gap, 1, colors.warning) : chart, run.residual, run, colors.iterate),
    summary: summary.length ? summary : [maths(restingText(run), colors.faint)],
    reading: lengthReading(run.residual, run, colors.iterate),
  };
}

/** @param {RecipeBase} recipe @param {Run} run @returns {Chart} */
function driftReplot(recipe, run) {
  const [drift, last] = [run.w.map((w) => apart(w, run.w[0])), stepsWorthShowing(run)];
  const [shown, reading] = [drift.slice(0, last + 1), lengthReading(drift, run, recipe.colors.iterate)];
  const top = 1.1 * largest(shown) || 1;
  return {
    ...chartBySteps(recipe, last),
    yRange: [0, top],
    yTicks: evenlyTicked(0, top, 3),
    series: [curveThrough(range(last + 1), shown, recipe.colors.iterate)],
    reading: (k) => (k ? reading(k) : []),
  };
}

/** Without convexity: the length that shows best how the run ends. @param {RecipeBase} recipe @param {Run} run
 * @returns {Chart} */
function fateReplot(recipe, run) {
  const [{ w, residual }, N, { colors }] = [run, run.w.length - 1, recipe];
  const settles = run.faded !== null || residual[N] <= 1e-3 * largest(residual);
  const returns = range(Math.floor(N / 3) + 1).map((p) => apart(w[N], w[N - p]));
  const period = settles ? -1 : returns.findIndex((away, p) => p > 1 && away <= 1e-3 * returns[1]);
  let [other, explanation, told] = ["0", "How far the iterate is from the start.", restingText(run)];
  let values = w.map((point) => apart(point, w[0]));
  if (settles) {
    [other, explanation] = [`${N}`, "The distance to the last iterate."];
    values = w.map((point) => apart(point, w[N]));
  } else if (period > 0) {
    [other, explanation] = [`k−${period}`, `How far the iterate is from where it was ${period} steps before.`];
    values = w.map((point, k) => (k < period ? NaN : apart(point, w[k - period])));
    const within = returns[period] > run.floor[N] ? `$${numberText(1.1 * returns[period], 2)}$` : "round-off";
    told = `$w_{${N}}$ is within ${within} of $w_{${N - period}}$.`;
  }
  const chart = onDecades(chartBySteps(recipe, stepsWorthShowing(run)), [[values, colors.iterate]], run);
  const reading = lengthReading(values, run, colors.iterate);
  return {
    ...chart,
    title: maths(`$‖w_k − w_{${other}}‖$`),
    explanation: maths(explanation),
    summary: [maths(told), maths("Without convexity, round-off may decide the run.", colors.faint)],
    reading: (k) => (k < period || (settles && k === N) ? [] : reading(k)),
  };
}
