// Runs: Python's own, or one from another start. Both are made of the same states by the same program.

/** @import {Vec} from "../types.js" */
/** @import {Formula} from "./prox.js" */
import { mixOf, proxOf, rowsIn } from "./prox.js";
import { apart, dot, minus, norm, plus, product, range, times } from "../vectors.js";

/**
 * @typedef {object} Run Python's Record. Each list has an entry for k = 0 … N, unless it says otherwise.
 * @property {Vec[]} w the iterates that the canvas draws; for the product method, the means of the copies
 * @property {Vec[]} x x[k] is the shadow x_{k+1}, made from w[k]; for the product method, w[k]
 * @property {Vec[][]} stations stations[k][phase] is `Step.points[phase]` of the step from w[k]. So the first is
 *   w[k], and the last is w[k + 1], or for k = N w[N] again.
 * @property {Vec[][]} memory memory[k][i] before that step: the copy for set i (product method), what set i last
 *   removed (Dykstra), or w₀ (AAMR). These are the only sources of a point that are not stations.
 * @property {Vec[] | null} averaged for the product method the means, which are `w`; otherwise null
 * @property {number[]} uncentred the k whose step has no circumcentre, and ends as Douglas–Rachford's does
 * @property {Vec[]} trail what is joined up: `stride` points for each step, so that trail[stride·k] is w[k]
 * @property {number} stride
 * @property {(Vec[] | null)[]} variables under a constraint, variables[side][k] is x_{k+1} or y_{k+1} in its own
 *   space, or null where only Python can tell; without one, empty
 * @property {number[]} residual the length of the step without relaxation
 * @property {number[]} floor lengths below this are round-off
 * @property {number[] | null} distance dist(w_k, W̄); for the product method, in the product space
 * @property {number | null} ended the step at which it is known to end exactly, which only Python's own run can have
 * @property {number | null} faded the first step lost in round-off, if it has not ended
 * @property {number} last after this step nothing changes that could be seen: `ended`, `faded` or N
 * @property {Vec[][]} states w[k], its projections and the memory
 */

/**
 * @typedef {object} Program A step. Each Vec holds weights for a state: w, its projections, and the memory.
 * @property {{side: number, source: Vec}[]} projections
 * @property {Vec[]} stations
 * @property {Vec[]} memory after the step
 * @property {number[]} firstMemory as multiples of the start
 * @property {Vec} displacement
 * @property {number} stride
 * @property {boolean} onCopies
 * @property {boolean} centre the last station gives way to the circumcentre, if there is one
 */

/**
 * @typedef {object} Engine
 * @property {number} dimension
 * @property {Formula[]} terms
 * @property {Program} program
 * @property {number} size
 * @property {number} blur the size of further numbers whose round-off is in the solutions
 * @property {number} measuredBlur the same in the product space
 * @property {boolean} ofThePaper
 * @property {{primal: Formula, dual: Formula, x: Vec, u: Vec} | null} fixed W̄, in the space of `rowsOf`, if it is certain
 * @property {({M: Vec[], shift: Vec} | null)[]} recoveries
 * @property {{name: string, program: Program, swapped: boolean}[]} others
 */

/** @typedef {{width: number, doubles: string}} Packed */
/**
 * @typedef {{program: Program, steps: number, dimension: number, states: Packed, residual: Packed, floor: Packed,
 *   distance: Packed | null, variables: Packed[]} & Pick<Run, "uncentred" | "ended" | "faded">} RunData
 */

/** From w to the circumcentre of w and its two reflections, if they have one. @param {Vec[]} state */
function toCentre([w, x, y]) {
  const [a, b] = [times(minus(x, w), 2), times(minus(y, mixOf([-1, 2], [w, x])), 2)];
  const [first, second, both] = [a, b, plus(a, b)].map(norm);
  const noise = 1e-13 * (norm(w) + norm(x) + norm(y));
  if (Math.min(first, second, both) <= noise) return times(both <= noise ? a : plus(a, b), 0.5);
  const aside = plus(b, a, -dot(a, b) / first ** 2);
  if (norm(aside) * first <= noise * (first + second)) return null;
  return plus(times(a, 0.5), aside, (dot(a, b) + second ** 2) / (2 * dot(aside, aside)));
}

/** @param {Program} program @param {Formula[]} terms @param {Vec} start @param {number} steps */
function statesOf(program, terms, start, steps) {
  let [w, memory] = [start, program.firstMemory.map((share) => times(start, share))];
  return range(steps + 1).map(() => {
    const state = [w, ...program.projections.map(() => w), ...memory];
    program.projections.forEach(({ side, source }, i) => (state[i + 1] = proxOf(terms[side], mixOf(source, state))));
    const move = program.centre && toCentre(state);
    w = move ? plus(w, move) : mixOf(program.stations[program.stations.length - 1], state);
    memory = program.memory.map((weights) => mixOf(weights, state));
    return state;
  });
}

/** @param {Program} program @param {Vec[][]} states */
function pathOf({ stride, onCopies, projections }, states) {
  return {
    w: states.map((state) => state[0]),
    x: states.map((state) => state[onCopies ? 0 : 1]),
    memory: states.map((state) => state.slice(1 + projections.length)),
    trail: states.flatMap((state, k) => state.slice(0, k + 1 < states.length ? stride : 1)),
    stride,
  };
}

/**
 * @param {Program} program @param {Vec[][]} states
 * @param {Pick<Run, "uncentred" | "variables" | "residual" | "floor" | "distance" | "ended" | "faded">} found
 * @returns {Run}
 */
