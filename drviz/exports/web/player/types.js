// The shapes of the data that Python writes for the player, once it is unpacked for one theme.

/** @import {Formula as SetFormula} from "./engine/prox.js" */
/** @import {Engine, Program, Run} from "./engine/run.js" */
/** @typedef {number[]} Vec */
/** @typedef {string} Color "#rrggbb" */
/** @typedef {any} Template Data with gaps, which `engine/templates.js` fills. */

/**
 * @typedef {object} Span
 * @property {string} text
 * @property {boolean} [italic]
 * @property {number} [level] is −1 for a subscript, and 1 for a superscript
 * @property {boolean} [bar]
 * @property {boolean} [bold]
 * @property {Color} [color]
 * @property {Formula} [formula] is drawn in place of the text
 */
/** Outlines about the left end of a baseline. All lengths, and the `unit` of the SVG path, are in type sizes.
 * @typedef {{path: string, unit: number, width: number, ascent: number, descent: number, display: boolean}} Formula */
/** @typedef {Span[]} Words */

/**
 * @typedef {object} Series Heights are as plotted: logarithms, on a log scale. Any but a number breaks the line.
 * @property {number[]} x
 * @property {number[]} y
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
 * @property {[number, Words][]} xTicks
 * @property {[number, Words][]} yTicks
 * @property {Series[]} series
 * @property {{x: number, y: number, text: Words, color: Color, align: CanvasTextAlign, lift: number}[]} notes
 * @property {({columns: Vec[], palette: Color[]} & Record<"left" | "right" | "bottom" | "top" | "thickness", number>)[]} strips
 * @property {boolean} byStep its horizontal axis is the timeline
 * @property {Words} xName
 */

/** @typedef {{name: string, chart: Template, soFar: Template[], dragged: Template}} Panel
 * Charts of the whole run, of the run up to each step, and of a run from a dragged start. */

/** @typedef {{center: Vec, radius: number, azimuth: number, elevation: number, perspective: boolean}} Camera */

/**
 * @typedef {object} Detail One mesh of a set. Facets, edges, rims and dots hold indices into `points`.
 * @property {Vec} center
 * @property {Vec[]} [axes] of an ellipsoid in 3D, at right angles, in place of points and facets
 * @property {number | null} reach it is right within this distance of the centre; null if it is no set
 * @property {number} cutAt
 * @property {number} finest the radius of the closest view in which it looks smooth
 * @property {number} rank
 * @property {boolean} endless it is to be cut to the ball in view
 * @property {boolean} curved
 * @property {boolean} shaded
 * @property {boolean} open
 * @property {Vec[]} points
 * @property {number[][]} facets
 * @property {Vec[]} normals
 * @property {number[][]} edges
 * @property {number[][]} rims
 * @property {number[]} dots
 */
/** @typedef {{details: Detail[]}} Solid A set's meshes, from the coarsest to the finest */

/** @typedef {{color: Color, width: number, alpha?: number, dashed?: boolean}} Stroke */
/** @typedef {{kind: "title", solid: Solid, text: Words, color: Color, size: number, heading: Vec, owned: boolean, nudge: Vec, pointed: boolean}} Title */
/**
 * @typedef {Title
 *   | {kind: "paths", paths: Vec[][]} & Stroke
 *   | {kind: "outline", solid: Solid} & Stroke
 *   | {kind: "region", solid: Solid, color: Color, alpha: number}
 *   | {kind: "hatch", solid: Solid, color: Color}
 *   | {kind: "inscription", solid: Solid, text: Words, color: Color}
 *   | {kind: "dots", points: Vec[], color: Color, radius: number, alpha: number}
 *   | {kind: "mark", at: Vec, color: Color, radius: number, hollow: boolean}
 *   | {kind: "heads", pairs: Vec[][], color: Color, size: number, alpha: number}
 *   | {kind: "name", at: Vec, away: Vec | null, text: Words, color: Color, size: number, leader: boolean}} Mark
 */
