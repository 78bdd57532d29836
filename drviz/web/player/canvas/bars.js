// Beyond 3D: x against u, index by index, under the projected path.

/** @import {Stage} from "../types.js" */
/** @import {Brush} from "./brush.js" */
/** @import {Moment} from "../timeline.js" */
import { between, minus, range, roundStep } from "../vectors.js";
import { maths, numberText } from "../words.js";

/** In the part of the canvas below `edge`.
 * @param {Brush} brush @param {Stage} stage @param {Moment} now @param {number} width @param {number} edge @param {number} height */
export function drawBars(brush, { run, variant, theme, steps }, now, width, edge, height) {
  const [x, w] = [run.x, run.w].map((rows) =>
    between(rows[now.k], rows[Math.min(now.k + 1, steps)], now.closing ? now.progress : 0),
  );
  const seen = range(60).map((i) => Math.floor((i * steps) / 59));
  const values = [x, minus(w, x), ...seen.flatMap((k) => [run.x[k], minus(run.w[k], run.x[k])])].flat();
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((best, value) => pick(best, value), 0));
  const [left, top, bottom] = [56, edge + 28, height - 30];
  const [pitch, colors] = [(width - 14 - left) / x.length, [variant.colors[0], theme.dual]];
  const level = (/** @type {number} */ value) => bottom - ((value - low) / (high - low || 1)) * (bottom - top);
  brush.box([0, edge], [width, height - edge], theme.paper);
  brush.box([0, edge], [width, 1], theme.grid);
  brush.box([left, level(0) - 0.5], [pitch * x.length, 1], theme.grid);
  [x, minus(w, x)].forEach((heights, side) =>
    heights.forEach((value, i) =>
      brush.box(
        [left + pitch * (i + 0.08 + 0.42 * side), level(0)],
        [0.42 * pitch, level(value) - level(0)],
        colors[side],
      ),
    ),
  );
  variant.supports?.forEach((sign, i) =>
    brush.box([left + pitch * i, bottom + 4], [pitch, 5], colors[Number(sign < 0)], 0.6),
  );
  const { names } = variant;
  const title = [
    { text: "■", color: colors[0] },
    ...maths(` $${names.x} = prox(w)$ and `),
    { text: "■", color: colors[1] },
    ...maths(` $${names.u} = w − ${names.x}$ at $w_{${now.reached}}$, by index`),
    ...maths(variant.supports ? "; below, the true supports" : "", theme.faint),
  ];
  brush.text(title, [12, edge + 14], { color: theme.ink, size: 13, align: "left", room: width - 24 });
  const [type, every] = [{ color: theme.faint, size: 10.5 }, Math.max(Math.floor(roundStep(26 / pitch)), 1)];
  for (const value of level(high) < level(0) - 12 ? [0, high] : [0]) {
    brush.text(maths(`$${numberText(value, 3)}$`), [left - 6, level(value)], { ...type, align: "right" });
  }
  for (let i = every; i <= x.length; i += every)
    brush.text([{ text: `${i}` }], [left + pitch * (i - 0.5), bottom + 19], type);
}
