// The playback clock. Time is counted in phases: a step has one phase for each point that it constructs.

import { clamp } from "./vectors.js";

export const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 20, 100];
const PHASES_A_SECOND = 1.8;

/** @typedef {ReturnType<typeof momentAt>} Moment */

/** The step and phase at a time. Step k leads from w_k to w_{k+1}. `reached` is the last iterate that exists by now.
 * @param {number} time @param {number} phases */
export function momentAt(time, phases) {
  const begun = Math.ceil(time) - 1;
  const part = Math.min((time - begun) / 0.8, 1); // the rest of a phase is a pause
  const [k, phase] = time > 0 ? [Math.floor(begun / phases), (begun % phases) + 1] : [0, 0];
  const [progress, closing] = [part * part * (3 - 2 * part), phase === phases];
  return {
    k,
    phase,
    progress,
    closing,
    made: phase - Number(progress < 1),
    reached: k + Number(closing && progress === 1),
  };
}

export class Clock {
  time = 0;
  goal = 0;
  end = 0;
  speed = 1;
  playing = false;
  haste = 1;
  ticked = 0;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @param {number} time */
  seek(time) {
    this.time = this.goal = clamp(time, 0, this.end);
    this.playing = false;
    this.changed();
  }

  /** Plays forwards to a time, faster if key presses pile up, or jumps back to it. @param {number} goal */
  goTo(goal, playing = false) {
    if (goal <= this.time) return this.seek(goal);
    [this.goal, this.playing, this.ticked] = [Math.min(goal, this.end), playing, performance.now()];
    this.haste = playing ? 1 : Math.max((this.goal - this.time) / 2, 1);
    this.changed();
  }

  /** Goes to the next (`way` > 0) or previous multiple of `stride` phases.
   * @param {number} way @param {number} stride */
  advance(way, stride) {
    const from = (this.playing ? this.time : this.goal) / stride;
    this.goTo(stride * (way > 0 ? Math.floor(from) + 1 : Math.ceil(from) - 1));
  }

  /** Advances the time by what has elapsed. Returns whether the goal is still ahead. */
  tick() {
    const now = performance.now();
    const seconds = Math.min((now - this.ticked) / 1000, 0.25);
    [this.time, this.ticked] = [
      Math.min(this.time + seconds * PHASES_A_SECOND * this.speed * this.haste, this.goal),
      now,
    ];
    this.playing &&= this.time < this.goal;
    return this.time < this.goal;
  }
}
