// Talking to the server.

/**
 * @typedef {number | string} Exact
 * @typedef {{objective: Exact | null, bound: Exact | null, elapsed_ms: number}} Progress
 * @typedef {{code: string, detail: string}} Warning
 * @typedef {Record<string, unknown> & {segments?: [Exact, Exact][]}} Row
 * @typedef {{
 *   schedule: Row[], moved?: unknown[], late?: unknown[], slots?: {id: unknown}[], clashes?: {ids: unknown[]}[]
 * }} Solution
 * @typedef {{
 *   format: string, vertices: number, edges: number, resources: number,
 *   columns?: Record<string, string | null>, sheet?: string, time_unit?: string, origin?: string
 * }} Input
 * @typedef {Progress & {
 *   problem: string, status: string, stopped_by?: string, algorithm: string, reason?: string, input: Input,
 *   warnings: Warning[], bottleneck?: {ids: unknown[], bound: Exact | null, detail: string}, solution: Solution | null
 * }} Answer
 * @typedef {{name: string, problem: string, applies_to: string, guarantee: string}} Algorithm
 * @typedef {{name: string, description: string, schema: {type: string, enum?: string[]}}} Parameter
 * @typedef {object} Problem
 * @property {string} name
 * @property {string} summary
 * @property {Record<string, any>} example
 * @property {Parameter[]} parameters
 * @property {string[]} fields Those at the top of its request.
 * @property {string[]} meanings What a column of its table can be.
 * @property {boolean} explains Whether it can name its bottleneck.
 * @typedef {{status: number, code: string, title: string, detail: string, pointer?: string, line?: number}} ProblemDetails
 */

import { find } from "./dom.js";
import { parseExactly } from "./json.js";

/** These take the option `explain` like all others, but answer it with a warning. */
const WITHOUT_BOTTLENECK = ["sum-multicoloring", "robust-coloring", "colorable-subgraph", "feedback-vertex-set"];

export const key = find("key", HTMLInputElement);

/** An error that the server answered with. */
export class Refusal extends Error {
  /** @param {ProblemDetails} details */
  constructor(details) {
    super(details.detail);
    this.details = details;
  }
}

/**
 * Paths are relative, so the page also works under a proxy's prefix.
 * @param {string} path
 * @param {RequestInit} [init]
 */
export async function call(path, init = {}) {
  const headers = new Headers(init.headers);
  // Shows that this is the server's own page, even through a proxy that hides the address which the browser used.
  headers.set("X-Requested-With", "playground");
  if (key.value) headers.set("Authorization", `Bearer ${key.value.trim()}`);
  const response = await fetch(path, { ...init, headers });
  if (response.ok) return response;
  if (response.headers.get("Content-Type") === "application/problem+json") throw new Refusal(await response.json());
  throw new Error(`HTTP ${response.status} ${response.statusText}`);
}

/**
 * Where to send a request. Empty parameters are left out.
 * @param {string} problem
 * @param {Record<string, string>} parameters
 */
export const route = (problem, parameters) =>
  `v1/${problem}?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;

/** @param {Response} response */
export const read = async (response) => parseExactly(await response.text());

/** @param {string} field */
const isOwnName = (field) => field !== "duration" && field !== "size";

/** The problems by name, from the OpenAPI document. */
export async function problems() {
  const { paths, components } = await (await call("openapi.json")).json();
  const resolve = (/** @type {{$ref: string}} */ { $ref }) => components.schemas[$ref.split("/").at(-1) ?? ""];
  /** @type {Map<string, Problem>} */
  const all = new Map();
  for (const [path, { post }] of Object.entries(paths)) {
    if (!post?.tags.includes("solve")) continue;
    const { example, schema } = post.requestBody.content["application/json"];
    const { properties } = resolve(schema);
    const name = path.replace("/v1/", "");
    all.set(name, {
      name,
      summary: post.summary,
      example,
      parameters: post.parameters,
      fields: Object.keys(properties),
      meanings: meanings(Object.keys(resolve(properties.vertices.items).properties).filter(isOwnName)),
      explains: !WITHOUT_BOTTLENECK.includes(name),
    });
  }
  return all;
}

/**
 * A table has a column for each field of a vertex and a few more. If vertices have only ids, its rows are edges.
 * @param {string[]} fields
 */
function meanings(fields) {
  if (!fields.includes("resources")) return ["source", "target", "weight", "id"];
  const span = fields.includes("span") ? ["lower", "upper", "span"] : [];
  const usual = ["id", "weight", "resources"].filter((field) => fields.includes(field));
  return [...new Set([...usual, "conflicts", ...span, ...fields, "source", "target"])];
}

/**
 * Server-sent events, read through `fetch` because `EventSource` cannot send an API key.
 * @param {Response} response
 * @returns {AsyncGenerator<Record<string, string>>}
 */
export async function* events(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const blocks = (unread + chunk.value).split("\n\n");
    unread = blocks.pop() ?? "";
    for (const block of blocks) {
      yield Object.fromEntries([...block.matchAll(/^(\w+): ?(.*)$/gm)].map(([, name, value]) => [name, value]));
    }
  }
}
