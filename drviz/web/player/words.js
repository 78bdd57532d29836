// Text with mathematics in it. A user's text arrives as spans, and never passes through `maths`.

/** @import {Color, Formula, Vec, Words} from "./types.js" */

/** Between dollar signs, letters are italic, `_` and `^` make scripts, and a macron makes an overline.
 * @type {(source: string, color?: Color) => Words} */
export const maths = (source, color) =>
  source.split("$").flatMap((part, index) => {
    if (index % 2 === 0) return part ? [{ text: part, color }] : [];
    return [...part.replaceAll("Ū", "U\u0304").matchAll(/([_^])(?:\{([^}]*)\}|(.))|[^_^]+/g)].flatMap(
      ([whole, sign, braced, single]) => {
        const level = sign ? (sign === "_" ? -1 : 1) : 0;
        const tokens = (braced ?? single ?? whole).matchAll(/([A-Za-z])\u0304|[A-Za-z]+(?!\u0304)|[^A-Za-z]+/g);
        return [...tokens].map(([token, barred]) => {
          const text = barred ?? token;
          return { text, italic: /^[A-Za-z]{1,2}$/.test(text), level, bar: Boolean(barred), color };
        });
      },
    );
  });

/** For use between dollar signs. @param {number} value */
export function numberText(value, digits = 4) {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : value < 0 ? "−∞" : "?";
  const [head, tail] = value.toExponential(digits - 1).split("e");
  const [mantissa, power] = [Number(head), Number(tail)];
  const plain = power >= -4 && power < digits;
  const text = plain ? String(Number(`${head}e${tail}`)) : `${mantissa === 1 ? "" : `${mantissa}×`}10^{${power}}`;
  return text.replaceAll("-", "−");
}

/** Entries below `noise` are round-off, and are shown as 0. @param {Vec} point */
export function pointText(point, noise = 0, digits = 3) {
  const shown = point.slice(0, point.length === 4 ? 4 : 3).map((x) => numberText(Math.abs(x) <= noise ? 0 : x, digits));
  return `(${shown.join(", ")}${point.length > 4 ? ", …" : ""})`;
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

/** One line that is too long is set smaller, so that what is around it does not move. @param {HTMLElement} element */
export function shrinkToFit(element) {
  element.style.fontSize = "";
  const [style, share] = [getComputedStyle(element), element.clientWidth / element.scrollWidth];
  if (share < 1) element.style.fontSize = `${parseFloat(style.fontSize) * (share - 0.05)}px`;
}
