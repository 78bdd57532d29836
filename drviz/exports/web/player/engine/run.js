// Evaluates the expression tree that `step_program.py` writes. It knows no method and no measurement.

/** @import {Vec} from "../types.js" */
import { largest, proxOf } from "./prox.js";
import { clamp, dot, product, range } from "../vectors.js";

/** @typedef {{nodes: [name: string, ...operands: number[]][], varies: string, constants: any[]}} Program */
/** @typedef {{dimension: number, rows: number, distance: number | null}} Engine for a page's scripts */

/** The elementwise operations. As in NumPy, a vector of one entry is broadcast.
 * @type {Record<string, (a: number, b: number, c: number) => number | boolean>} */
// prettier-ignore
const BY_ENTRY = {
  add: (a, b) => a + b, subtract: (a, b) => a - b, multiply: (a, b) => a * b, divide: (a, b) => a / b,
  negative: (a) => -a, power: Math.pow, remainder: (a, b) => a - b * Math.floor(a / b),
  floor_divide: (a, b) => Math.floor(a / b), sqrt: Math.sqrt, absolute: Math.abs, exp: Math.exp, log: Math.log,
  log10: Math.log10, sin: Math.sin, cos: Math.cos, tan: Math.tan, floor: Math.floor, ceil: Math.ceil,
  minimum: (a, b) => Math.min(a, b), maximum: (a, b) => Math.max(a, b), fmax: (a, b) => (a >= b || b !== b ? a : b),
  less: (a, b) => a < b, less_equal: (a, b) => a <= b, greater: (a, b) => a > b, greater_equal: (a, b) => a >= b,
  equal: (a, b) => a === b, not_equal: (a, b) => a !== b, logical_and: (a, b) => a !== 0 && b !== 0,
  logical_or: (a, b) => a !== 0 || b !== 0, logical_not: (a) => a === 0, where: (a, b, c) => (a !== 0 ? b : c),
};

/** @type {Record<string, (...operands: any[]) => Vec>} */
const ON_VECTORS = {
  any: (/** @type {Vec} */ a) => [Number(a.some((entry) => entry !== 0))],
  all: (/** @type {Vec} */ a) => [Number(a.every((entry) => entry !== 0))],
  sum: (/** @type {Vec} */ a) => [a.reduce((sum, entry) => sum + entry, 0)],
  max: (a) => [largest(a)],
  vecdot: (a, b) => [dot(a, b)],
  entry: (a, [i]) => [a[i] ?? NaN],
  select: (/** @type {Vec} */ a, mask) => a.filter((_, i) => mask[i]),
  join: (...parts) => parts.flat(),
  product,
  prox: (point, formula) => proxOf(formula, point),
};

/** @param {string} name @param {Vec[]} operands */
function applied(name, operands) {
  if (name in ON_VECTORS) return ON_VECTORS[name](...operands);
  const [operation, [a, b = a, c = a]] = [BY_ENTRY[name], operands];
  const result = new Array(Math.max(a.length, b.length, c.length));
  for (let i = 0; i < result.length; i++) result[i] = +operation(a[i % a.length], b[i % b.length], c[i % c.length]);
  return /** @type {Vec} */ (result);
}

/** @param {{width: number, doubles: string, rows?: Vec[]}} table */
function rowsOfTable(table) {
  const numbers = () => new Float64Array(Uint8Array.from(atob(table.doubles), (byte) => byte.charCodeAt(0)).buffer);
  const split = (/** @type {Float64Array} */ flat) =>
    range(flat.length / table.width).map((k) => [...flat.subarray(k * table.width, (k + 1) * table.width)]);
  return (table.rows ??= split(numbers()));
}

/** The values of a program's nodes from one start. Each is worked out when it is first wanted. */
export class Run {
  /** @type {Vec[][]} by node and step */
  known = [];
  progress = 1;

  /** @param {Program} program @param {Vec} start @param {number} steps @param {boolean} own it is Python's run */
  constructor(program, start, steps, own = false) {
    this.program = program;
    /** @type {Record<string, Vec>} */
    this.inputs = { start, steps: [steps], own: [Number(own)] };
  }

  /** @param {number} node @param {number} k @returns {Vec} */
  at(node, k) {
    const [known, varies] = [(this.known[node] ??= []), this.program.varies[node]];
    if (varies === "2") return this.worked(node, k, known);
    return (known[varies === "0" ? 0 : k] ??= this.worked(node, k, known));
  }

  /** @param {number} node @param {number} k @param {Vec[]} known its values so far @returns {Vec} */
  worked(node, k, known) {
    const [name, ...operands] = this.program.nodes[node];
    const [first, second] = operands;
    switch (name) {
      case "k":
        return [k];
      case "progress":
        return [this.progress];
      case "constant":
        return this.program.constants[first];
      case "table": {
        const rows = rowsOfTable(/** @type {any} */ (this.at(first, 0)));
        return rows[Math.min(k, rows.length - 1)];
      }
      case "at":
        return this.at(first, Math.max(this.at(second, k)[0] || 0, 0));
      case "choose":
        return this.at(operands[1 + clamp(this.at(first, k)[0] || 0, 0, operands.length - 2)], k);
      case "carried":
      case "running_max":
        // In order, so that no call goes back through all the steps.
        for (let j = known.length; j <= k; j++) {
          if (!j) known[j] = this.at(first, 0);
          else if (name === "carried") known[j] = this.at(second, j - 1);
          else known[j] = applied("fmax", [known[j - 1], this.at(first, j)]);
        }
        return known[k];
    }
    return (
      this.inputs[name] ??
      applied(
        name,
        operands.map((operand) => this.at(operand, k)),
      )
    );
  }

  /** A node's values at the steps k = 0 … N. @param {number} node */
  rows = (node) => range(this.inputs.steps[0] + 1).map((k) => this.at(node, k));
}
