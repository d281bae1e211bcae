import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
// The built runner: its sources reach a package that would put every file that imports this one under tsx.
import { runTests } from 'tstest-kit';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';

export const kitRoot = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(kitRoot, 'cli.js');

/** Settings of the surrounding run that would change the one under test. */
const CLEAN_ENV = { CI: '', GITHUB_ACTIONS: '', FORCE_COLOR: '0', TSTEST_FILTER_TAGS: '', UPDATE_SNAPSHOTS: '' };

/** A test file whose body starts on line 2. */
export const tapFile = (body) =>
  `import { tap, expect } from 'tstest-kit/tapbundle';\n${body}\nexport default tap.start();\n`;

/** A throwaway ES module project, removed when the test ends. */
export function makeProject(files, folder = 'project') {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'tstest-project-')));
  onScopeEnd(() => rmSync(parent, { recursive: true, force: true }));
  const cwd = join(parent, folder);
  const write = (more) => {
    for (const [path, content] of Object.entries(more)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), content);
    }
  };
  write({ 'package.json': '{ "type": "module" }', ...files });

  /** Starts the command. `until` waits for text on its stdout. */
  const start = (args = [], { env = {}, input = undefined, command = [process.execPath, cli] } = {}) => {
    const child = spawn(command[0], [...command.slice(1), ...args], {
      cwd,
      env: { ...process.env, ...CLEAN_ENV, ...env },
    });
    onScopeEnd(() => child.kill());
    const seen = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        seen[name] += text;
      });
    }
    if (input !== undefined) child.stdin.end(input);
    const done = new Promise((resolve) => {
      child.on('close', (exitCode) =>
        resolve({ ...seen, exitCode, lastLine: seen.stdout.trimEnd().split('\n').at(-1) }),
      );
    });
    const until = (text) =>
      new Promise((resolve, reject) => {
        const check = () => seen.stdout.includes(text) && resolve(seen.stdout);
        child.stdout.on('data', check);
        done.then(() => reject(new Error(`The command ended without printing ${text}:\n${seen.stdout}${seen.stderr}`)));
        check();
      });
    return { child, seen, done, until };
  };

  /** Runs the project through the library. `tests` and `failures` gather those of every file. */
  const run = async (options = {}) => {
    const events = [];
    const reporters = [{ onEvent: (event) => void events.push(event) }];
    const outcome = await runTests({ cwd, reporters, ...options, env: { ...CLEAN_ENV, ...options.env } });
    const textOf = (type, key) => events.flatMap((event) => (event.type === type ? [event[key]] : [])).join('');
    return {
      ...outcome,
      events,
      tests: outcome.files.flatMap((file) => file.tests),
      failures: [...outcome.failures, ...outcome.files.flatMap((file) => file.failures)],
      output: textOf('output', 'text'),
      warnings: textOf('warning', 'message'),
    };
  };

  return { cwd, write, start, run, tstest: (...args) => start(args).done };
}

/** Runs one test file with this body. */
export const runBody = (body, options = {}, name = 'a.test.ts') =>
  makeProject({ [`test/${name}`]: tapFile(body) }).run(options);

export const verdicts = ({ tests }) => tests.map(({ name, status }) => `${name}: ${status}`);
