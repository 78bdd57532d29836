// A chart laid out in pixels, as in `plot.py`.

/** @import {Chart, Theme, Vec} from "../types.js" */
import { Brush, blend } from "../canvas/brush.js";
import { clamp } from "../vectors.js";

/** @type {(path: Vec[], height: number) => Vec[]} */
const bandAlong = (path, height) => [
  ...path.map(([x, y]) => [x, y - height / 2]),
  ...path.map(([x, y]) => [x, y + height / 2]).reverse(),
];

/** Paints a chart. Returns a function that gives the step under a pixel's x.
 * @param {HTMLCanvasElement} canvas @param {Chart} chart @param {number} step @param {Theme} theme */
export function paintPlot(canvas, chart, step, theme) {
  const [width, height, [x0, x1], [y0, y1]] = [canvas.clientWidth, canvas.clientHeight, chart.xRange, chart.yRange];
  const [brush, type] = [new Brush(canvas, width || 1, height || 1), { color: theme.faint, size: 11 }];
  const named = chart.yTicks.map(([, text]) => brush.width(text, 11) + 13);
  const [left, top, right, bottom] = [
    Math.max(brush.width(chart.xName, 11) + 14, ...named),
    5,
    width - 10,
    height - 20,
  ];
  /** @type {(x: number, y: number) => Vec} */
  const place = (x, y) => [
    left + ((x - x0) / (x1 - x0)) * (right - left),
    top + ((y1 - y) / (y1 - y0)) * (bottom - top),
  ];
  let last = Infinity;
  for (const [y, text] of [...chart.yTicks].sort((a, b) => a[0] - b[0])) {
    const level = place(0, y)[1];
    if (!chart.strips.length) brush.box([left, level - 0.5], [right - left, 1], theme.grid);
    if (last - level >= 10) brush.text(text, [left - 5, (last = level)], { ...type, align: "right" });
  }
  for (const [x, text] of chart.xTicks) {
    brush.text(text, [Math.min(place(x, 0)[0], right + 8 - brush.width(text, 11) / 2), bottom + 11], type);
  }
  brush.text(chart.xName, [left - 7, bottom + 11], { ...type, align: "right" });
  const frame = [
    [left, top],
    [left, bottom],
    [right, bottom],
    [right, top],
  ];
  brush.lines([frame.slice(0, 3)], { color: blend(theme.grid, theme.faint, 0.6), width: 1 });
  brush.inside(frame, () => {
    for (const { columns, palette, thickness, ...strip } of chart.strips) {
      const [from, to] = [place(strip.left, strip.top), place(strip.right, strip.bottom)];
      /** @type {(axis: number, share: number) => number} */
      const edge = (axis, share) =>
        Math.round((from[axis] + share * (to[axis] - from[axis])) * devicePixelRatio) / devicePixelRatio;
      columns[0].forEach((_, i, { length }) => {
        const row = columns.map((column) => column[i]);
        const [y, below] = [-0.5, 0.5].map((end) => edge(1, (i + 0.5 + end * thickness) / length));
        for (let j = 0, end = 1; end <= row.length; end++) {
          if (row[end] === row[j]) continue;
          const x = edge(0, j / row.length);
          if (row[j] >= 0) brush.box([x, y], [edge(0, end / row.length) - x || 1, below - y || 1], palette[row[j]]);
          j = end;
        }
      });
    }
    for (const series of chart.series) {
      /** @type {Vec[][]} */
      const paths = [[]];
      series.y.forEach((y, i) =>
        Number.isFinite(y) ? paths[paths.length - 1].push(place(series.x[i], y)) : paths.push([]),
      );
      if (series.width > 5)
        brush.fill(
          paths.map((path) => bandAlong(path, series.width)),
          series.color,
        );
      else if (series.width) brush.lines(paths, series);
      if (series.marker) brush.dots(paths.flat(), series.color, series.radius ?? 2.2, 1, series.marker);
    }
    for (const { text, color, align, lift, ...note } of chart.notes) {
      const [x, y] = place(note.x, note.y);
      const [shift, room] =
        align === "left" ? [4, right - x] : align === "right" ? [-4, x - left] : [0, 2 * Math.min(right - x, x - left)];
      const how = { color, size: 11, align, room: Math.max(room - 6, (right - left) / 2) };
      brush.text(text, [x + shift, y - lift], how);
    }
  });
  const cursor = [top, bottom].map((y) => [place(Math.min(step, x1), 0)[0], y]);
  if (chart.byStep) brush.lines([cursor], { color: theme.ink, width: 1.2, alpha: 0.6, dashed: step > x1 });
  return (/** @type {number} */ x) => x0 + (x1 - x0) * clamp((x - left) / (right - left), 0, 1);
}
