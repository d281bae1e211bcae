import { spawn } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { installPeers } from '../peers.mjs';
import { median } from '../report.mjs';
import { TESTS_PER_FILE, writeSuite } from './write-suite.mjs';

const peers = installPeers('runner', { vitest: '4', bun: '1' });
const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const node = process.execPath;
const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
const { NODE_EXTRA_CA_CERTS, NODE_OPTIONS, CI, ...inherited } = process.env;

/** How each runner starts, and how it says that `count` tests passed. */
const RUNNERS = {
  tstest: {
    command: [node, fileURLToPath(new URL('../../cli.js', import.meta.url))],
    passed: (count) => `\n${count} passed, 0 failed`,
  },
  vitest: {
    command: [node, join(peers, 'node_modules/vitest/vitest.mjs')],
    passed: (count) => `${count} passed (${count})`,
  },
  bun: { command: [join(peers, 'node_modules/bun/bin/bun.exe'), 'test'], passed: (count) => ` ${count} pass` },
  node: { command: [node, '--import', tsx, '--test'], passed: (count) => `pass ${count}` },
};

/** One runner with its flags on a suite of its own. `chill` empties its caches. */
export function side(runner, flags, size, nodeFlags = []) {
  const cwd = writeSuite(join(peers, 'suites', `${runner}-${size.files}-${size.modules ?? 10}`), runner, size);
  const [program, ...args] = RUNNERS[runner].command;
  const caches = join(cwd, 'node_modules');
  // tsx and vitest keep caches here. Chromium needs the path to be short.
  const temporary = join(scratch, runner);
  const env = { ...inherited, NO_COLOR: '1', TMPDIR: temporary, BUN_RUNTIME_TRANSPILER_CACHE_PATH: caches };
  return {
    cwd,
    passed: (files = size.files) => RUNNERS[runner].passed(files * TESTS_PER_FILE),
    start: () => spawn(program, [...nodeFlags, ...args, ...flags], { cwd, env }),
    chill() {
      for (const folder of [caches, temporary]) {
        rmSync(folder, { recursive: true, force: true });
        mkdirSync(folder);
      }
    },
    async run() {
      const { output, exitCode } = await finish(this.start());
      if (exitCode !== 0 || !output.includes(this.passed()))
        throw new Error(`${runner} did not pass:\n${output.slice(-2000)}`);
      this.output = output;
    },
  };
}

function finish(child) {
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => {
      output += text;
    });
  return new Promise((resolve) => child.on('close', (exitCode) => resolve({ output, exitCode })));
}

/** Starts Node with nothing to do, `count` times, on all cores. */
export function bareNode(count) {
  const { cwd } = side('node', [], { files: 0 });
  appendFileSync(join(cwd, 'empty.cjs'), '');
  return {
    chill() {},
    async run() {
      let left = count;
      const work = async () => {
        while (left-- > 0) await finish(spawn(node, ['empty.cjs'], { cwd, env: inherited }));
      };
      await Promise.all(Array.from({ length: availableParallelism() }, work));
    },
  };
}

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Times the sides in turn, cold and then warm, for some rounds. Prints and returns the cold medians. */
export async function compare(sides, rounds) {
  const samples = Object.fromEntries(Object.keys(sides).map((name) => [name, { cold: [], warm: [] }]));
  for (let round = 0; round < Number(process.env.ROUNDS ?? rounds); round++) {
    for (const [name, each] of Object.entries(sides)) {
      each.chill();
      for (const cache of ['cold', 'warm']) samples[name][cache].push(await secondsOf(() => each.run()));
    }
  }
  for (const [name, { cold, warm }] of Object.entries(samples)) {
    console.log(`  ${name}: ${median(cold).toFixed(3)} s cold, ${median(warm).toFixed(3)} s warm`);
  }
  return Object.fromEntries(Object.entries(samples).map(([name, { cold }]) => [name, median(cold)]));
}

/** The median time from saving one test file to its result, in a watcher that has run the whole suite. */
export async function saveToResult(watcher, saves) {
  watcher.chill();
  const child = watcher.start();
  const ended = finish(child);
  const printed = (text) =>
    new Promise((resolve, reject) => {
      let output = '';
      const look = (chunk) => {
        output += chunk;
        if (!output.includes(text)) return;
        child.stdout.off('data', look);
        resolve();
      };
      child.stdout.on('data', look);
      ended.then((end) => reject(new Error(`The watcher ended:\n${end.output.slice(-2000)}`)));
    });
  await printed(watcher.passed());
  const samples = [];
  for (let save = 0; save < saves; save++) {
    // A person does not save again at once.
    await setTimeout(1000);
    const result = printed(watcher.passed(1));
    appendFileSync(join(watcher.cwd, 'test/3.test.ts'), `// ${save}\n`);
    samples.push(await secondsOf(() => result));
  }
  child.kill();
  await ended;
  return median(samples);
}
