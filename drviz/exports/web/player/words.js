// Text with mathematics in it, which arrives from Python as spans. Only numbers are written here.

/** @import {Formula, Vec, Words} from "./types.js" */

/** A number as text with `digits` significant digits, as `markup.number` writes it.
 * @param {number} value @returns {Words} */
export function numberWords(value, digits = 4) {
  if (!Number.isFinite(value)) return [{ text: value > 0 ? "∞" : value < 0 ? "−∞" : "?" }];
  const signed = (/** @type {number} */ number) => String(number).replace("-", "−");
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (power >= -4 && power < digits) return [{ text: signed(Number(`${mantissa}e${power}`)) }];
  return [{ text: mantissa === 1 ? "10" : `${signed(mantissa)}×10` }, { text: signed(power), level: 1 }];
}

/** @type {(words: Words) => string} */
export const plainText = (words) => words.map(({ text }) => text).join("");

/** @type {WeakMap<Element, string>} */
const wordsShown = new WeakMap();

/** Replaces an element's content. @param {Element} element @param {Words} words */
export function setWords(element, words) {
  const key = JSON.stringify(words);
  if (wordsShown.get(element) === key) return;
  wordsShown.set(element, key);
  element.replaceChildren(
    ...words.map(({ text, italic, level, bar, bold, color, formula }) => {
      const span = document.createElement(level ? (level < 0 ? "sub" : "sup") : "span");
      span.textContent = text;
      span.className = [italic && "italic", bar && "bar", bold && "bold"].filter(Boolean).join(" ");
      if (color) span.style.color = color;
      if (formula) showFormula(span, formula);
      return span;
    }),
  );
}

/** Puts a formula's outlines in place of a span's text, which stays unseen, to be found, copied and read aloud.
 * @param {HTMLElement} span @param {Formula} formula */
function showFormula(span, { path, unit, width, ascent, descent, display }) {
  const text = span.textContent;
  span.className = display ? "formula displayed" : "formula";
  span.innerHTML = '<span></span><svg aria-hidden="true"><path/></svg>';
  const [unseen, picture] = /** @type {HTMLElement[]} */ ([...span.children]);
  unseen.textContent = text;
  picture.setAttribute("viewBox", [0, -ascent, width, ascent + descent].map((length) => length / unit).join(" "));
  picture.children[0].setAttribute("d", path);
  Object.assign(picture.style, { width: `${width}em`, verticalAlign: `${-descent}em` });
}

/** @type {WeakMap<Formula, Path2D>} */
const formulaPaths = new WeakMap();

/** Fills a formula on a canvas, or for a halo strokes it.
 * @param {CanvasRenderingContext2D} context @param {Formula} formula @param {Vec} start of its baseline
 * @param {number} size @param {boolean} halo */
export function paintFormula(context, formula, [x, y], size, halo) {
  const [path, scale] = [formulaPaths.get(formula) ?? new Path2D(formula.path), size * formula.unit];
  formulaPaths.set(formula, path);
  context.save();
  context.transform(scale, 0, 0, scale, x, y);
  context.lineWidth /= scale;
  context.lineJoin = "round";
  if (halo) context.stroke(path);
  else context.fill(path);
  context.restore();
}

/** How far a line reaches above or below its middle, in type sizes. @type {(words: Words) => number} */
export const halfHeight = (words) =>
  Math.max(0.62, ...words.flatMap(({ formula }) => (formula ? [formula.ascent - 0.35, formula.descent + 0.35] : [])));

/** Shrinks the font of a line that is too long, so that what is around it does not move.
 * @param {HTMLElement} element */
export function shrinkToFit(element) {
  element.style.fontSize = "";
  const [style, share] = [getComputedStyle(element), element.clientWidth / element.scrollWidth];
  if (share < 1) element.style.fontSize = `${parseFloat(style.fontSize) * (share - 0.05)}px`;
}
