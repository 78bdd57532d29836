// The player: its state, its commands, and the controls that show them.

/** @import {Variant, Vec} from "./types.js" */
import { ARROWS, steerCamera, steerStart } from "./gestures.js";
import { Panels } from "./panels/panels.js";
import { Picture } from "./canvas/picture.js";
import { commandFor } from "./keys.js";
import { stageOf } from "./stage.js";
import { prefersDark, watchSurroundings } from "./surroundings.js";
import { Clock, SPEEDS, momentAt } from "./timeline.js";
import { themed } from "./unpack.js";
import { apart, clamp, times } from "./vectors.js";
import { plainText, setWords } from "./words.js";

export class Player {
  index = 0; // of the lesson's stop that is shown
  chosen = 0; // the index of the stop's variant for the sliders' values
  /** @type {Vec | null} */
  start = null;
  /** @type {boolean | null} */
  wantsDark = null;
  waiting = false;

  /** @param {ShadowRoot} root @param {any[]} pool @param {boolean} whole it is all that the page holds */
  constructor(root, pool, whole) {
    this.root = root;
    this.pool = pool;
    this.whole = whole;
    this.dark = false;
    this.show = themed(pool, false);
    this.clock = new Clock(() => this.changed());
    const stage = stageOf(/** @type {Variant} */ (this.stop.variants[this.stop.own]), this.show.theme, null);
    this.picture = new Picture(this.part("canvas"), this.part("remarks"), this.part("handle"), stage);
    this.panels = new Panels(this.part("panels"), this.part("panel"), (k) =>
      this.clock.seek(k * this.picture.stage.phases),
    );
    this.connect();
    this.open(0);
    this.recolor();
    this.paint();
  }

  /** @param {string} id @returns {any} */
  part = (id) => this.root.getElementById(id);

  get stop() {
    return this.show.stops[this.index];
  }

