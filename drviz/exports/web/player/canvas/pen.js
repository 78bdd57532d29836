// Drawing in the canvas's 2 or 3 dimensions, as in `pen.py`. In 3D, what is behind a surface is dimmed.

/** @import {Color, Stroke, Theme, Vec, Words} from "../types.js" */
/** @import {Body} from "./bodies.js" */
/** @import {Brush} from "./brush.js" */
/** @import {View} from "./view.js" */
import { surfacesBefore } from "./bodies.js";
import { blend } from "./brush.js";
import { Placer } from "./placer.js";
import { aside, chained, joined, within } from "./polygons.js";
import { apart, between, minus, norm, plus, range, times, unit } from "../vectors.js";
import { halfHeight, plainText } from "../words.js";

const DIMMING = 0.68;

/** @typedef {{text: Words, place: Vec, color: Color, size: number, halo: Color}} Label */

export class Pen {
  /** A new pen takes over the labels and surfaces of the pen `below`, whose picture is already on the canvas.
   * @param {Brush} brush @param {View} view @param {Theme} theme @param {Map<string, any>} memory @param {Pen} [below] */
  constructor(brush, view, theme, memory, below) {
    this.brush = brush;
    this.view = view;
    this.theme = theme;
    /** @type {Placer} */
    this.placer = new Placer(view, memory, below?.placer);
    /** @type {Body[]} */
    this.veils = below?.veils ?? [];
    /** @type {{depth: (pixel: Vec) => number, color: Color, alpha: number}[]} */
    this.tints = below?.tints ?? [];
    /** @type {Label[]} painted last */
    this.labels = [...(below?.labels ?? [])];
    /** @type {Vec[]} pixels that the run visits */
    this.busy = [];
  }

  /** @param {Vec} seen */
  veilsBefore(seen) {
    return this.veils.reduce((sum, body) => sum + surfacesBefore(body, seen, this.view.towards(seen)), 0);
  }

  /** @param {Vec[][]} segments in view units @param {Stroke} stroke */
  strokes(segments, stroke) {
    const { view } = this;
    const shown = within(segments, view.walls);
    const grain = Math.max(5 / view.unit, shown.reduce((sum, [a, b]) => sum + apart(a, b), 0) / 1500);
    /** @type {Vec[][][]} */
    const byDepth = [];
    for (const [a, b] of shown) {
      const count = this.veils.length ? Math.ceil(apart(a, b) / grain + 1e-9) : 1;
      const depths = range(count).map((i) => this.veilsBefore(between(a, b, (i + 0.5) / count)));
      for (let from = 0, to = 1; to <= count; to++) {
        if (depths[to] === depths[from]) continue;
        (byDepth[depths[from]] ??= []).push([from, to].map((at) => view.flatten(between(a, b, at / count))));
        from = to;
      }
    }
    byDepth.forEach((runs, depth) =>
      this.brush.lines(chained(runs), { ...stroke, alpha: (stroke.alpha ?? 1) * DIMMING ** depth }),
    );
  }

  /** @param {Vec[]} points @param {Stroke} stroke */
  path(points, stroke) {
    this.strokes(joined(points.map(this.view.toView)), stroke);
  }

  /** A path with a dot at each point, thinned where points are only a pixel or two apart.
   * @param {Vec[]} points @param {Stroke} stroke @param {number} radius */
  trail(points, stroke, radius, marker = "●") {
    /** @param {number} pixels */
    const spaced = (pixels) => {
      let last = points[0];
      return points.filter((point, i) => (!i || apart(point, last) > pixels * this.view.pixel) && (last = point));
    };
    if (stroke.width && points.length > 1) this.path([...spaced(1.5), points[points.length - 1]], stroke);
    if (radius) this.dots(spaced(2.6 * radius).slice(-600), stroke.color, radius, stroke.alpha, marker);
  }

  /** @param {Vec[]} points @param {Color} color @param {number} radius */
  dots(points, color, radius, alpha = 1, marker = "●") {
    /** @type {Vec[][]} */
    const byDepth = [];
    for (const seen of points.map(this.view.toView)) {
      const pixel = this.view.flatten(seen);
      if (this.view.shows(pixel, -radius)) (byDepth[this.veilsBefore(seen)] ??= []).push(pixel);
    }
    byDepth.forEach((pixels, depth) => this.brush.dots(pixels, color, radius, alpha * DIMMING ** depth, marker));
  }

