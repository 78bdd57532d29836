// The keys of the player's commands.

/** @type {Record<string, string>} */
// prettier-ignore
const KEYS = {
  " ": "play", ArrowRight: "step-on", ArrowLeft: "step-back", "Shift ArrowRight": "phase-on", "Shift ArrowLeft": "phase-back",
  ".": "phase-on", ",": "phase-back", Home: "first", End: "last", "]": "faster", "[": "slower", f: "fit", z: "follow", p: "plots",
  "+": "closer", "=": "closer", "-": "further", 0: "start", PageDown: "next", n: "next", PageUp: "previous",
  "Shift n": "previous", "?": "help", a: "ArrowLeft", d: "ArrowRight", w: "ArrowUp", s: "ArrowDown",
};

/** The name of a key's command, if any. On a layout that is not Latin, letters go by position. In a lesson, the
 * bare arrows go by phase. @param {KeyboardEvent} event @param {boolean} lesson */
export function commandFor(event, lesson) {
  const target = /** @type {Element} */ (event.composedPath()[0]);
  const own = target.matches("select, #sliders input")
    ? /^(Arrow|Home|End|Page)/
    : target.matches("button:not(#handle)")
      ? /^ $/
      : /^$/;
  if (event.ctrlKey || event.metaKey || own.test(event.key) || (event.altKey && event.key.length > 1)) return "";
  const letter =
    /^\p{L}$/u.test(event.key) && (/[a-z]/i.test(event.key) ? event.key : event.code.slice(3)).toLowerCase();
  const shifted = event.shiftKey !== (lesson && event.key.startsWith("Arrow"));
  return (shifted && KEYS[`Shift ${letter || event.key}`]) || KEYS[letter || event.key];
}
