// The primal and dual values along a dragged run, as `analysis/runs/objective.py` defines them.

/** @import {Chart, Color, Vec} from "../types.js" */
/** @import {RecipeBase} from "./replot-scales.js" */
/** @import {Run} from "../engine/run.js" */
import { largest } from "../engine/prox.js";
import { chartBySteps, curveThrough, evenlyTicked, stepsWorthShowing } from "./replot-scales.js";
import { dot, minus, norm, plus, product, range, times } from "../vectors.js";
import { maths, numberText } from "../words.js";

/**
 * @typedef {{form: "zero"}
 *   | {form: "quadratic", Q: Vec[], c: Vec, constant: number}
 *   | {form: "huber", center: Vec, slope: number, delta: number}
 *   | {form: "hinge" | "largest", A: Vec[], b: Vec}
 *   | {form: "image", inner: ValueFormula, back: Vec[], shift: Vec}} ValueFormula
 */
/**
 * @typedef {object} KnownOptimum
 * @property {Vec} x
 * @property {Vec} u
 * @property {number} optimum
 * @property {number | null} plain the term that is taken at the other's point; with null, the value is a Lagrangian's
 * @property {number | null} curved the same for the dual value, in which that term is a quadratic
 * @property {Vec[]} inverse of its Q
 */
/**
 * @typedef {RecipeBase & {form: "objective", values: ValueFormula[], step: number, dual: boolean,
 *   solution: KnownOptimum | null, curves: {name: string, color: Color, ink: Color}[]}} ObjectiveRecipe
 */

/** @param {ValueFormula} term @param {Vec} x @returns {number} */
function termValue(term, x) {
  switch (term.form) {
    case "zero":
      return 0;
    case "quadratic":
      return dot(plus(term.c, product(term.Q, x), 0.5), x) + term.constant;
    case "huber":
      return minus(x, term.center).reduce((sum, away) => {
        const near = Math.min(Math.abs(away), term.delta);
        return sum + term.slope * (Math.abs(away) - near + near ** 2 / (2 * term.delta || 1));
      }, 0);
    case "hinge":
      return plus(product(term.A, x), term.b).reduce((sum, height) => sum + Math.max(height, 0), 0);
    case "largest":
      return largest(plus(product(term.A, x), term.b));
    case "image":
      return termValue(term.inner, product(term.back, minus(x, term.shift)));
  }
}

/** @param {ObjectiveRecipe} recipe @param {Vec[]} state @param {number} floor */
function valuesAtStep({ values, step, dual, solution }, [w, first, second], floor) {
  const [x, y] = dual ? [minus(w, first), plus(plus(w, second), first, -2)] : [first, second];
  const [points, u, v] = [[x, y], minus(w, x), plus(plus(y, w), x, -2)];
  const slopes = [u, times(v, -1)];
  const heights = points.map((point, side) => termValue(values[side], point));
  const sizes = norm(x) + norm(y) + norm(u) + norm(v);
  const noise = (floor * sizes + 1e-12 * (Math.abs(heights[0]) + Math.abs(heights[1]))) / 100 / step;
  let found = [heights[0] + heights[1]];
  if (solution) {
    const { plain, curved, inverse } = solution;
    const conjugates = points.map((point, side) => dot(point, slopes[side]) - heights[side]);
    if (plain !== null) heights[plain] = termValue(values[plain], points[1 - plain]);
    const term = values[curved ?? 0];
    if (curved !== null && term.form === "quadratic") {
      const rest = plus(slopes[1 - curved], term.c);
      conjugates[curved] = dot(rest, product(inverse, rest)) / 2 - term.constant;
    }
    found = [
      heights[0] + heights[1] - (plain === null ? dot(minus(x, y), solution.u) : 0),
      -conjugates[0] - conjugates[1] + (curved === null ? dot(minus(u, v), solution.x) : 0),
    ];
  }
  const level = solution?.optimum ?? 0;
  return { noise, found: found.map((value) => (Math.abs(value / step - level) <= noise ? level : value / step)) };
}

/** @param {ObjectiveRecipe} recipe @param {Run} run @returns {Chart} */
export function objectiveReplot(recipe, run) {
  const [{ solution, curves, colors }, steps] = [recipe, range(run.w.length)];
  const rows = run.states.map((state, k) => valuesAtStep(recipe, state, run.floor[k]));
  const heights = curves.map((_, i) => rows.map(({ found }) => found[i]));
  const level = solution ? [solution.optimum, solution.optimum] : [];
  const every = [...heights.flat(), ...level];
  const [low, high] = [-largest(times(every, -1)), largest(every)];
  const clear = high - low > 1e4 * largest(rows.map(({ noise }) => noise));
  const pad = clear ? 0.08 * (high - low) : Math.max(Math.abs(high) / 10, high - low) || 1;
  return {
    ...chartBySteps(recipe, stepsWorthShowing(run)),
    yRange: [low - pad, high + pad],
    yTicks: evenlyTicked(low - pad, high + pad, 3),
    series: [
      ...(solution ? [curveThrough([0, steps.length - 1], level, colors.fixed, 1)] : []),
      ...curves.map(({ color }, i) => curveThrough(steps, heights[i], color, 1.8, { dashed: i > 0 })),
    ],
    reading: (k) => curves.flatMap(({ name, ink }, i) => maths(`  ${name} $${numberText(heights[i][k], 5)}$`, ink)),
  };
}
