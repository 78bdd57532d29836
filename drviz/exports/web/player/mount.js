// Putting a player into a page.

/** @import {Vec} from "./types.js" */
/** @import {Engine, Program} from "./engine/run.js" */
import { Run } from "./engine/run.js";
import { Player } from "./player.js";
import { inflated } from "./unpack.js";

/** Shows the player in `host`. What it returns is a page's `drviz`.
 * @param {HTMLElement} host @param {{engine: (Engine & Program) | null, packed: string}} given @param {boolean} whole */
export function mount(host, { engine, packed }, whole) {
  const root = host.attachShadow({ mode: "open" });
  root.innerHTML = `<style>${STYLE}</style>${MARKUP}`;
  root.getElementById("frame")?.classList.toggle("whole", whole);
  /** @type {Player | null} */
  let player = null;
  const current = () => {
    const variant = player?.picture.stage.variant;
    const found = variant ? variant.engine && { ...variant.program, ...variant.engine } : engine;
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
      const { dimension, rows } = current();
      if (start.length !== dimension) throw new Error(`The start needs ${dimension} numbers.`);
      return new Run(current(), Array.from(start), steps).rows(rows).map((row) => [...row]);
    },
    distances: (/** @type {Vec[]} */ rows) => {
      const { distance } = current();
      return distance === null ? null : rows.map((row) => new Run(current(), Array.from(row), 0).at(distance, 0)[0]);
    },
  };
}
