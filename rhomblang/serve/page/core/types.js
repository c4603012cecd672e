// The shapes of what the server sends and takes. This module has no code.

/** @typedef {[number, number]} Point A point with y up, which is also used as a complex number. */
/** @typedef {{x: number, y: number, width: number, height: number}} View A middle and a size, in edge lengths. */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */
/** @typedef {{line: number, column: number, length: number}} Place A stretch of the text. */
/** @typedef {Record<string, unknown>} Edit One of the edits that `changing.py` knows. */

/**
 * @typedef {object} Diagnostic
 * @property {string} severity
 * @property {string} message
 * @property {string} hint
 * @property {number} [line]
 * @property {number} [column]
 * @property {number} [length]
 * @property {(Place & {text: string})[]} [edits] The change that the hint asks for.
 */

/**
 * @typedef {object} Placement Where a picture lies.
 * @property {Point} middle
 * @property {Point} arm From the middle, halfway to the middle of its right side.
 */

/**
 * @typedef {object} DroppedFile
 * @property {string} option The option that it stands for.
 * @property {string} id A digest of its bytes.
 * @property {string} name
 * @property {string} [type] The type of tile that a bitmap is on.
 * @property {{id: string, placement: Placement}} [original] The bitmap that this one is a moved copy of.
 */

/**
 * @typedef {object} State All that Undo brings back.
 * @property {string} text
 * @property {string} name
 * @property {DroppedFile[]} files
 * @property {string} [origin] Where the text came from, until it has been saved as the user's own.
 */

/**
 * @typedef {object} Part One input of a control. `fields.py` says what its properties mean.
 * @property {"words" | "count" | "slider" | "color" | "switch" | "text" | "statement" | "file"} sort
 * @property {string} label
 * @property {string} value
 * @property {string} [before]
 * @property {string} [after]
 * @property {{part: number, values: string[]}} [when]
 * @property {string[]} [words]
 * @property {string[]} [silent]
 * @property {string} [word]
 * @property {boolean} [isImplied]
 * @property {boolean} [isInRow] It is one of several like it, which stand side by side with no captions.
 * @property {number} [min]
 * @property {number} [max]
 * @property {number} [step]
 * @property {string} [unit]
 * @property {string} [example]
 * @property {number | null} [line]
 */

/**
 * @typedef {object} ControlData
 * @property {string} key
 * @property {string} head All of its statement that comes before the `=`.
 * @property {string} label
 * @property {string} help
 * @property {string} tab
 * @property {boolean} isBasic
 * @property {boolean} isWritten
 * @property {Part[]} parts
 */

/** @typedef {{k: number, type: string, isPrimed: boolean}} Step */
/** @typedef {{head: string, steps: Step[]}} Edge */
/** @typedef {{name: string, alternative: number, rows: string[][]}} SquareBlock */
/** @typedef {{colors: Record<string, string>, blocks: SquareBlock[]}} Squares */
/** @typedef {{name: string, corners: Point[]}} Tile */
/** @typedef {{tile: string, corners: Point[]}} Child Its corners run clockwise if it is mirrored. */
/** @typedef {{tile: string, alternative: number, children: Child[], found: Child[]}} Block */
/** @typedef {{inflation: Point, colors: Record<string, string>, tiles: Tile[], blocks: Block[]}} Polygons */
/** @typedef {{sort: string, edges?: {n: number, edges: Edge[]}, squares?: Squares, polygons?: Polygons}} Boards */

/** @typedef {{ends: [Point, Point], curve: string | null, isMirrored: boolean, sense: number}} Side */
/** @typedef {{points: Point[], isSmooth: boolean}} Curve */
/** @typedef {{types: string[], tiles: {fill: string, sides: Side[]}[], curves: Record<string, Curve>}} Shapes */

/**
 * @typedef {object} PaintedPath
 * @property {string} subpaths
 * @property {string | null} fill
 * @property {string | null} stroke
 * @property {number} width
 * @property {boolean} sharp
 * @property {boolean} even_odd
 */

/**
 * @typedef {object} TileArt
 * @property {string} type
 * @property {string} fill
 * @property {Point[]} outline
 * @property {PaintedPath[]} paths
 * @property {Point} middle The middle of the paths.
 * @property {[Point, Point]} bitmapBox The box that a bitmap is made to cover.
 */

/** @typedef {{failed?: boolean, isOffline?: boolean, diagnostics?: Diagnostic[], blob?: Blob}} Answer */

/**
 * @typedef {object} Picture
 * @property {string} png
 * @property {string} background
 * @property {Box} box
 * @property {number} maxArea The largest view that may be asked for.
 * @property {number} density Tiles to a unit of area.
 * @property {boolean} isBounded Whether the patch is all that there is to see.
 * @property {string} summary
 * @property {string} placing It changes when the text says to look elsewhere.
 * @property {string} looksFor It changes when the thumbnails of the looks would.
 * @property {{isList: boolean, colors: string[]}} palette
 * @property {ControlData[]} settingControls
 * @property {Shapes | null} [shape]
 * @property {TileArt[]} [art]
 */

/**
 * @typedef {object} Shown The answer to the job `show`.
 * @property {Picture} [picture]
 * @property {boolean} isProved
 * @property {ControlData[]} [ruleControls]
 * @property {Boards} [boards]
 * @property {string} [blocks] An SVG of the blocks that fail.
 */

/**
 * @typedef {object} Start What the page is told when it opens.
 * @property {string} name
 * @property {string} text
 * @property {boolean} file Whether there is a file to save to.
 * @property {boolean} isGiven Whether the command named a rule.
 * @property {string} place The name under which the browser keeps the work.
 * @property {{name: string, family: string, about: string}[]} gallery
 * @property {Record<string, {example: string, meaning: string, words: string[]}>} keys
 * @property {Record<string, {about: string, formats: string[]}>} products
 */

export {};
