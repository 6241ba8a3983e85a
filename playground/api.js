// Talking to the server.

/**
 * @typedef {number | string} Exact
 * @typedef {{objective: Exact | null, bound: Exact | null, elapsed_ms: number}} Progress
 * @typedef {Progress & {
 *   problem: string, status: string, stopped_by?: string, algorithm: string, reason?: string,
 *   warnings: {detail: string}[], solution: {schedule: Record<string, unknown>[]} | null
 * }} Answer
 * @typedef {{name: string, problem: string, applies_to: string, guarantee: string}} Algorithm
 * @typedef {{summary: string, example: Record<string, any>, formats: string[], vertexFields: string[]}} Problem
 * @typedef {{code: string, title: string, detail: string, pointer?: string, line?: number}} ProblemDetails
 */

import { find } from "./dom.js";
import { parseExactly } from "./json.js";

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

/** @param {Response} response */
export const read = async (response) => parseExactly(await response.text());

/** The problems by name, from the OpenAPI document. */
export async function problems() {
  const { paths, components } = await (await call("openapi.json")).json();
  const resolve = (/** @type {{$ref: string}} */ { $ref }) => components.schemas[$ref.split("/").at(-1) ?? ""];
  /** @type {Map<string, Problem>} */
  const all = new Map();
  for (const [path, { post }] of Object.entries(paths)) {
    if (!post?.tags.includes("solve")) continue;
    const { example, schema } = post.requestBody.content["application/json"];
    const formats = post.parameters.find((/** @type {{name: string}} */ { name }) => name === "format").schema.enum;
    const vertexFields = Object.keys(resolve(resolve(schema).properties.vertices.items).properties);
    all.set(path.replace("/v1/", ""), { summary: post.summary, example, formats, vertexFields });
  }
  return all;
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
