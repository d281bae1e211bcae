import { ok } from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, printFigure } from '../report.mjs';
import { cleanEnvironment, S3CLI, timeCommand } from './sides.mjs';

/** Each command's words, and what its output must hold. They run in this order, on the local store of an empty home. */
const COMMANDS = {
  '--help': [['--help'], 'Usage'],
  push: [['push', 'note.txt', '--key', 'note.txt', '--json'], 'note.txt'],
  ls: [['ls'], 'note.txt'],
  info: [['info', 'note.txt'], 'note.txt'],
  cat: [['cat', 'note.txt'], 'a short note'],
  pull: [['pull', 'note.txt', '-o', 'copy.txt', '--force', '--json'], 'copy.txt'],
  rm: [['rm', 'note.txt', '--yes', '--json'], 'note.txt'],
};

export async function measureStartUp(rounds) {
  const env = cleanEnvironment();
  writeFileSync(join(env.HOME, 'note.txt'), 'a short note');
  writeFileSync(join(env.HOME, 'empty.cjs'), '');
  const bare = [];
  const times = Object.fromEntries(Object.keys(COMMANDS).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    bare.push((await timeCommand([process.execPath, 'empty.cjs'], env)).seconds);
    for (const [name, [words, expected]] of Object.entries(COMMANDS)) {
      const { seconds, stdout } = await timeCommand([process.execPath, S3CLI, ...words], env);
      ok(stdout.includes(expected), `s3cli ${name} did not print "${expected}"`);
      times[name].push(seconds);
    }
  }
  const ms = (values) => `${(median(values) * 1000).toFixed(0)} ms`;
  console.log(`  Node on an empty file: ${ms(bare)}`);
  for (const [name, values] of Object.entries(times)) {
    printFigure(`${name} (${ms(values)}), times bare Node`, median(values) / median(bare), { atMost: 2 });
  }
}
