// Flat shapes and text on a canvas, in CSS pixels.

/** @import {Color, Span, Stroke, Vec, Words} from "../types.js" */
import { between, plus, range } from "../vectors.js";
import { paintFormula } from "../words.js";

export const FAMILIES = '"DejaVu Sans", Verdana, "Segoe UI", Helvetica, sans-serif';

/** @type {Record<string, Vec[]>} */
// prettier-ignore
const SIGNS = {
  "▲": [[0, -1.7], [1.5, 1], [-1.5, 1]],
  "■": [[1.05, 1.05], [-1.05, 1.05], [-1.05, -1.05], [1.05, -1.05]],
  "▼": [[0, 1.7], [1.5, -1], [-1.5, -1]],
  "◆": [[1.5, 0], [0, 1.5], [-1.5, 0], [0, -1.5]],
  "★": range(10).map((i) => [Math.sin, (/** @type {number} */ turn) => -Math.cos(turn)].map((wave) => wave((Math.PI * i) / 5) * (i % 2 ? 0.85 : 2))),
  "×": [[0, -0.35], [1, -1.35], [1.35, -1], [0.35, 0], [1.35, 1], [1, 1.35], [0, 0.35], [-1, 1.35], [-1.35, 1], [-0.35, 0], [-1.35, -1], [-1, -1.35]],
};

/** @type {(color: Color) => Vec} */
export const channelsOf = (color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
/** @type {(first: Color, second: Color, share: number) => Color} */
export const blend = (first, second, share) =>
  between(channelsOf(first), channelsOf(second), share).reduce(
    (text, value) => text + Math.round(value).toString(16).padStart(2, "0"),
    "#",
  );

/** @type {(span: Span, size: number) => string} */
const fontOf = ({ italic, bold, level }, size) =>
  `${italic ? "italic " : ""}${bold ? "bold " : ""}${size * (level ? 0.72 : 1)}px ${FAMILIES}`;

/** @typedef {{color: Color, size: number, align?: CanvasTextAlign, halo?: Color, room?: number}} Type */

export class Brush {
  /** Clears the canvas. @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
  constructor(canvas, width, height) {
    const sharpness = Math.min(devicePixelRatio || 1, 3);
    const [columns, rows] = [width, height].map((side) => Math.max(Math.round(side * sharpness), 1));
    if (canvas.width !== columns || canvas.height !== rows) [canvas.width, canvas.height] = [columns, rows];
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(columns / width, 0, 0, rows / height, 0, 0);
    this.context.clearRect(0, 0, width, height);
    this.context.lineJoin = "round";
  }

  /** @param {Vec[][]} paths @param {Color} color @param {number} alpha */
  trace(paths, color, alpha) {
    const { context } = this;
    [context.fillStyle, context.strokeStyle, context.globalAlpha] = [color, color, alpha];
    context.beginPath();
    for (const path of paths) path.forEach(([x, y], i) => (i ? context.lineTo(x, y) : context.moveTo(x, y)));
  }

  /** @param {Vec[][]} paths @param {Stroke} stroke */
  lines(paths, { color, width, alpha = 1, dashed = false }) {
    this.trace(paths, color, alpha);
    [this.context.lineWidth, this.context.lineCap] = [width, dashed ? "butt" : "round"];
    this.context.setLineDash(dashed ? [4 * Math.sqrt(width), 3 * Math.sqrt(width)] : []);
    this.context.stroke();
  }

  /** @param {Vec[][]} rings @param {Color} color */
  fill(rings, color, alpha = 1) {
    this.trace(rings, color, alpha);
    this.context.fill();
  }

  /** @param {Vec} corner @param {Vec} extent @param {Color} color */
  box([x, y], [width, height], color, alpha = 1) {
    [this.context.fillStyle, this.context.globalAlpha] = [color, alpha];
    this.context.fillRect(x, y, width, height);
  }

  /** @param {Vec[]} pixels @param {Color} color @param {number} radius */
  dots(pixels, color, radius, alpha = 1, marker = "●") {
    const signs = marker in SIGNS ? pixels.map((pixel) => SIGNS[marker].map((way) => plus(pixel, way, radius))) : [];
    this.trace(signs, color, alpha);
    for (const [x, y] of signs.length ? [] : pixels) {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    this.context.fill();
  }

  /** Paints only inside the ring. @param {Vec[]} ring @param {() => void} paint */
  inside(ring, paint) {
    this.context.save();
    this.trace([ring], "#000000", 1);
    this.context.clip();
    paint();
    this.context.restore();
  }

  /** @param {Words} words @param {number} size */
  widths(words, size) {
    return words.map((span) => {
      if (span.formula) return span.formula.width * size;
      this.context.font = fontOf(span, size);
      return this.context.measureText(span.text).width;
    });
  }

  /** @param {Words} words @param {number} size */
  width = (words, size) => this.widths(words, size).reduce((sum, each) => sum + each, 0);

  /** Paints one line of text, centred on the height y. If it is wider than `room`, it is set smaller.
   * @param {Words} words @param {Vec} place @param {Type} type */
  text(words, [x, y], { color, size, align = "center", halo, room }) {
    const { context } = this;
    if (room) size *= Math.min(room / this.width(words, size), 1);
    const widths = this.widths(words, size);
    const left = x - widths.reduce((sum, each) => sum + each, 0) * (align === "left" ? 0 : align === "right" ? 1 : 0.5);
    context.setLineDash([]);
    for (const backing of halo ? [halo, ""] : [""]) {
      let at = left;
      words.forEach((span, i) => {
        const base = y + size * (0.35 + (span.level === -1 ? 0.22 : span.level ? -0.36 : 0));
        [context.font, context.globalAlpha, context.lineWidth] = [fontOf(span, size), backing ? 0.8 : 1, 4];
        context.fillStyle = context.strokeStyle = backing || span.color || color;
        if (span.formula) paintFormula(context, span.formula, [at, base], size, Boolean(backing));
        else if (backing) context.strokeText(span.text, at, base);
        else context.fillText(span.text, at, base);
        const top = base - size * (span.level ? 0.72 : 1) * (span.text === span.text.toLowerCase() ? 0.72 : 0.9);
        if (span.bar && !backing) context.fillRect(at + 0.12 * size, top, widths[i] - 0.08 * size, size / 16);
        at += widths[i];
      });
    }
  }
}