  /** Draws an important point: ringed, and never dimmed. @param {Vec} point @param {Color} color */
  mark(point, color, radius = 4.5, hollow = false) {
    const pixel = this.view.toScreen(point);
    if (!this.view.shows(pixel, -radius)) return;
    this.brush.dots([pixel], this.theme.paper, radius + 1.4);
    this.brush.dots([pixel], color, radius);
    if (hollow) this.brush.dots([pixel], this.theme.paper, radius - 1.7);
  }

  /** No label may cover these points. @param {Vec[]} points @param {number} radius */
  reserve(points, radius) {
    for (const point of points) this.placer.reserve(this.view.toScreen(point), [radius, radius]);
  }

  /** @param {Vec[][]} pairs tails and tips @param {Color} color @param {number} size */
  heads(pairs, color, size, alpha = 1) {
    const heads = pairs.flatMap((pair) => {
      const [tail, tip] = pair.map(this.view.toScreen);
      const back = times(unit(minus(tail, tip)), Math.min(apart(tail, tip), size));
      if (norm(back) <= 2 || !this.view.shows(tip, -size)) return [];
      return [[plus(tip, back, -0.15), ...[0.4, -0.4].map((share) => plus(plus(tip, back), aside(back), share))]];
    });
    this.brush.fill(heads, color, alpha);
  }

  /** @param {Vec} tail @param {Vec} tip @param {Stroke} stroke */
  arrow(tail, tip, stroke) {
    this.path([tail, tip], stroke);
    this.heads([[tail, tip]], stroke.color, 5 + 2.5 * stroke.width);
  }

  /** @param {Words} text @param {number} size */
  halfSize = (text, size) => [this.brush.width(text, size) / 2 + 2, halfHeight(text) * size];

  /** Adds a label at a place. Its halo has the colour of what it stands on.
   * @param {Vec} place @param {Words} text @param {Color} color @param {number} size */
  label(place, text, color, size) {
    const under = this.tints.filter(({ depth }) => depth(place) > 0);
    const halo = under.reduce((mixed, tint) => blend(mixed, tint.color, tint.alpha), this.theme.paper);
    this.placer.reserve(place, this.halfSize(text, size));
    this.labels.push({ text, place, color, size, halo });
  }

  /** Labels a point, unless there is no room. So the more important points should be labelled first.
   * @param {Vec} pixel @param {Words} text @param {Color} color
   * @param {{size?: number, away?: Vec | null, leader?: boolean, key?: string}} [how] */
  name(pixel, text, color, { size = 15, away = null, leader = true, key = plainText(text) } = {}) {
    const found = this.view.shows(pixel) && this.placer.beside(key, pixel, this.halfSize(text, size), away, leader);
    if (!found) return;
    const tinted = this.tints.some(({ depth }) => depth(found.place) > 0);
    this.label(found.place, text, tinted ? blend(color, this.theme.ink, 0.3) : color, size);
    if (!found.leader) return;
    this.brush.lines([found.leader], { color: blend(color, this.theme.faint, 0.5), width: 0.8 });
    this.placer.avoid([found.leader], 60);
  }

  /** A marker at the canvas's edge, if the pixel lies beyond it. @param {Vec} pixel @param {Words} text @param {Color} color */
  pointBeyond(pixel, text, color) {
    const { middle, shows } = this.view;
    if (shows(pixel)) return;
    const way = unit(minus(pixel, middle));
    const tip = plus(middle, way, 1 / Math.max(...way.map((entry, i) => Math.abs(entry) / (middle[i] - 4))));
    const corner = (/** @type {number} */ along, across = 0) => plus(plus(tip, way, along), aside(way), across);
    this.brush.fill([[tip, corner(-15, 7), corner(-11), corner(-15, -7)]], color);
    this.placer.reserve(corner(-8), [6, 6]);
    if (text.length) this.name(corner(-8), text, color, { away: times(way, -1) });
  }

  paintLabels() {
    for (const { text, place, ...type } of this.labels.splice(0)) this.brush.text(text, place, type);
  }
}
