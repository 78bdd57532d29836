// The column of plots.

/** @import {Chart, Panel, Stage} from "../types.js" */
import { paintPlot } from "./plot.js";
import { Run } from "../engine/run.js";
import { filled } from "../engine/templates.js";
import { plainText, setWords, shrinkToFit } from "../words.js";

/** A panel's chart with its gaps filled. If the scene hides the future, it shows the run only up to `step`.
 * @param {Stage} stage @param {Panel} panel @param {number} step @returns {Chart} */
function chartAt({ variant, run, own, start }, { chart, soFar, dragged }, step) {
  const { reading, ...template } = own ? (soFar[step] ?? chart) : dragged;
  const shown = variant.hideFuture ? new Run(variant.program, start, step, own) : run;
  return { ...filled(template, shown, 0), reading: (k) => filled(reading, shown, k) };
}

export class Panels {
  /** @type {Chart[]} */
  charts = [];
  /** @type {((x: number) => number)[]} */
  scales = [];
  /** @type {Stage | null} */
  stage = null;
  key = "";
  all = false;

  /** @param {HTMLElement} column @param {HTMLTemplateElement} template @param {(step: number) => void} seek */
  constructor(column, template, seek) {
    this.column = column;
    this.template = template;
    const pointed = (/** @type {MouseEvent} */ event) => {
      const index = [...column.querySelectorAll("canvas")].findIndex((canvas) => canvas === event.target);
      if (this.charts[index]?.byStep) seek(Math.round(this.scales[index](event.offsetX)));
    };
    column.addEventListener("click", pointed);
    column.addEventListener(
      "pointermove",
      (event) => event.buttons === 1 && event.pointerType === "mouse" && pointed(event),
    );
  }

  /** @param {Stage} stage @param {number} step */
  paint(stage, step) {
    const [{ column }, { chosen, hideFuture }] = [this, stage.variant];
    const panels = stage.variant.panels.slice(0, this.all ? undefined : chosen);
    const key = String([step, this.all, column.clientWidth, column.clientHeight, devicePixelRatio]);
    if (stage === this.stage && key === this.key) return;
    if (stage !== this.stage || hideFuture || panels.length !== this.charts.length)
      this.charts = panels.map((panel) => chartAt(stage, panel, step));
    [this.stage, this.key] = [stage, key];
    while (column.children.length < panels.length) column.append(this.template.content.cloneNode(true));
    while (column.children.length > panels.length) column.lastElementChild?.remove();
    const canvases = this.charts.map((chart, index) => {
      const [heading, summary, canvas] = column.children[index].children;
      setWords(heading, [...chart.title.map((span) => ({ ...span, bold: true })), ...chart.reading(step)]);
      setWords(
        summary,
        chart.summary.flatMap((line, i) => (i ? [{ text: "\n" }, ...line] : line)),
      );
      shrinkToFit(/** @type {HTMLElement} */ (heading));
      heading.setAttribute("title", plainText(chart.explanation));
      canvas.setAttribute("aria-label", plainText(chart.title));
      canvas.toggleAttribute("hidden", !chart.series.length && !chart.strips.length);
      canvas.classList.toggle("tall", !chart.byStep);
      return /** @type {HTMLCanvasElement} */ (canvas);
    });
    this.scales = canvases.map((canvas, index) => paintPlot(canvas, this.charts[index], step, stage.theme));
  }
}
