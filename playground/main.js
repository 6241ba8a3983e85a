// Wires the form. Problems, examples and algorithms all come from the server, so a new problem needs no change here.

import { call, key, problems, Refusal } from "./api.js";
import { find, part, say } from "./dom.js";
import * as editor from "./editor.js";
import * as results from "./results.js";
import { follow, start } from "./solve.js";

const FIRST_PROBLEM = "max-coloring";

const form = find("form", HTMLFormElement);
const [problem, algorithm, format] = ["problem", "algorithm", "format"].map((id) => find(id, HTMLSelectElement));
const [seconds, file] = ["seconds", "file"].map((id) => find(id, HTMLInputElement));
const [solve, stop] = ["solve", "stop"].map((id) => find(id, HTMLButtonElement));

const catalogue = await problems();
/** @type {import("./api.js").Algorithm[]} */
let algorithms = [];

const chosen = () => /** @type {import("./api.js").Problem} */ (catalogue.get(problem.value));

/** Options that are left blank are left to the request. */
function path() {
  const time_limit_ms = seconds.value && String(Math.round(seconds.valueAsNumber * 1000));
  const options = Object.entries({ time_limit_ms, algorithm: algorithm.value, format: format.value });
  return `v1/${problem.value}?${new URLSearchParams(options.filter(([, value]) => value))}`;
}

/** @param {unknown} error */
function report(error) {
  const details = error instanceof Refusal ? error.details : null;
  const place = details?.pointer ?? (details?.line ? `line ${details.line}` : "");
  part("error").hidden = false;
  say("error-title", details?.title ?? "The request failed");
  say("error-detail", details?.detail ?? String(error));
  say("error-place", place && `Show ${place}`);
  part("error-place").onclick = () => editor.pointAt(details ?? {});
  editor.pointAt(details ?? {});
  if (details?.code === "unauthorized") askForKey();
}

function clearError() {
  part("error").hidden = true;
  editor.pointAt({});
}

function askForKey() {
  part("key-row").hidden = false;
  key.focus();
}

/**
 * Runs one solve at a time. The focus is never left on a disabled button.
 * @param {() => Promise<void>} solving
 */
async function attend(solving) {
  if (solve.ariaDisabled === "true") return;
  solve.ariaDisabled = "true";
  clearError();
  results.clear();
  await solving().catch((error) => {
    if (part("schedule").hidden) say("status", "There is no answer.");
    report(error);
  });
  if (document.activeElement === stop) solve.focus();
  [solve.ariaDisabled, stop.disabled] = ["false", true];
}

async function loadAlgorithms() {
  try {
    ({ algorithms } = await (await call("v1/algorithms")).json());
    clearError();
    listAlgorithms();
  } catch (error) {
    if (key.value || !(error instanceof Refusal)) report(error);
    else askForKey();
  }
}

function listAlgorithms() {
  const named = algorithms.filter((known) => known.problem === problem.value && known.name !== "auto");
  algorithm.replaceChildren(new Option("auto", ""), ...named.map(({ name }) => new Option(name)));
  describeAlgorithm();
}

function describeAlgorithm() {
  const known = algorithms.find((known) => known.problem === problem.value && known.name === algorithm.value);
  say("algorithm-hint", known ? `Applies to: ${known.applies_to}. Guarantee: ${known.guarantee}.` : "");
}

function showProblem() {
  say("problem-hint", `${chosen().summary}.`);
  format.replaceChildren(new Option("recognise", ""), ...chosen().formats.map((name) => new Option(name)));
  listAlgorithms();
  if (editor.isUntouched()) editor.show(chosen().example);
}

async function copyAsCurl() {
  const command = find("command", HTMLTextAreaElement);
  command.value = editor.asCurl(path());
  part("command-row").hidden = false;
  try {
    await navigator.clipboard.writeText(command.value);
    say("command-label", "Copied to the clipboard");
  } catch {
    // A page that came over plain HTTP from another machine has no clipboard.
    say("command-label", "Press Ctrl+C to copy");
    command.select();
  }
}

problem.onchange = showProblem;
algorithm.onchange = describeAlgorithm;
part("example").onclick = () => editor.show(chosen().example);
part("random").onclick = () => editor.show(editor.randomRequest(chosen()));
part("open").onclick = () => file.click();
part("curl").onclick = copyAsCurl;
file.onchange = async () => {
  if (file.files?.length) await editor.open(file.files[0]).catch(report);
  file.value = "";
};
key.onchange = () => {
  sessionStorage.setItem("key", key.value);
  loadAlgorithms();
};
form.onsubmit = (event) => {
  event.preventDefault();
  attend(() => start(path(), editor.body(), report));
};
form.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
};
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") editor.open(event.dataTransfer.files[0]).catch(report);
  });
}

problem.append(...[...catalogue.keys()].map((name) => new Option(name, name, false, name === FIRST_PROBLEM)));
showProblem();
key.value = sessionStorage.getItem("key") ?? "";
part("key-row").hidden = !key.value;
await loadAlgorithms();
if (location.hash) attend(() => follow(location.hash.slice(1), report));
