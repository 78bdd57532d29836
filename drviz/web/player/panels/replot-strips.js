// The supports of a dragged run, or else whatever is active in it, as `figure/charts/supports.py` shows them.

/** @import {Chart, Color, Vec, Words} from "../types.js" */
/** @import {Walls} from "../engine/prox.js" */
/** @import {RecipeBase} from "./replot-scales.js" */
/** @import {Engine, Run} from "../engine/run.js" */
import { largest, mixOf } from "../engine/prox.js";
import { chartBySteps, curveThrough, evenlyTicked, roundedEven, stepsWorthShowing } from "./replot-scales.js";
import { apart, dot, minus, norm, plus, product, range, times } from "../vectors.js";
import { maths } from "../words.js";

/**
 * @typedef {{form: "reached", A: Vec[], b: Vec, slack: number, size: number, ties: boolean}
 *   | {form: "outside", solid: Walls["solids"][0], size: number}
 *   | {form: "near", center: Vec, reach: number, beyond: boolean}
 *   | {form: "conjugate", inner: ActivityTest, side: number}
 *   | {form: "image", inner: ActivityTest, back: Vec[], matrix: Vec[], shift: Vec}} ActivityTest
 */
/** @typedef {RecipeBase & {form: "supports", truth: Vec, condition: Words, palette: Color[]}} SupportsRecipe */
/**
 * @typedef {RecipeBase & {form: "activity", palette: Color[],
 *   terms: {test: ActivityTest, labels: string[], letter: string, ink: Color}[]}} ActivityRecipe
 */

/** Positive outside, and negative inside. @param {Walls["solids"][0]} solid @param {Vec} w */
function beyondSolid(solid, w) {
  if (solid.form === "ball") return apart(w, solid.center) - solid.radius;
  if (solid.form === "cone") {
    const away = minus(w, solid.apex);
    return Math.cos(solid.angle) * norm(product(solid.frame, away)) - Math.sin(solid.angle) * dot(away, solid.axis);
  }
  const scaled = product(solid.frame, minus(w, solid.center)).map((entry, i) => entry / solid.radii[i]);
  return (norm(scaled) - 1) * Math.min(...solid.radii);
}

/** What is active at x, the prox of w. @param {ActivityTest} test @param {Vec} w @param {Vec} x @returns {boolean[]} */
function activeAt(test, w, x) {
  switch (test.form) {
    case "reached": {
      const margins = minus(product(test.A, x), test.b);
      const least = (test.ties ? largest(margins) : 0) - test.slack * (test.size + norm(w));
      return margins.map((margin) => margin >= least);
    }
    case "outside":
      return [beyondSolid(test.solid, w) >= -1e-12 * (test.size + norm(w))];
    case "near":
      return minus(w, test.center).map((away) =>
        test.beyond ? Math.abs(away) >= test.reach : Math.abs(away) <= test.reach,
      );
    case "conjugate":
      return activeAt(test.inner, times(w, test.side), times(minus(w, x), test.side));
    case "image": {
      const own = product(test.back, minus(x, test.shift));
      return activeAt(test.inner, plus(own, mixOf(minus(w, x), test.matrix)), own);
    }
  }
}

/** Row i is centred at height −(i + 1), and has no more cells than a panel has pixels.
 * @param {Vec[]} rows @param {Color[]} palette @param {number} left @param {number} right @returns {Chart["strips"]} */
function stripsOfRows(rows, palette, left, right) {
  const cells = rows.map((row) =>
    row.length <= 600 ? row : range(600).map((i) => row[roundedEven((i * (row.length - 1)) / 599)]),
  );
  if (rows.length > 12) return [{ indices: cells, palette, left, right, bottom: -rows.length - 0.5, top: -0.5 }];
  const half = Math.min(0.4, 0.08 + 0.1 * rows.length);
  return cells.map((row, i) => ({ indices: [row], palette, left, right, bottom: -i - 1 - half, top: -i - 1 + half }));
}

/** Lines of paper between the steps. @param {number} last @param {number} rows @param {Color} paper */
function stepBorders(last, rows, paper) {
  if (!last || last > 40) return [];
  const x = range(3 * last).map((i) => Math.floor(i / 3) + 0.5);
  const y = range(last).flatMap(() => [-rows - 0.5, -0.5, NaN]);
  return [curveThrough(x, y, paper, last <= 30 ? 1.4 : 0.8)];
}

