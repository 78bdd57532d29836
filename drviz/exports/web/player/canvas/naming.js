// Places the names of a step's points. They keep clear of the whole step, so that they stand still in it.

/** @import {NamedPoint, Naming} from "../types.js" */
/** @import {Pen} from "./pen.js" */
import { apart, mean, minus, plus, times } from "../vectors.js";

const TOLD_APART = 10; // pixels: of nearer points, only the most important is named

/** @param {Pen} pen @param {Naming} naming @param {number} k @param {number} made the last phase that is over */
export function drawNames(pen, { points, start, shown, strokes, drawn, noise }, k, made) {
  const { toScreen } = pen.view;
  const [pixels, last] = [points.map(({ at }) => toScreen(at)), points.length - 1];
  pen.reserve(drawn, 5.5);
  for (const stroke of strokes) pen.placer.avoid([stroke.map(toScreen)], 30);
  /** @type {number[][]} */
  const clusters = [];
  for (const index of shown[made]) {
    if (!clusters.find(([main]) => apart(pixels[main], pixels[index]) < TOLD_APART)?.push(index))
      clusters.push([index]);
  }
  /** An iterate's name goes on the outside of the trail's bend. @param {NamedPoint} point @param {string} key */
  const place = ({ at, text, color, leader, bend }, key) => {
    const [before, here, after] = bend?.map(toScreen) ?? [];
    const away = bend ? minus(times(here, 2), plus(before, after)) : minus(toScreen(at), mean(pixels.slice(0, -1)));
    pen.name(toScreen(at), text, color, { away, leader, key });
  };
  const shrunk = pixels.every((pixel) => apart(pixel, pixels[0]) < TOLD_APART);
  for (const members of clusters.sort((a, b) => Math.min(...a) - Math.min(...b))) {
    const [main] = members;
    const text = members
      .filter((index) => index === main || apart(points[index].at, points[main].at) <= noise)
      .slice(0, shrunk ? 1 : 3)
      .sort((a, b) => a - b)
      .flatMap((index, i) => [{ text: i ? " = " : "" }, ...points[index].text]);
    place({ ...points[main], text }, main % last ? `${main} of ${k}` : `w ${k + main / last}`);
  }
  if (start && clusters.every(([main]) => apart(pixels[main], toScreen(start.at)) >= TOLD_APART)) place(start, "w 0");
}
