import { HOST_KEY, type PaceReport, type TestHost } from '../../../ts_tapbundle_protocol/index.js';
import { GRACE_MS } from '../worker/frames.js';

/** What the page tells the runner, in console messages that start with the file's token. */
export type PageMessage =
  | { type: 'protocol'; lines: string }
  | { type: 'failure'; name?: string; message: string; stack?: string }
  | { type: 'pace'; report: PaceReport }
  | { type: 'loaded' }
  | { type: 'finished' };

/** The function on `window` that runs the file. */
export const START_FUNCTION = '__tstestStart';
/** The function on `window` that gives a paused benchmark its next order. */
export const RESUME_FUNCTION = '__tstestResume';

/**
 * A page that installs the host and fetches the bundle, but runs it only when told to. Its messages share the console
 * with the test's output, which keeps their order, and a random token tells them apart.
 */
export function renderPage(token: string, host: Pick<TestHost, 'file' | 'options' | 'snapshots'>): string {
  const literal = (value: unknown): string => JSON.stringify(JSON.stringify(value)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<meta charset="utf-8">
<title>tstest</title>
<link rel="icon" href="data:,">
<link rel="modulepreload" href="bundle.js">
<script>{
  const debug = console.debug.bind(console), stringify = JSON.stringify, later = setTimeout.bind(window);
  const tell = (message) => debug("${token}" + stringify(message));
  const fail = (error) => tell({ type: "failure", name: error?.name, message: String(error?.message ?? error), stack: error?.stack });
  // A finished file goes on for the timeouts that are soon due, so that one which throws still fails it.
  const now = performance.now.bind(performance), due = new Map();
  window.setTimeout = (run, delay, ...args) => {
    if (typeof run !== "function") return later(run, delay);
    const id = later(() => { due.delete(id); run.apply(window, args); }, delay);
    due.set(id, now() + (Number(delay) || 0));
    return id;
  };
  for (const name of ["clearTimeout", "clearInterval"]) {
    const clear = window[name].bind(window);
    window[name] = (id) => { due.delete(id); clear(id); };
  }
  const finishBy = (deadline) => later(() => {
    if ([...due.values()].some((time) => time < deadline)) finishBy(deadline);
    else later(() => tell({ type: "finished" }), 0);
  }, 0);
  let started = false;
  // From the plan on, tapbundle answers for errors itself.
  addEventListener("error", (event) => started || fail(event.error ?? event.message));
  addEventListener("unhandledrejection", (event) => started || fail(event.reason));
  globalThis[Symbol.for("${HOST_KEY.description}")] = {
    ...JSON.parse(${literal(host)}),
    send(lines) {
      started ||= lines.some((line) => line.startsWith("1.."));
      tell({ type: "protocol", lines: lines.join("\\n") });
    },
    finish: () => finishBy(now() + ${GRACE_MS}),
    pace: (report) => new Promise((resume) => { window.${RESUME_FUNCTION} = resume; tell({ type: "pace", report }); }),
  };
  window.${START_FUNCTION} = () => later(() => import("./bundle.js").then(() => tell({ type: "loaded" }), fail), 0);
  document.currentScript.remove();
}</script>
<body></body>`;
}
