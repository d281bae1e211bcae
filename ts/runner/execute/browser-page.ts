import { HOST_KEY, type TestHost } from '../../../ts_tapbundle_protocol/index.js';

/** What the page tells the runner, in console messages that start with the file's token. */
export type PageMessage =
  | { type: 'protocol'; lines: string }
  | { type: 'failure'; name?: string; message: string; stack?: string }
  | { type: 'loaded' }
  | { type: 'finished' };

/** The function on `window` that runs the file. */
export const START_FUNCTION = '__tstestStart';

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
    finish: () => later(() => tell({ type: "finished" }), 0),
  };
  window.${START_FUNCTION} = () => later(() => import("./bundle.js").then(() => tell({ type: "loaded" }), fail), 0);
  document.currentScript.remove();
}</script>
<body></body>`;
}
