// Putting a player into a page.

/** @import {Vec} from "./types.js" */
/** @import {Engine} from "./engine/run.js" */
import { distancesOf, rowsOf } from "./engine/run.js";
import { Player } from "./player.js";
import { inflated } from "./unpack.js";

/** Shows the player in `host`. What it returns is a page's `drviz`.
 * @param {HTMLElement} host @param {{engine: Engine | null, packed: string}} given @param {boolean} whole */
export function mount(host, { engine, packed }, whole) {
  const root = host.attachShadow({ mode: "open" });
  root.innerHTML = `<style>${STYLE}</style>${MARKUP}`;
  root.getElementById("frame")?.classList.toggle("whole", whole);
  /** @type {Player | null} */
  let player = null;
  const current = () => {
    const found = player ? player.picture.stage.variant.engine : engine;
    if (!found) throw new Error("This page has a fixed start.");
    return found;
  };
  const ready = inflated(packed)
    .then((pool) => (player = new Player(root, pool, whole)))
    .catch((error) => {
      // The slot shows a notebook's picture.
      root.innerHTML = "<slot></slot><p>drviz cannot play this: it is damaged, or the browser is from before 2023.</p>";
      throw error;
    });
  return {
    ready,
    run: (/** @type {Vec} */ start, /** @type {number} */ steps) => {
      const length = current().dimension;
      if (start.length !== length) throw new Error(`The start needs ${length} numbers.`);
      return rowsOf(current(), Array.from(start), steps);
    },
    distances: (/** @type {Vec[]} */ rows) => distancesOf(current(), rows),
  };
}
