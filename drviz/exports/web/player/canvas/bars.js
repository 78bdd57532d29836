// The bar chart of the entries of x and u, which a scene of over three dimensions has under the projected path.

/** @import {Bars, Theme} from "../types.js" */
/** @import {Brush} from "./brush.js" */
import { roundStep } from "../vectors.js";
import { numberWords } from "../words.js";

/** Draws the bar chart in the part of the canvas below `edge`.
 * @param {Brush} brush @param {Bars} bars @param {Theme} theme
 * @param {number} width @param {number} edge @param {number} height */
export function drawBars(brush, { heights, low, high, colors, supports, title }, theme, width, edge, height) {
  const [left, top, bottom, count] = [56, edge + 28, height - 30, heights[0].length];
  const pitch = (width - 14 - left) / count;
  const level = (/** @type {number} */ value) => bottom - ((value - low) / (high - low || 1)) * (bottom - top);
  brush.box([0, edge], [width, height - edge], theme.paper);
  brush.box([0, edge], [width, 1], theme.grid);
  brush.box([left, level(0) - 0.5], [pitch * count, 1], theme.grid);
  heights.forEach((values, side) =>
    values.forEach((value, i) => {
      const corner = [left + pitch * (i + 0.08 + 0.42 * side), level(0)];
      brush.box(corner, [0.42 * pitch, level(value) - level(0)], colors[side]);
    }),
  );
  supports.forEach((side, i) => brush.box([left + pitch * i, bottom + 4], [pitch, 5], colors[side], 0.6));
  brush.text(title, [12, edge + 14], { color: theme.ink, size: 13, align: "left", room: width - 24 });
  const [type, every] = [{ color: theme.faint, size: 10.5 }, Math.max(Math.floor(roundStep(26 / pitch)), 1)];
  for (const value of level(high) < level(0) - 12 ? [0, high] : [0]) {
    brush.text(numberWords(value, 3), [left - 6, level(value)], { ...type, align: "right" });
  }
  for (let i = every; i <= count; i += every)
    brush.text([{ text: `${i}` }], [left + pitch * (i - 0.5), bottom + 19], type);
}
