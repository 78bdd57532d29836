// Whether the page around the player is dark.

const DARK_SYSTEM = "(prefers-color-scheme: dark)";

/** Whether to use the dark theme. The page's address decides, then its author, then a notebook's background, and last
 * the system.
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

/** Recolours the player when the system or the notebook changes theme, without keeping a removed player alive.
 * @param {WeakRef<{recolor: () => void}>} player */
export function watchSurroundings(player) {
  const changed = () => player.deref()?.recolor();
  const watcher = new MutationObserver(() => {
    if (!player.deref()) watcher.disconnect();
    for (const wait of [0, 1000]) setTimeout(changed, wait); // its style sheet may take a while
  });
  matchMedia(DARK_SYSTEM).addEventListener("change", changed);
  watcher.observe(document.body, { attributeFilter: ["class", "data-jp-theme-name", "data-vscode-theme-kind"] });
}