  connect() {
    const { part, picture, clock, show } = this;
    const frame = part("player");
    for (const button of this.root.querySelectorAll(show.lesson ? "[id^=step-]" : "[id^=phase-]"))
      button.setAttribute("title", `${button.getAttribute("title")}`.replace("(", "(Shift+"));
    if (show.lesson) part("arrows").textContent = "a phase; with Shift, a step";
    for (const button of this.root.querySelectorAll("button[id]:not(#handle)")) {
      button.insertAdjacentHTML("afterbegin", show.icons[button.id] ?? "");
      button.setAttribute("aria-label", button.getAttribute("title") ?? "");
      button.addEventListener("click", (event) => {
        this.command(button.id);
        if (/** @type {MouseEvent} */ (event).detail) frame.focus({ preventScroll: true }); // so that Space still plays
      });
    }
    part("play").insertAdjacentHTML("beforeend", show.icons.pause);
    part("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, `${speed}`)));
    part("speed").addEventListener("change", () => (clock.speed = Number(part("speed").value)));
    part("stops").append(
      ...show.stops.map(({ title }, i) => new Option(`${i + 1} / ${show.stops.length}  ${plainText(title)}`)),
    );
    part("stops").addEventListener("change", () => this.open(part("stops").selectedIndex));
    part("lesson").hidden = !show.lesson;
    part("time").addEventListener("input", () => clock.seek(Number(part("time").value)));
    part("sliders").addEventListener("input", () => {
      const inputs = [...part("sliders").querySelectorAll("input")];
      this.choose(inputs.reduce((number, input) => number * (Number(input.max) + 1) + Number(input.value), 0));
    });
    const alone = this.whole && window === window.top;
    const ownsWheel = () => (alone && frame.scrollHeight <= frame.clientHeight) || frame.matches(":focus-within");
    frame.classList.toggle("guest", !alone);
    steerCamera(picture, () => this.changed(), ownsWheel);
    steerStart(
      picture,
      (start) => this.restage(start),
      () => frame.focus({ preventScroll: true }),
    );
    (this.whole ? window : frame).addEventListener("keydown", (/** @type {KeyboardEvent} */ event) =>
      this.pressed(event),
    );
    const sizes = new ResizeObserver(() => this.paint());
    for (const id of ["canvas", "panels"]) sizes.observe(part(id));
    watchSurroundings(new WeakRef(this));
  }

  /** @param {KeyboardEvent} event */
  pressed(event) {
    const name = commandFor(event, this.show.lesson);
    if (!name || (/^Page/.test(event.key) && !this.show.lesson)) return;
    event.preventDefault();
    event.stopPropagation();
    this.command(name);
  }

  /** @param {string} name */
  command(name) {
    const { clock, picture, stop } = this;
    const { phases, run, variant } = picture.stage;
    // Playing pauses at the stop's last step, and ends where nothing more happens.
    const rest = phases * Math.min(Math.max(run.at(variant.last, 0)[0], stop.first + 1), picture.stage.steps);
    const pause = Math.min(phases * stop.last, rest);
    /** @param {number} by */
    const shift = (by) => (clock.speed = SPEEDS[clamp(SPEEDS.indexOf(clock.speed) + by, 0, SPEEDS.length - 1)]);
    /** @type {Record<string, () => unknown>} */
    const commands = {
      play: () => {
        if (clock.playing) return clock.seek(clock.time);
        if (clock.time >= rest) clock.seek(this.show.lesson && phases * stop.first < rest ? phases * stop.first : 0);
        clock.goTo(clock.time < pause ? pause : rest, true);
      },
      "step-on": () => clock.advance(1, phases),
      "step-back": () => clock.advance(-1, phases),
      "phase-on": () => clock.advance(1, 1),
      "phase-back": () => clock.advance(-1, 1),
      first: () => clock.seek(0),
      last: () => clock.seek(clock.end),
      faster: () => shift(1),
      slower: () => shift(-1),
      fit: () => picture.goHome(false),
      follow: () => (picture.following ? picture.goHome(false) : (picture.following = true)),
      closer: () => picture.zoom(1.25),
      further: () => picture.zoom(0.8),
      start: () => this.restage(null),
      next: () => this.open(this.index + 1),
      previous: () => this.open(this.index - 1),
      plots: () => this.togglePlots(),
      theme: () => this.recolor(!this.dark),
      help: () => (this.part("keys").hidden = !this.part("keys").hidden),
    };
    if (name in ARROWS) picture[picture.view.solid ? "orbit" : "pan"](times(ARROWS[name], -15));
    else commands[name]();
    this.changed();
  }

  /** @param {number} index */
  open(index) {
    if (!this.show.stops[index]) return;
    [this.index, this.chosen] = [index, this.show.stops[index].own];
    const { stop, part, picture, clock } = this;
    part("sliders").replaceChildren(...stop.sliders.map(() => part("slider").content.cloneNode(true)));
    this.restage(null);
    picture.goHome(stop.follow);
    const long = picture.stage.phases * (stop.last - stop.first);
    clock.speed = (stop.playThrough && SPEEDS.find((speed) => speed >= 1 && long / speed <= 40)) || 1;
    clock.seek(stop.first * picture.stage.phases);
    part("notes").scrollTop = 0;
  }

  /** Shows the scene for other slider values. One that moves the start undoes a drag.
   * @param {number} number of a variant */
  choose(number) {
    const [before, variant] = [this.picture.stage.variant.start, this.stop.variants[number]];
    const moves = !("error" in variant) && apart(variant.start, before) > 0;
    this.chosen = number;
    this.restage(moves ? null : this.start);
  }

  togglePlots() {
    this.panels.all = !this.panels.all;
    this.paint();
    const added = this.part("panels").children[this.picture.stage.variant.chosen];
    added?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }

  /** Rebuilds the run and the sliders after a change of start, variant or theme. @param {Vec | null} start */
  restage(start = this.start) {
    const { stop, part, picture, clock } = this;
    const variant = stop.variants[this.chosen];
    this.start = start;
    let rest = this.chosen;
    for (const [i, { labels }] of [...stop.sliders.entries()].reverse()) {
      const [[name, input], value] = [part("sliders").children[i].children, rest % labels.length];
      [input.max, input.value, rest] = [labels.length - 1, value, Math.floor(rest / labels.length)];
      input.setAttribute("aria-valuetext", plainText(labels[value]));
      setWords(name, labels[value]);
    }
    part("player").classList.toggle("failed", "error" in variant);
    part("failure").textContent = "error" in variant ? variant.error : "";
    if (!("error" in variant)) {
      picture.stage = stageOf(variant, this.show.theme, start);
      clock.end = picture.stage.steps * picture.stage.phases;
      if (clock.goal > clock.end) clock.seek(clock.end);
    }
    this.changed();
  }

  /** @param {boolean | null} wanted */
  recolor(wanted = this.wantsDark) {
    const dark = (this.wantsDark = wanted) ?? prefersDark(this.root.host, this.whole, this.show.dark);
    const { style } = this.part("player");
    if (dark !== this.dark) {
      [this.dark, this.show] = [dark, themed(this.pool, dark)];
      this.restage();
    }
    for (const [name, color] of Object.entries(this.show.theme)) style.setProperty(`--${name}`, color);
    style.colorScheme = dark ? "dark" : "light";
    if (this.whole) document.body.style.background = this.show.theme.paper;
  }

  changed() {
    if (this.waiting) return;
    this.waiting = true;
    requestAnimationFrame(() => {
      this.waiting = false;
      if (this.clock.tick() && this.root.host.isConnected) this.changed();
      this.paint();
    });
  }

  paint() {
    const { part, picture, clock, stop, show } = this;
    const [{ stage }, now] = [picture, momentAt(clock.time, picture.stage.phases)];
    setWords(part("title"), stop.title);
    setWords(part("series"), show.lesson ? show.title : []);
    setWords(part("notes"), stop.notes);
    setWords(part("caption"), stage.fill(stage.variant.captions[now.phase], now.k));
    setWords(part("hint"), stage.fill(stage.variant.hint));
    part("notes").classList.toggle("aside", !stage.own);
    Object.assign(part("time"), { max: clock.end, value: Math.ceil(clock.time) });
    part("time").setAttribute("aria-valuetext", `step ${now.reached}`);
    part("count").textContent = `${now.reached} / ${stage.steps}`;
    part("count").style.minWidth = `${2 * `${stage.steps}`.length + 2}ch`;
    [part("speed").value, part("stops").selectedIndex] = [clock.speed, this.index];
    [part("previous").disabled, part("next").disabled] = [!this.index, this.index === show.stops.length - 1];
    part("plots").hidden = stage.variant.chosen === stage.variant.panels.length;
    part("plots").setAttribute("aria-pressed", this.panels.all);
    part("start").hidden = stage.own;
    part("play").setAttribute("aria-pressed", clock.playing);
    part("follow").setAttribute("aria-pressed", picture.following);
    this.panels.paint(stage, now.reached);
    picture.paint(clock.time);
  }
}
