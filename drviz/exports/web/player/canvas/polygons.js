// Convex polygons and segments.

/** @import {Vec} from "../types.js" */
import { apart, between, clamp, dot, minus, norm, plus, range, unit } from "../vectors.js";

/** @type {(count: number) => Vec[]} */
export const circle = (count) =>
  range(count).map((i) => [Math.cos, Math.sin].map((wave) => wave((2 * Math.PI * (i + 0.137)) / count)));

/** Evenly spread directions. @type {(count: number) => Vec[]} */
export const sphere = (count) =>
  range(count).map((i) => {
    const [height, turn] = [1 - (2 * i + 1) / count, i * Math.PI * (3 - Math.sqrt(5)) + 0.137];
    return [Math.sqrt(1 - height ** 2) * Math.cos(turn), Math.sqrt(1 - height ** 2) * Math.sin(turn), height];
  });

/** @type {(ring: Vec[]) => Vec[][]} */
export const sidesOf = (ring) => ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);
/** @type {(path: Vec[]) => Vec[][]} */
export const joined = (path) => path.slice(1).map((point, i) => [path[i], point]);
/** A quarter turn in the plane. @type {(way: Vec) => Vec} */
export const aside = ([x, y]) => [-y, x];

/** The part of a convex polygon with normal·x ≤ offset.
 * @param {Vec[]} ring @param {Vec} normal @param {number} offset */
export function clipped(ring, normal, offset) {
  const excess = ring.map((point) => dot(point, normal) - offset);
  if (excess.every((beyond) => beyond <= 0)) return ring;
  return ring.flatMap((point, i) => {
    const next = (i + 1) % ring.length;
    const kept = excess[i] <= 0 ? [point] : [];
    if (excess[i] * excess[next] >= 0) return kept;
    const [near, far] = Math.abs(excess[i]) < Math.abs(excess[next]) ? [i, next] : [next, i];
    return [...kept, between(ring[near], ring[far], excess[near] / (excess[near] - excess[far]))];
  });
}

/** @type {(ring: Vec[], low: Vec, high: Vec) => Vec[]} */
export const withinBox = (ring, low, high) =>
  low.reduce((kept, _, axis) => {
    const way = (/** @type {number} */ sign) => low.map((_, i) => (i === axis ? sign : 0));
    return clipped(clipped(kept, way(1), high[axis]), way(-1), -low[axis]);
  }, ring);

/** The parts of segments that lie in all the half-spaces.
 * @type {(segments: Vec[][], walls: {normal: Vec, offset: number}[]) => Vec[][]} */
export const within = (segments, walls) =>
  segments.flatMap(([a, b]) => {
    for (const { normal, offset } of walls) {
      const [first, second] = [dot(a, normal) - offset, dot(b, normal) - offset];
      if (first > 0 && second > 0) return [];
      if (first <= 0 && second <= 0) continue;
      const cut =
        Math.abs(first) < Math.abs(second)
          ? between(a, b, first / (first - second))
          : between(b, a, second / (second - first));
      [a, b] = first > 0 ? [cut, b] : [a, cut];
    }
    return [[a, b]];
  });

/** The parts of segments in a ball about the origin. @type {(segments: Vec[][], radius: number) => Vec[][]} */
export const withinBall = (segments, radius) =>
  segments.flatMap(([a, b]) => {
    if (norm(a) <= radius && norm(b) <= radius) return [[a, b]];
    const [near, along] = [norm(a) < norm(b) ? a : b, unit(minus(b, a))];
    const foot = plus(near, along, -dot(near, along));
    const half = Math.sqrt(Math.max(radius ** 2 - dot(foot, foot), 0));
    const [from, to] = [a, b].map((end) => clamp(dot(end, along), -half, half));
    return to > from ? [[plus(foot, along, from), plus(foot, along, to)]] : [];
  });

/** Segments in pixels, joined end to end into paths so that dashes run on. @param {Vec[][]} segments */
export function chained(segments, gap = 0.01) {
  /** @type {Vec[][]} */
  const paths = [];
  for (const [a, b] of segments) {
    const path = paths[paths.length - 1];
    if (path && apart(path[path.length - 1], a) < gap) path.push(b);
    else if (path && apart(path[0], b) < gap) path.unshift(a);
    else paths.push([a, b]);
  }
  return paths;
}

/** The convex hull of points in the plane, by the monotone chain. @param {Vec[]} points */
export function hullOf(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [sorted, [...sorted].reverse()].flatMap((run) => {
    /** @type {Vec[]} */
    const half = [];
    for (const point of run) {
      for (let n = half.length; n > 1; n--) {
        if (dot(aside(minus(half[n - 1], half[n - 2])), minus(point, half[n - 1])) > 1e-9) break;
        half.pop();
      }
      half.push(point);
    }
    return half.slice(0, -1);
  });
}

/** How far a pixel is inside a ring from `hullOf`; negative outside. @param {Vec[]} ring */
export function depthIn(ring) {
  const walls = sidesOf(ring)
    .filter(([a, b]) => apart(a, b) > 1e-3)
    .map(([a, b]) => [a, aside(unit(minus(b, a)))]);
  /** @param {Vec} pixel */
  return ([x, y]) =>
    walls.reduce(
      (least, [a, n]) => Math.min(least, (x - a[0]) * n[0] + (y - a[1]) * n[1]),
      walls.length > 2 ? 1e9 : -1e9,
    );
}
