// Whether the page around the player is dark.

const DARK_SYSTEM = "(prefers-color-scheme: dark)";

/** A page's address decides, then its author, then a notebook's background, and last the system.
 * @param {Element} host @param {boolean} whole @param {boolean | null} authors */
export function prefersDark(host, whole, authors) {
  if (whole && /^#(dark|light)$/.test(location.hash)) return location.hash === "#dark";
  if (authors !== null) return authors;
  for (let around = whole ? null : host.parentElement; around; around = around.parentElement) {
    const [red, green, blue, alpha = 1] =
      getComputedStyle(around)
        .backgroundColor.match(/[\d.]+/g)
        ?.map(Number) ?? [];
    if (alpha > 0.5 && blue !== undefined) return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
  }
  return matchMedia(DARK_SYSTEM).matches;
}

/** Notebooks mark a change of theme on the body. @param {() => void} changed */
export function watchSurroundings(changed) {
  matchMedia(DARK_SYSTEM).addEventListener("change", changed);
  const attributeFilter = ["class", "data-jp-theme-name", "data-jp-theme-light", "data-vscode-theme-kind"];
  new MutationObserver(() => [0, 1000].map((wait) => setTimeout(changed, wait))).observe(document.body, {
    attributeFilter,
  });
}
