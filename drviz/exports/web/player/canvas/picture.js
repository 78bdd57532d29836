// The canvas with its notes, its camera and the handle of the start.

/** @import {Camera, Plate, Stage, Vec} from "../types.js" */
import { drawAction } from "./action.js";
import { drawBackdrop } from "./backdrop.js";
import { drawBars } from "./bars.js";
import { Brush } from "./brush.js";
import { closestView, followingCamera, nearHome } from "./framing.js";
import { startClicked } from "./map.js";
import { Pen } from "./pen.js";
import { mixOf } from "../engine/prox.js";
import { plateAt } from "../stage.js";
import { momentAt } from "../timeline.js";
import { between, clamp, minus, plus, product } from "../vectors.js";
import { View } from "./view.js";
import { setWords } from "../words.js";

export class Picture {
  following = false;
  still = document.createElement("canvas");
  /** @type {Map<string, any>} */
  places = new Map();
  /** @type {{plate: Plate, key: string, pen: Pen} | null} */
  behind = null;

  /** @param {HTMLCanvasElement} canvas @param {HTMLElement} notes @param {HTMLElement} handle @param {Stage} stage */
  constructor(canvas, notes, handle, stage) {
    this.canvas = canvas;
    this.notes = notes;
    this.handle = handle;
    this.stage = stage;
    this.camera = stage.variant.camera;
    this.view = new View(this.camera, 2, 2);
  }

  /** @param {boolean} following */
  goHome(following) {
    [this.camera, this.following, this.behind] = [this.stage.variant.camera, following, null];
    this.places.clear();
  }

  /** Stops following the run, and leaves the camera where it has got to. */
  stopFollowing() {
    if (this.following) [this.camera, this.following] = [this.view.camera, false];
  }

  /** @param {Vec} move in pixels */
  pan(move) {
    this.stopFollowing();
    const view = new View(this.camera, this.view.width, this.view.height);
    this.camera = nearHome(
      { ...this.camera, center: view.fromScreen(minus(view.middle, move)) },
      this.stage.variant.camera,
    );
  }

  /** @param {Vec} move */
  orbit([right, down]) {
    const { azimuth, elevation } = this.camera;
    this.camera = { ...this.camera, azimuth: azimuth - 0.4 * right, elevation: clamp(elevation + 0.4 * down, -90, 90) };
  }

  /** @param {number} factor @param {Vec} pixel which stays put */
  zoom(factor, pixel = this.view.middle) {
    this.stopFollowing();
    const [{ center, radius }, home] = [this.camera, this.stage.variant.camera];
    const about = new View(this.camera, this.view.width, this.view.height).fromScreen(pixel);
    const least = Math.min(closestView(plateAt(this.stage, 0), this.camera), radius, home.radius / 2);
    const wanted = clamp(radius / factor, least, Math.max(6 * home.radius, radius));
    this.camera = nearHome({ ...this.camera, center: between(about, center, wanted / radius), radius: wanted }, home);
  }

  /** The start moved by some pixels on the canvas, in round numbers. @param {Vec} start @param {Vec} move */
  movedStart(start, move) {
    const [{ view }, { variant }] = [this, this.stage];
    const at = product(variant.lens, start);
    const moved = plus(start, mixOf(minus(view.fromScreen(plus(view.toScreen(at), move), at), at), variant.lens));
    return this.rounded(moved);
  }

  /** The start under a pixel, where there is a map of them. @param {Vec} pixel */
  mappedStart(pixel) {
    const { map, engine } = this.stage.variant;
    const start = map && engine && startClicked(map, this.view, pixel);
    return start && this.rounded(start);
  }

  /** Rounds a point to the digits that a pixel tells apart. @param {Vec} point */
  rounded(point) {
    const power = Math.floor(Math.log10(this.view.pixel));
    return point.map((entry) => Number(`${BigInt(Math.round(entry / 10 ** power))}e${power}`));
  }

  /** @param {number} time */
  paint(time) {
    const { stage, canvas, handle } = this;
    const [width, height, now] = [canvas.clientWidth, canvas.clientHeight, momentAt(time, stage.phases)];
    if (!width || !height) return;
    const plate = plateAt(stage, now.k);
    canvas.parentElement?.classList.toggle("projected", Boolean(stage.variant.bars));
    let camera = this.following ? followingCamera(stage, time, this.camera) : this.camera;
    const least = this.following ? Math.min(closestView(plate, camera), stage.variant.camera.radius) : 0;
    if (camera.radius < least) camera = { ...camera, radius: least };
    const view = (this.view = new View(camera, width, Math.round(height * (stage.variant.bars ? 0.66 : 1))));
    const key = JSON.stringify([camera, width, height, devicePixelRatio, stage.theme.paper]);
    if (this.behind?.plate !== plate || this.behind.key !== key) {
      const pen = new Pen(new Brush(this.still, width, height), view, stage.theme, this.places);
      this.showNotes(plate, pen);
      drawBackdrop(pen, stage, plate, this.following);
      this.behind = { plate, key, pen };
    }
    const brush = new Brush(canvas, width, height);
    brush.context.globalAlpha = 1;
    brush.context.drawImage(this.still, 0, 0, width, height);
    drawAction(new Pen(brush, view, stage.theme, this.places, this.behind.pen), stage, time);
    const bars = stage.fill(stage.variant.bars, now.k, now.closing ? now.progress : 0);
    if (bars) drawBars(brush, bars, stage.theme, width, view.height, height);
    const [x, y] = view.toScreen(product(stage.variant.lens, stage.start));
    const held = handle.matches(":focus");
    handle.hidden = !stage.variant.engine || !(held || view.shows([x, y]));
    handle.style.transform = `translate(${clamp(x, -50, width + 50)}px, ${clamp(y, -50, height + 50)}px)`;
  }

  /** Shows the notes and the legend, and makes labels keep clear of them and of the canvas's buttons.
   * @param {Plate} plate @param {Pen} pen */
  showNotes(plate, pen) {
    if (this.behind?.plate !== plate) {
      const lines = [...plate.notes, ...plate.legend].map(({ text, color }, index) => {
        const line = document.createElement("p");
        [line.style.color, line.className] = [color, index < plate.notes.length ? "" : "key"];
        setWords(line, text);
        return line;
      });
      this.notes.replaceChildren(...lines);
    }
    const frame = this.canvas.getBoundingClientRect();
    for (const element of this.canvas.parentElement?.querySelectorAll("p, .tools") ?? []) {
      const { left, top, width, height } = element.getBoundingClientRect();
      pen.placer.reserve([left - frame.left + width / 2, top - frame.top + height / 2], [width / 2, height / 2]);
    }
  }
}
