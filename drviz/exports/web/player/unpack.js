// Unpacking the page's data: decompressing it, resolving its shared parts, and choosing one theme's colours.

/** @import {Show} from "./types.js" */

/** @param {string} packed @returns {Promise<any[]>} */
export async function inflated(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/** The page's data in one theme. A part that the pool has once stays one object, so what is cached for it is shared.
 * @param {any[]} pool @param {boolean} dark @returns {Show} */
export function themed(pool, dark) {
  /** @type {any[]} */
  const made = [];
  /** @type {(part: any) => any} */
  const revived = (part) => {
    if (part === null || typeof part !== "object") return part;
    if (Array.isArray(part)) return part.map(revived);
    if ("#" in part) return made[part["#"]];
    if ("$" in part) return revived(part.$)[Number(dark)];
    return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, revived(value)]));
  };
  for (const part of pool) made.push(revived(part));
  return made[made.length - 1];
}