/**
 * @typedef {object} Plate All that is drawn on the canvas and does not move during a step.
 * @property {{solid: Solid, color: Color}[]} sets
 * @property {{paths: Vec[][], color: Color}[]} traces on the sphere of a map
 * @property {Mark[]} marks
 * @property {{text: Words, color: Color}[]} notes
 * @property {{text: Words, color: Color}[]} legend
 */

/**
 * @typedef {{at: Vec, text: Words, color: Color, size: number, align: CanvasTextAlign, room: number}
 *   | {at: Vec, extent: Vec, colors: Color[], alpha: number}} LegendPart
 */
/**
 * @typedef {object} StartMap Cell (i, j) begins at corner + j·across + i·down, unless it is on a sphere.
 * @property {number} columns
 * @property {string} letters
 * @property {Color[]} palette
 * @property {Vec} corner
 * @property {Vec} across
 * @property {Vec} down
 * @property {Vec | null} apex the centre of its sphere
 * @property {LegendPart[][]} legends for a narrow canvas, and for a wide one
 */

/**
 * @typedef {{color: Color, points: Vec[]} & (
 *     {kind: "trail", radius: number, marker: string} & Stroke | {kind: "undimmed", radius: number, marker: string}
 *   | {kind: "segment name", text: Words} | {kind: "subgradient"} | {kind: "right angle", set: SetFormula}
 *   | {kind: "circle", at: Vec})
 *   | {kind: "beyond", at: Vec, text: Words, color: Color} | {kind: "drop line", at: Vec}} MovingMark
 */
/** @typedef {{at: Vec, text: Words, color: Color, leader: boolean, bend: Vec[] | null}} NamedPoint */
/**
 * @typedef {{points: NamedPoint[], start: NamedPoint | null, shown: number[][], strokes: Vec[][], drawn: Vec[],
 *   noise: number}} Naming `shown` has, for each phase, the points to name, the most important first.
 */
/** @typedef {{heights: Vec[], low: number, high: number, colors: Color[], supports: Vec, title: Words}} Bars */

/**
 * @typedef {object} Variant All that is shown of a scene with one value of each parameter.
 * @property {Program} program
 * @property {Engine | null} engine null if the start is fixed
 * @property {Vec} start
 * @property {number} steps
 * @property {number} w the node of the iterate
 * @property {number} last the node of the step after which nothing changes that could be seen
 * @property {Template[][]} marks while a phase is drawn and once it is over, for each phase
 * @property {Template[]} captions for each phase
 * @property {Template} naming
 * @property {Template} visited
 * @property {Template} followed
 * @property {Template} bars
 * @property {Template} hint
 * @property {string[]} layers
 * @property {boolean} hideFuture
 * @property {Vec[]} lens from the scene's space to the canvas's
 * @property {Words[]} axisNames
 * @property {Camera} camera
 * @property {{mesh?: Vec[], cloud?: Vec[]}} crowds
 * @property {{own: Plate[], other: Plate | null, passing: Mark[][][]}} plates
 * @property {StartMap | null} map
 * @property {Panel[]} panels
 * @property {number} chosen how many of the panels are shown at first
 */
/**
 * @typedef {object} Stop One scene of a lesson, or the page's only scene, with a variant for each slider setting.
 * @property {Words} title
 * @property {Words} notes
 * @property {number} first
 * @property {number} last
 * @property {boolean} playThrough
 * @property {boolean} follow
 * @property {{labels: Words[]}[]} sliders
 * @property {(Variant | {error: string})[]} variants
 * @property {number} own
 */
/** @typedef {Record<"paper" | "ink" | "faint" | "grid" | "dual", Color>} Theme */
/**
 * @typedef {{title: Words, lesson: boolean, dark: boolean | null, theme: Theme, icons: Record<string, string>,
 *   stops: Stop[]}} Show
 */

/**
 * @typedef {object} Stage A scene's data with the run that is being shown.
 * @property {Variant} variant
 * @property {Theme} theme
 * @property {Run} run
 * @property {Vec} start
 * @property {boolean} own the run is Python's
 * @property {(template: Template, k?: number, progress?: number) => any} fill
 * @property {number} phases in a step
 * @property {number} steps
 */

export {};