/** @param {SupportsRecipe} recipe @param {Run} run @returns {Chart} */
export function supportsReplot(recipe, run) {
  const [{ truth, palette, colors }, n, steps] = [recipe, recipe.truth.length, run.w.length - 1];
  // The lead is x − u, and a tie is wrong.
  const wrong = run.w.map((w, k) => truth.map((side, i) => side * (2 * run.x[k][i] - w[i]) <= run.floor[k]));
  const counts = wrong.map((row) => row.filter(Boolean).length);
  const since = counts.map(Boolean).lastIndexOf(true) + 1;
  const found = since <= steps;
  const last = Math.min(steps, Math.max(stepsWorthShowing(run), found ? since + 1 : 1));
  const [chart, end, width] = [chartBySteps(recipe, last), last + 0.5, 0.06 * (last + 1)];
  const truths = truth.map((side) => [Number(side < 0)]);
  const cells = truths.map(([side], i) => range(last + 1).map((k) => (wrong[k][i] ? 2 : side)));
  const told = found
    ? maths(`Identified from step ${since}.`, colors.sure)
    : maths(`Not identified by step ${steps}.`, colors.faint);
  const line = found ? [curveThrough([since - 0.5, since - 0.5], [-n - 0.5, -0.5], colors.fixed, 2.6)] : [];
  return {
    ...chart,
    summary: [...recipe.summary, [...told, ...recipe.condition]],
    xRange: [-0.5, end + 2.4 * width],
    yRange: [-n - 0.5, -0.5],
    xTicks: [...chart.xTicks.filter(([at]) => at < 0.94 * last + 0.5), [end + 1.4 * width, "true"]],
    yTicks: evenlyTicked(1, n, 5, true).map(([at, name]) => [-at, name]),
    strips: [
      ...stripsOfRows(cells, palette, -0.5, end),
      ...stripsOfRows(truths, palette, end + 0.9 * width, end + 1.9 * width),
    ],
    series: [...stepBorders(last, n, colors.paper), ...line],
    reading: (k) =>
      maths(`  ${counts[k] ? `${counts[k]} wrong` : "right"} at $k = ${k}$`, counts[k] ? colors.iterate : colors.sure),
  };
}

/** Row k of an activity comes from w_k, so it belongs to step k + 1.
 * @param {ActivityRecipe} recipe @param {Engine} engine @param {Run} run @returns {Chart} */
export function activityReplot(recipe, { program }, run) {
  const [{ terms, colors }, last] = [recipe, stepsWorthShowing(run)];
  const active = terms.map(({ test }, side) => {
    const first = program.projections.findIndex((each) => each.side === side);
    return run.states.map((state) => activeAt(test, mixOf(program.projections[first].source, state), state[first + 1]));
  });
  const many = terms.flatMap(({ labels }) => labels).length > 7; // then only those that this run meets are shown
  const met = terms.map(({ labels }, side) =>
    range(labels.length).filter((row) => !many || active[side].some((state, k) => k < last && state[row])),
  );
  const rows = terms.flatMap(({ labels, letter }, side) =>
    met[side].slice(0, 200).map((row) => ({
      name: letter + labels[row],
      cells: range(last).map((k) => (active[side][k][row] ? side : terms.length + side)),
    })),
  );
  const cut = met
    .filter(({ length }) => length > 200)
    .map(({ length }) =>
      maths(`Only the first 200 of ${length.toLocaleString("en")} active rows are shown.`, colors.faint),
    );
  const chart = chartBySteps(recipe, last);
  chart.xRange = [Math.min(chart.xRange[0], -0.5), Math.max(chart.xRange[1], last + 0.5)];
  if (!last) return chart;
  const unlisted = chart.summary.slice(1);
  const none = unlisted.length ? unlisted : [maths("No constraint or kink is active in this run.", colors.faint)];
  if (!rows.length) return { ...chart, summary: none };
  /** @type {(k: number) => Words} */
  const listed = (k) =>
    terms.flatMap(({ labels, ink }, side) => {
      const names = labels.filter((_, row) => active[side][k - 1][row]);
      const text = names.length ? `{${names.slice(0, 4).join(", ")}${names.length > 4 ? ", …" : ""}}` : "∅";
      return labels.length ? [{ text: `  ${text}`, color: ink }] : [];
    });
  const cells = rows.map((row) => row.cells);
  return {
    ...chart,
    summary: [...chart.summary, ...cut],
    yRange: [-rows.length - 0.5, -0.5],
    yTicks: rows.flatMap(({ name }, i) => (i % Math.ceil(rows.length / 7) ? [] : [[-1 - i, name]])),
    strips: stripsOfRows(cells, recipe.palette, 0.5, last + 0.5),
    series: stepBorders(last, rows.length, colors.paper),
    reading: (k) => (k ? [...listed(k), ...maths(` at $k = ${k}$`, colors.faint)] : []),
  };
}
