// The shapes of the data that Python writes for the player.

/** @typedef {number[]} Vec */
/** @typedef {string} Color "#rrggbb", or "#rrggbb|#rrggbb" for the light theme and the dark */

/**
 * @typedef {object} Span
 * @property {string} text
 * @property {boolean} [italic]
 * @property {number} [level] −1 for a subscript, 1 for a superscript
 * @property {boolean} [bar]
 * @property {boolean} [bold]
 * @property {Color} [color]
 */
/** @typedef {Span[]} Words */

/**
 * @typedef {object} Series Heights are as plotted: logarithms, on a log scale. Null breaks the line.
 * @property {number[]} x
 * @property {(number | null)[]} y
 * @property {Color} color
 * @property {number} width over 5, it is a bar between two points
 * @property {boolean} [dashed]
 * @property {string} [marker] the sign at each point, if any
 * @property {number} [radius]
 */

/**
 * @typedef {object} Chart
 * @property {Words} title
 * @property {Words} explanation
 * @property {Words[]} summary
 * @property {(k: number) => Words} reading the value at a step
 * @property {number[]} xRange
 * @property {number[]} yRange
 * @property {[number, string][]} xTicks
 * @property {[number, string][]} yTicks
 * @property {Series[]} series
 * @property {{x: number, y: number, text: Words, color: Color, align: CanvasTextAlign, lift: number}[]} notes
 * @property {{indices: number[][], palette: Color[], left: number, right: number, bottom: number, top: number}[]} strips
 * @property {boolean} byStep its horizontal axis is the timeline
 * @property {Words} xName
 */

export {};