function assembledRun(program, states, found) {
  const [path, steps] = [pathOf(program, states), states.length - 1];
  const stations = states.map((state, k) => [
    ...program.stations.slice(0, -1).map((weights) => mixOf(weights, state)),
    path.w[Math.min(k + 1, steps)],
  ]);
  const last = found.ended ?? found.faded ?? steps;
  return { ...path, ...found, states, stations, averaged: program.onCopies ? path.w : null, last };
}

/** Python's run, from `run_data`. @param {RunData} data */
export function restoredRun(data) {
  /** @param {Packed} packed */
  const unpacked = ({ width, doubles }) => {
    const bytes = Uint8Array.from(atob(doubles), (letter) => letter.charCodeAt(0));
    const rows = rowsIn([...new Float64Array(bytes.buffer)], width);
    return range(data.steps + 1).map((k) => rows[Math.min(k, rows.length - 1)]);
  };
  const states = unpacked(data.states).map((row) => rowsIn(row, data.dimension));
  return assembledRun(data.program, states, {
    uncentred: data.uncentred,
    variables: data.variables.map(unpacked),
    residual: unpacked(data.residual).flat(),
    floor: unpacked(data.floor).flat(),
    distance: data.distance && unpacked(data.distance).flat(),
    ended: data.ended,
    faded: data.faded,
  });
}

/** @param {Vec[]} rows @param {number} size @param {number} blur */
export function floorsOf(rows, size, blur) {
  let most = 0;
  return rows.map(norm).map((length) => 1e-12 * (size + length + ((most = Math.max(most, length)) + blur) / 10));
}

/** @param {Engine} engine @param {Vec} start @param {number} steps */
export function runOf(engine, start, steps) {
  const { program } = engine;
  const states = statesOf(program, engine.terms, start, steps);
  const { w, memory } = pathOf(program, states);
  const moves = states.map((state) => program.centre && toCentre(state));
  const residual = states.map((state, k) => norm(moves[k] || mixOf(program.displacement, state)));
  const floor = floorsOf(w, engine.size, engine.blur);
  // With other methods, w may pause while the memory goes on changing.
  const lost = states.map(
    (state, k) =>
      residual[k] <= floor[k] &&
      program.memory.every((weights, i) => apart(mixOf(weights, state), memory[k][i]) <= floor[k]),
  );
  const since = engine.ofThePaper ? lost.indexOf(true) : lost.lastIndexOf(false) + 1;
  return assembledRun(program, states, {
    uncentred: range(steps + 1).filter((k) => moves[k] === null),
    variables: engine.recoveries.map(
      (back, side) => back && states.map((state) => product(back.M, minus(state[side + 1], back.shift))),
    ),
    residual,
    floor,
    distance: distancesOf(engine, measuredRows(program, states)),
    ended: null,
    faded: lost[since] ? since : null,
  });
}

/** @type {(program: Program, states: Vec[][]) => Vec[]} */
const measuredRows = ({ onCopies, projections }, states) =>
  states.map((state) => (onCopies ? state.slice(1 + projections.length).flat() : state[0]));

/** For the product method, the same run as Douglas–Rachford's in the product space, whose sets have this size.
 * @param {Engine} engine @param {Run} run @param {number} size @returns {Run} */
export function inProductSpace({ program, measuredBlur }, run, size) {
  const w = measuredRows(program, run.states);
  const x = run.w.map((mean, k) => run.memory[k].flatMap(() => mean));
  const residual = run.states.map((state, k) => apart(state.slice(1, 1 + run.memory[k].length).flat(), x[k]));
  const floor = floorsOf(w, size, measuredBlur);
  const lost = residual.findIndex((length, k) => length <= floor[k]);
  return { ...run, w, x, residual, floor, faded: lost < 0 ? null : lost, last: lost < 0 ? w.length - 1 : lost };
}

/** w₀ … w_N as `drviz.run` gives them: for the product method, the copies end to end.
 * @type {(engine: Engine, start: Vec, steps: number) => Vec[]} */
export const rowsOf = ({ program, terms }, start, steps) =>
  measuredRows(program, statesOf(program, terms, start, steps));

/** @type {(fixed: NonNullable<Engine["fixed"]>, w: Vec) => [Vec, Vec]} */
const partsOfNearest = ({ primal, dual, x, u }, w) => [proxOf(primal, minus(w, u)), proxOf(dual, minus(w, x))];

/** From each of such rows to W̄. @type {(engine: Engine, rows: Vec[]) => number[] | null} */
export const distancesOf = ({ fixed }, rows) => fixed && rows.map((w) => apart(w, plus(...partsOfNearest(fixed, w))));

/** The x in X̄ and u in Ū whose sum is nearest. Null unless the canvas shows W̄.
 * @type {(engine: Engine, point: Vec) => [Vec, Vec] | null} */
export const splitFixed = ({ fixed, ofThePaper }, point) => (fixed && ofThePaper ? partsOfNearest(fixed, point) : null);

/** @param {Engine} engine @param {Vec} point */
export function nearestFixed(engine, point) {
  const parts = splitFixed(engine, point);
  return parts && plus(...parts);
}

/** The prox of the term with that number. @type {(engine: Engine, index: number, point: Vec) => Vec} */
export const projection = (engine, index, point) => proxOf(engine.terms[index], point);

/** The compared methods, which are the first of the stage's overlays. The pins after them keep their own starts.
 * @param {Engine} engine @param {Vec} start @param {number} steps
 * @returns {({name: string} & Pick<Run, "w" | "x" | "trail" | "stride">)[]} */
export const otherPaths = ({ others, terms }, start, steps) =>
  others.map(({ name, program, swapped }) => ({
    name,
    ...pathOf(program, statesOf(program, swapped ? [...terms].reverse() : terms, start, steps)),
  }));
