// Where the camera goes: after a run, and no further than the sets are known.

/** @import {Camera, Plate, Stage} from "../types.js" */
import { detailFor } from "./bodies.js";
import { apart, between, minus, norm, plus, range } from "../vectors.js";

/** Centred on the nearest fixed point and scaled with the distance to it, as in `framing.py`.
 * @param {Stage} stage @param {number} time @param {Camera} camera @returns {Camera} */
export function followingCamera({ run, lens, nearest, variant, phases, steps }, time, camera) {
  const step = Math.max(time / phases - 1, 0);
  const upTo = (/** @type {number} */ last) => [0, 1].map((on) => Math.min(Math.floor(step) + on, last));
  const { distance } = run;
  let views = upTo(steps).map((k) => ({ center: lens(run.w[k]), size: camera.radius }));
  if (distance && nearest(0)) {
    const visible = range(Math.floor(step) + 2).filter((k) => distance[k] > 300 * run.floor[k]);
    if (!visible.length) return camera;
    views = upTo(visible[visible.length - 1]).map((k) => ({ center: nearest(k) ?? [], size: 1.4 * distance[k] }));
  } else if (variant.followsSteps) {
    views = upTo(Math.max(run.last - 1, 0)).map((k) => {
      const points = run.stations[k];
      const middle = points[0].map(
        (_, i) => (Math.min(...points.map((at) => at[i])) + Math.max(...points.map((at) => at[i]))) / 2,
      );
      return {
        center: lens(middle),
        size: Math.max(...points.map((at) => 1.6 * apart(at, middle)), 300 * run.floor[k]),
      };
    });
  }
  const [from, to] = views;
  if (!from.size || !to.size) return camera;
  const radius = from.size * (to.size / from.size) ** (step % 1);
  const share = to.size < 0.999 * from.size ? (from.size - radius) / (from.size - to.size) : step % 1;
  return { ...camera, center: between(from.center, to.center, share), radius };
}

/** The radius of the closest view there in which no set shows the corners of its mesh. @param {Plate} plate @param {Camera} camera */
export function closestView({ sets }, camera) {
  const close = { ...camera, radius: 0 };
  const finest = sets.map(({ solid }) => {
    const usable = solid.details.filter((each) => detailFor(solid, { ...close, radius: each.finest }) === each);
    return Math.min(...[solid.details[0], ...usable].map((each) => each.finest));
  });
  return Math.max(1e-11 * norm(camera.center), 1e-100, ...finest);
}

/** No further from the first view than Python drew the sets. @param {Camera} camera @param {Camera} home @returns {Camera} */
export function nearHome(camera, home) {
  const away = minus(camera.center, home.center);
  const center = norm(away) > 8 * home.radius ? plus(home.center, away, (8 * home.radius) / norm(away)) : camera.center;
  return { ...camera, center };
}
