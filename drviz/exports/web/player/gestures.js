// Mouse, pen and touch on the canvas.

/** @import {Vec} from "./types.js" */
/** @import {Picture} from "./canvas/picture.js" */
import { apart, mean, minus } from "./vectors.js";

/** One pointer orbits, or in 2D pans. Two pan and pinch. The wheel zooms if `ownsWheel`, and else scrolls the page.
 * @param {Picture} picture @param {() => void} changed @param {() => boolean} ownsWheel */
export function steerCamera(picture, changed, ownsWheel) {
  const { canvas } = picture;
  /** @type {Map<number, Vec>} */
  const pointers = new Map();
  /** @param {MouseEvent} event */
  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  let { camera, following } = picture;
  // A swipe that turns out to scroll the page has moved the camera a little by then.
  canvas.addEventListener("pointercancel", () => {
    Object.assign(picture, { camera, following });
    changed();
  });
  canvas.addEventListener("pointerdown", (event) => {
    ({ camera, following } = picture);
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = [...pointers.values()];
    const after = [...pointers.set(event.pointerId, pixelOf(event)).values()];
    const move = minus(mean(after), mean(before));
    if (!move.some(Boolean)) return;
    if (picture.view.solid && after.length === 1 && event.buttons === 1 && !event.shiftKey) picture.orbit(move);
    else picture.pan(move);
    if (after.length === 2)
      picture.zoom((apart(after[0], after[1]) || 1) / (apart(before[0], before[1]) || 1), mean(after));
    changed();
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.parentElement?.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !ownsWheel()) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      picture.zoom(Math.exp(-Math.max(Math.min(pixels * (event.ctrlKey ? 0.01 : 0.0015), 0.3), -0.3)), pixelOf(event));
      changed();
    },
    { passive: false },
  );
}

/** @type {Record<string, Vec>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Lets the reader move the start. Its handle is dragged, or moved by the arrow keys while it has the focus. A click on
 * a map starts there.
 * @param {Picture} picture @param {(start: Vec) => void} moved @param {() => void} dropped */
export function steerStart(picture, moved, dropped) {
  const { canvas, handle } = picture;
  let pressedAt = [0, 0];
  canvas.addEventListener("pointerdown", ({ offsetX, offsetY }) => (pressedAt = [offsetX, offsetY]));
  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    const start = apart([offsetX, offsetY], pressedAt) < 4 && picture.mappedStart(pressedAt);
    if (!start) return;
    picture.stopFollowing();
    moved(start);
  });
  /** @type {{start: Vec, pixel: Vec} | null} */
  let grip = null;
  handle.addEventListener("pointerdown", (event) => {
    handle.setPointerCapture(event.pointerId);
    grip = { start: picture.stage.start, pixel: [event.clientX, event.clientY] };
  });
  handle.addEventListener("pointermove", ({ clientX, clientY }) => {
    // A click is no drag.
    if (!grip || (picture.stage.start === grip.start && apart([clientX, clientY], grip.pixel) < 3)) return;
    picture.stopFollowing();
    moved(picture.movedStart(grip.start, minus([clientX, clientY], grip.pixel)));
  });
  handle.addEventListener("lostpointercapture", () => {
    grip = null;
    dropped();
  });
  handle.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    event.stopPropagation();
    picture.stopFollowing();
    moved(
      picture.movedStart(
        picture.stage.start,
        ARROWS[event.key].map((way) => way * (event.shiftKey ? 2 : 10)),
      ),
    );
  });
}
