// Placing labels so that they avoid each other and the lines, as in `label_layout.py`.

/** @import {Vec} from "../types.js" */
/** @import {View} from "./view.js" */
import { clamp, dot, minus, norm, plus, range, unit } from "../vectors.js";

// A spot is a side of a point and a gap. The wide gaps need a leader line, and are taken reluctantly.
// prettier-ignore
const SIDES = [[1, -1], [1, 0], [0, -1], [-1, -1], [1, 1], [-1, 0], [0, 1], [-1, 1]];
const SPOTS = [6.5, 10, 26, 46].flatMap((gap, ring) =>
  SIDES.map((side) => ({
    side,
    offset: [side[0] * gap, side[1] * (side[0] ? 0.7 * (gap - 9) : gap)],
    reluctance: [0, 10, 80, 110][ring],
    led: ring > 1,
  })),
);

export class Placer {
  /** `memory` has the places of the last frame, which labels keep if they can.
   * @param {View} view @param {Map<string, any>} memory @param {Placer} [below] */
  constructor(view, memory, below) {
    this.view = view;
    this.memory = memory;
    /** @type {Vec[]} middles and half sizes */
    this.boxes = [...(below?.boxes ?? [])];
    /** @type {Vec[]} middles, half spans and costs */
    this.lines = [...(below?.lines ?? [])];
  }

  /** A copy of this placer, in which places can be reserved without changing the original. */
  copy = () => new Placer(this.view, this.memory, this);

  /** @param {Vec} pixel @param {Vec} half */
  reserve = (pixel, half) => this.boxes.push([...pixel, ...half]);

  /** @param {Vec[][]} segments @param {number} cost */
  avoid(segments, cost) {
    for (const [[x, y], [u, v]] of segments)
      this.lines.push([(x + u) / 2, (y + v) / 2, (u - x) / 2, (v - y) / 2, cost]);
  }

  /** The cost of a label's box: the lines that it covers, or infinity if it touches another or leaves the canvas.
   * @param {Vec} place @param {Vec} half */
  cost([x, y], [wide, high]) {
    if (x < wide || y < high || x > this.view.width - wide || y > this.view.height - high) return Infinity;
    if (this.boxes.some(([u, v, w, h]) => Math.abs(x - u) < wide + w - 0.01 && Math.abs(y - v) < high + h - 0.01)) {
      return Infinity;
    }
    let sum = 0;
    for (const [u, v, dx, dy, cost] of this.lines) {
      const near = Math.abs(x - u) < wide - 1 + Math.abs(dx) && Math.abs(y - v) < high - 1 + Math.abs(dy);
      if (near && Math.abs((x - u) * dy - (y - v) * dx) <= wide * Math.abs(dy) + high * Math.abs(dx)) sum += cost;
    }
    return Math.min(sum, 90);
  }

  /** The best free place for a label by a point, if possible on the side `away`. Null if there is none.
   * @param {string} key @param {Vec} pixel @param {Vec} half @param {Vec | null} away */
  beside(key, pixel, half, away, leader = true) {
    const places = SPOTS.map(({ side, offset }) => plus(plus(pixel, offset), [side[0] * half[0], side[1] * half[1]]));
    const best = cheapest(leader ? 32 : 16, (i) => {
      const liking = away && norm(away) ? 4 - 4 * dot(unit(SPOTS[i].side), unit(away)) : i % 8;
      const kept = this.memory.get(key) === i && !SPOTS[i].led;
      return SPOTS[i].reluctance + liking + this.cost(places[i], half) - 45 * Number(kept);
    });
    if (best < 0) return null;
    this.memory.set(key, best);
    const { offset, led } = SPOTS[best];
    return { place: places[best], leader: led ? [plus(pixel, unit(offset), 7), plus(pixel, offset)] : null };
  }

  /** The cheapest of some places that is free. @param {Vec[]} places @param {Vec} half @param {(place: Vec) => number} extra */
  among(places, half, extra) {
    const far = minus([this.view.width, this.view.height], half);
    const moved = places.map((place) => place.map((entry, i) => clamp(entry, half[i] + 2, far[i] - 2)));
    return moved[cheapest(moved.length, (i) => this.cost(moved[i], half) + extra(places[i]))] ?? null;
  }
}

/** The index with the least cost, or −1 if all costs are infinite.
 * @param {number} count @param {(index: number) => number} cost */
function cheapest(count, cost) {
  const costs = range(count).map(cost);
  const least = Math.min(...costs);
  return least < Infinity ? costs.indexOf(least) : -1;
}
