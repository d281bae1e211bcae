import { pathToFileURL } from 'node:url';
import { HOST_KEY, type PaceReport } from '../../../ts_tapbundle_protocol/index.js';
import type { Failure } from '../events.js';
import { kitAliases } from '../kit.js';
import { GRACE_MS, UNSETTLED_AWAIT_EXIT_CODE } from '../worker/frames.js';
import type { FileInput } from './runtime.js';

/** What the host in Deno or Bun tells the runner. */
export type HostMessage =
  | { type: 'protocol'; lines: string }
  | { type: 'failure'; failure: Failure }
  | { type: 'warning'; message: string }
  | { type: 'pace'; report: PaceReport }
  | { type: 'idle' };

/** Short enough for a piece to be written whole, whatever else writes to the same pipe. */
const PIECE_LENGTH = 400;

/**
 * The module that Deno or Bun starts with: it installs the host, and imports `00init` and the test file. Deno cannot
 * use an inherited descriptor, so messages share stdout with the test's output, and a random token tells them apart.
 * A paced benchmark reads its orders from stdin, a line each.
 */
export function renderHost(token: string, { planned, options, snapshots }: FileInput): string {
  const { absolutePath: file, init } = planned;
  const toUrl = (path: string): string => pathToFileURL(path).href;
  const files = (init ? [init, file] : [file]).map((path) => ({ path, url: toUrl(path) }));
  const job = { token, files, aliases: kitAliases, host: { file, options, snapshots } };
  return String.raw`import { Buffer } from "node:buffer";
import fs from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { inspect, stripVTControlCharacters } from "node:util";

const { token, files, aliases, host } = JSON.parse(${JSON.stringify(JSON.stringify(job))});
const { Bun, Deno } = globalThis;
// Taken now, because a test may replace them.
const { readSync, writeSync } = fs, { parse, stringify } = JSON, startTimer = setTimeout, exit = process.exit.bind(process);

function write(text) {
  const bytes = Buffer.from(text);
  for (let offset = 0; offset < bytes.length; ) {
    try { offset += writeSync(1, bytes, offset, bytes.length - offset); }
    catch (error) { if (error.code !== "EAGAIN" && error.code !== "EINTR") exit(1); }
  }
}
function tell(message) {
  const json = stringify(message).replace(/[^ -~]/g, (unit) => "\\u" + unit.charCodeAt(0).toString(16).padStart(4, "0"));
  for (let start = 0, end = ${PIECE_LENGTH}; start < json.length; start = end, end += ${PIECE_LENGTH})
    write(token + (end < json.length ? "+" : ".") + json.slice(start, end) + "\n");
}
function readLine() {
  const bytes = Buffer.alloc(256);
  for (let length = 0; ; ) {
    try { length += readSync(0, bytes, length, bytes.length - length, null) || exit(1); }
    catch (error) { if (error.code !== "EAGAIN" && error.code !== "EINTR") exit(1); }
    if (bytes[length - 1] === 10) return bytes.toString("utf8", 0, length);
  }
}
function crash(thrown) {
  // Bun gathers syntax errors, and gives each a position in place of a stack.
  const error = Bun && thrown?.errors?.[0]?.position ? thrown.errors[0] : thrown;
  const { name, message, stack, position } = Object(error);
  const location = position?.file && position.line > 0 ? { file: position.file, line: position.line, column: position.column } : undefined;
  const text = (value) => (typeof value === "string" ? stripVTControlCharacters(value) : undefined);
  tell({ type: "failure", failure: { name: text(name), message: text(message) ?? "Thrown: " + inspect(error), stack: text(stack), location } });
  exit(1);
}
function later(action, ms) {
  const timer = startTimer(action, ms);
  if (timer.unref) timer.unref(); else Deno.unrefTimer(timer);
}
function endLingering() {
  tell({ type: "warning", message: "Something was left open after the last test. The process was ended." });
  exit();
}

let started = false, loaded = false;
globalThis[Symbol.for("${HOST_KEY.description}")] = {
  ...host,
  send(lines) {
    started ||= lines.some((line) => line.startsWith("1.."));
    tell({ type: "protocol", lines: lines.join("\n") });
  },
  finish: () => later(endLingering, ${GRACE_MS}),
  pace(report) {
    tell({ type: "pace", report });
    return parse(readLine());
  },
};
// From the plan on, tapbundle answers for errors itself.
for (const event of ["uncaughtException", "unhandledRejection"])
  process.on(event, (thrown) => started || process.listenerCount(event) > 1 || crash(thrown));
process.once("beforeExit", () => {
  tell({ type: "idle" });
  if (!loaded) process.exitCode ||= ${UNSETTLED_AWAIT_EXIT_CODE};
});

Bun?.plugin({ name: "tstest", setup(build) {
  for (const [name, path] of Object.entries(aliases)) {
    try { Bun.resolveSync(name, dirname(host.file)); }
    catch { build.module(name, async () => ({ exports: { ...(await import(path)) }, loader: "object" })); }
  }
} });

(async () => {
  for (const { path, url } of files) await import(Bun ? path : url);
  loaded = true;
})().catch(crash);
`;
}
