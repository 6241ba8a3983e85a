// JSON as text: reading it without rounding, laying it out, and finding a place in it.

/**
 * A number that a float would blur stays the text that it was.
 * @param {string} text
 */
export function parseExactly(text) {
  /** @type {(key: string, value: unknown, context?: {source?: string}) => unknown} */
  const revive = (_, value, context) =>
    typeof value === "number" && context?.source && context.source !== String(value) ? context.source : value;
  return JSON.parse(text, revive);
}

/**
 * A request with its scalars first, and one line for each vertex or edge.
 * @param {Record<string, unknown>} request
 */
export function layOut(request) {
  const rank = (/** @type {string} */ name) => (Array.isArray(request[name]) ? (name === "vertices" ? 1 : 2) : 0);
  const members = Object.entries(request)
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([name, value]) => {
      const laidOut = Array.isArray(value) ? `[\n    ${value.map(inline).join(",\n    ")}\n  ]` : inline(value);
      return `  "${name}": ${laidOut}`;
    });
  return `{\n${members.join(",\n")}\n}\n`;
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function inline(value) {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!(value instanceof Object)) return JSON.stringify(value);
  const members = Object.entries(value).sort(([a], [b]) => Number(b === "id") - Number(a === "id"));
  return `{${members.map(([name, member]) => `"${name}": ${inline(member)}`).join(", ")}}`;
}

/**
 * The start and the end of what a JSON pointer names, or else of the nearest value around it.
 * @param {string} text
 * @param {string} pointer
 * @returns {[number, number]}
 */
export function locate(text, pointer) {
  const steps = pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  /** @type {{key: string | number | null, start: number}[]} The open containers. A null key is yet to be read. */
  const open = [];
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[{}[\],]|[^\s{}[\],:"]+/g)) {
    const inner = open.at(-1);
    if (token === "{" || token === "[") {
      open.push({ key: token === "[" ? 0 : null, start: index });
    } else if (token === "," && inner) {
      inner.key = typeof inner.key === "number" ? inner.key + 1 : null;
    } else if (inner?.key === null && token.startsWith('"')) {
      inner.key = token.slice(1, -1);
    } else {
      // Values end from the inside out, so the first to end on the pointer's path is the nearest.
      const start = token === "}" || token === "]" ? (open.pop()?.start ?? 0) : index;
      if (open.every(({ key }, depth) => String(key) === steps[depth])) return [start, index + token.length];
    }
  }
  return [0, 0];
}
