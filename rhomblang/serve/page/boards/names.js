// Names for new tiles. Each is a colour, which the tile then has under `color_by = name`.

const NAMES = ["steelblue", "wheat", "tomato", "teal", "gold", "plum", "sienna", "navy", "olive", "pink"];

/** @param {string[]} taken */
export function unusedName(taken) {
  const folded = taken.map((name) => name.toLowerCase());
  const numbered = Array.from({ length: taken.length + 1 }, (_, index) => `tile${index + 1}`);
  return [...NAMES, ...numbered].filter((name) => !folded.includes(name))[0];
}
