// A camera on a canvas, as in `camera.py`. View units are centred on its target and divided by its radius.

/** @import {Camera, Vec} from "../types.js" */
import { circle, clipped, within } from "./polygons.js";
import { apart, cross, dot, minus, plus, times, unit } from "../vectors.js";

const EYE = 4;
const NEAREST = 0.9 * EYE;

export class View {
  /** @param {Camera} camera @param {number} width @param {number} height */
  constructor(camera, width, height) {
    this.camera = camera;
    this.width = width;
    this.height = height;
    this.solid = camera.center.length === 3;
    this.middle = [width / 2, height / 2];
    this.unit = Math.max(Math.min(width, height), 2) / 2;
    this.pixel = camera.radius / this.unit;
    this.reach = (1.05 * Math.hypot(width, height)) / 2 / this.unit;
    const [turn, tilt] = [camera.azimuth, camera.elevation].map((angle) => (angle * Math.PI) / 180);
    const [level, up] = [
      [Math.cos(turn), Math.sin(turn), 0],
      [0, 0, 1],
    ];
    /** Rightwards, upwards and, in 3D, towards the viewer. */
    this.axes = this.solid
      ? [
          [-level[1], level[0], 0],
          plus(times(up, Math.cos(tilt)), level, -Math.sin(tilt)),
          plus(times(level, Math.cos(tilt)), up, Math.sin(tilt)),
        ]
      : [
          [1, 0],
          [0, 1],
        ];
    this.eye = camera.perspective ? times(this.axes[2], EYE) : null;
    /** Half-spaces that hold what the canvas shows, and a margin. */
    this.walls = [width, height].flatMap((side, i) => {
      const offset = (side / 2 + 40) / this.unit;
      const leaning = times(this.eye ?? this.axes[i], this.eye ? offset / EYE ** 2 : 0);
      return [1, -1].map((sign) => ({ normal: plus(leaning, this.axes[i], sign), offset }));
    });
    if (this.eye) this.walls.push({ normal: this.axes[2], offset: NEAREST });
  }

  /** The part of a convex polygon that can be seen. @param {Vec[]} ring in view units */
  framed = (ring) => this.walls.reduce((kept, { normal, offset }) => clipped(kept, normal, offset), ring);

  /** The visible parts of segments, in pixels. @param {Vec[][]} segments in view units */
  flattened = (segments) => within(segments, this.walls).map((pair) => pair.map(this.flatten));

  /** @param {Vec} point */
  toView = (point) => point.map((entry, i) => (entry - this.camera.center[i]) / this.camera.radius);

  /** @param {Vec} seen in view units */
  flatten = (seen) => {
    const scale = this.unit / (this.camera.perspective ? Math.max(1 - dot(seen, this.axes[2]) / EYE, 0.005) : 1);
    return [this.middle[0] + scale * dot(seen, this.axes[0]), this.middle[1] - scale * dot(seen, this.axes[1])];
  };

  /** @param {Vec} point */
  toScreen = (point) => this.flatten(this.toView(point));

  /** The point under a pixel. In 3D it lies in the plane that faces the viewer and holds `level`. @param {Vec} pixel */
  fromScreen(pixel, level = this.camera.center) {
    const depth = this.solid ? dot(this.toView(level), this.axes[2]) : 0;
    const scale = this.pixel * (this.camera.perspective ? Math.max(1 - depth / EYE, 0.005) : 1);
    const [right, down] = times(minus(pixel, this.middle), scale);
    const flat = plus(plus(this.camera.center, this.axes[0], right), this.axes[1], -down);
    return this.solid ? plus(flat, this.axes[2], depth * this.camera.radius) : flat;
  }

  /** The direction to the viewer. @param {Vec} seen */
  towards = (seen) => (this.eye ? unit(minus(this.eye, seen)) : this.axes[2]);

  /** @param {Vec} pixel */
  shows = ([x, y], margin = 0) => x >= margin && y >= margin && x <= this.width - margin && y <= this.height - margin;

  /** The circle of a sphere that is seen as its outline. @param {Vec} middle @param {number} radius */
  limb(middle, radius) {
    const towards = this.towards(middle);
    const right = unit(plus(this.axes[0], towards, -dot(towards, this.axes[0])));
    const share = this.eye ? Math.min(radius / apart(this.eye, middle), 0.95) : 0;
    const [hub, spoke] = [plus(middle, towards, radius * share), radius * Math.sqrt(1 - share ** 2)];
    return circle(96).map(([x, y]) => plus(plus(hub, right, x * spoke), cross(towards, right), y * spoke));
  }
}
