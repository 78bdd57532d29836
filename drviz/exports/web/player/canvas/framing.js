// Moving the camera to follow a run, and keeping it where the sets' meshes are right.

/** @import {Camera, Plate, Stage, Vec} from "../types.js" */
import { detailFor } from "./bodies.js";
import { between, minus, norm, plus } from "../vectors.js";

/** The camera that follows the run, one step behind. It moves between the two views that Python gives for a step.
 * @param {Stage} stage @param {number} time @param {Camera} camera @returns {Camera} */
export function followingCamera({ variant, fill, phases }, time, camera) {
  const step = Math.max(time / phases - 1, 0);
  const views = /** @type {{center: Vec, size: number | null}[]} */ (fill(variant.followed, Math.floor(step)));
  const [from, to] = views.map(({ center, size }) => ({ center, size: size ?? camera.radius }));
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

/** The camera, pulled back to within the distance from the first view that the sets' meshes cover.
 * @param {Camera} camera @param {Camera} home @returns {Camera} */
export function nearHome(camera, home) {
  const away = minus(camera.center, home.center);
  const center = norm(away) > 8 * home.radius ? plus(home.center, away, (8 * home.radius) / norm(away)) : camera.center;
  return { ...camera, center };
}
