// The answer: in words, as a chart, as a table and as files.

import { find, make, part, say } from "./dom.js";
import * as progress from "./progress.js";

const ROWS_AT_ONCE = 200;
/** @type {Record<string, string>} */
const ENDINGS = {
  time_limit: "The time limit passed.",
  iteration_limit: "The iterations ran out.",
  target: "The target was reached.",
  stalled: "The search stalled.",
  cancelled: "Stopped.",
  finished: "The algorithm ran to its end.",
};

const chart = find("chart", HTMLImageElement);

export function clear() {
  part("schedule").hidden = part("warnings").hidden = true;
  URL.revokeObjectURL(chart.src);
  progress.reset();
}

/**
 * @param {import("./api.js").Answer} answer
 * @param {Partial<Record<string, () => Promise<Blob>>>} forms How to get it in each form that there is.
 * @param {(error: unknown) => void} report
 */
export async function show(answer, forms, report) {
  progress.add(answer);
  part("warnings").replaceChildren(...answer.warnings.map(({ detail }) => make("li", detail)));
  part("warnings").hidden = answer.warnings.length === 0;
  say("status", verdict(answer));
  if (!answer.solution) return;
  showTable(answer.solution.schedule);
  for (const output of ["csv", "svg", "json"]) {
    const onclick = () => forms[output]?.().then((file) => download(file, `${answer.problem}.${output}`), report);
    Object.assign(part(`download-${output}`), { onclick, hidden: !forms[output] });
  }
  part("chart-frame").hidden = true;
  part("schedule").hidden = false;
  if (!forms.svg) return;
  chart.src = URL.createObjectURL(await forms.svg());
  part("chart-frame").hidden = false;
}

/** @param {import("./api.js").Answer} answer */
function verdict({ status, stopped_by, algorithm, reason }) {
  const ending = ENDINGS[stopped_by ?? ""] ?? "";
  if (status === "optimal") return `Proved optimal. Found by ${algorithm}.`;
  if (status === "infeasible") return `Proved infeasible: ${reason}`;
  return status === "feasible"
    ? `${ending} This is the best so far, found by ${algorithm}.`
    : `${ending} Nothing was found.`;
}

/** @param {Record<string, unknown>[]} schedule */
function showTable(schedule) {
  const [columns, rows] = [Object.keys(schedule[0] ?? {}), part("rows")];
  const cell = (/** @type {unknown} */ value) =>
    make("td", value instanceof Object ? JSON.stringify(value) : String(value ?? "–"));
  const showMore = () => {
    const next = schedule.slice(rows.childElementCount, rows.childElementCount + ROWS_AT_ONCE);
    rows.append(...next.map((row) => make("tr", ...columns.map((name) => cell(row[name])))));
    const left = schedule.length - rows.childElementCount;
    say("more", left ? `Show more of the ${left.toLocaleString()} further rows` : "");
  };
  part("columns").replaceChildren(make("tr", ...columns.map((name) => make("th", name))));
  rows.replaceChildren();
  part("more").onclick = showMore;
  showMore();
}

/**
 * @param {Blob} file
 * @param {string} name
 */
function download(file, name) {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
