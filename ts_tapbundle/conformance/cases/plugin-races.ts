import { KIB, noise, numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { Difference } from '../checks.js';
import { type Content, pluginCase } from './plugin-files.js';

const PATHS = numberedKeys(24, 'new/k');

function each(paths: string[], content: (path: string) => Content): Record<string, Content> {
  return Object.fromEntries(paths.map((path) => [path, content(path)]));
}

function oneOf(what: string, actual: Uint8Array | null, versions: Uint8Array[]): Uint8Array {
  const version = versions.find((bytes) => actual !== null && Buffer.compare(bytes, actual) === 0);
  if (version) return version;
  throw new Difference(what, 'one of the versions, whole', actual ? `${actual.length} bytes that match none` : 'null');
}

export const pluginRaces: Case[] = [
  pluginCase('race-writes', 'Of writes to different paths at once, none is lost or mixed up.', async (files) => {
    await Promise.all(PATHS.map((path) => files.write(path, path)));
    await files.are(
      each(PATHS, (path) => path),
      'after writes at once',
    );
  }),
  pluginCase('race-reads', 'Reads at once each get their own file, in a buffer of their own.', async (files) => {
    await files.seed(PATHS);
    const calls = PATHS.flatMap((path) => [
      files.ask('read', path, path, 'among reads at once'),
      files.ask('readBuffer', path, path, 'among reads at once'),
    ]);
    await Promise.all(calls);
    const [first, second] = await Promise.all([files.readBuffer(PATHS[0]), files.readBuffer(PATHS[0])]);
    first?.fill(0);
    oneOf('one of two answers of readBuffer once the other was changed', second, [Buffer.from(PATHS[0])]);
  }),
  pluginCase('race-changes', 'Moves, deletes and writes of different paths at once all take effect.', async (files) => {
    await files.seed(PATHS);
    const [moved, deleted, rewritten] = [PATHS.slice(0, 8), PATHS.slice(8, 16), PATHS.slice(16)];
    await Promise.all(
      moved.flatMap((path, index) => [
        files.move(path, `to/${path}`),
        files.delete(deleted[index]),
        files.write(rewritten[index], 'again'),
      ]),
    );
    const targets = each(
      moved.map((path) => `to/${path}`),
      (path) => path.slice('to/'.length),
    );
    await files.are(
      { ...each(PATHS, () => null), ...each(rewritten, () => 'again'), ...targets },
      'after changes at once',
    );
  }),
  pluginCase('race-one-path', 'Of writes to one path at once, one stays, whole and listed once.', async (files) => {
    const versions = [200, 3, 130, 70, 1].map((size, seed) => noise(size * KIB, seed));
    await Promise.all(versions.map((bytes) => files.write('a', bytes.slice())));
    const winner = oneOf("readBuffer('a') after writes at once", await files.readBuffer('a'), versions);
    await files.are({ a: winner }, 'after writes at once');
  }),
  pluginCase('race-stale', 'A read that overlaps a write leaves nothing stale behind.', async (files) => {
    for (const text of ['one', 'two', 'three']) {
      await files.write('a', 'old');
      const reads = Promise.all([files.read('a'), files.readBuffer('a'), files.exists(text), files.list()]);
      await Promise.all([reads, files.write('a', text), files.write(text, text)]);
      await files.are({ a: text, [text]: text }, 'after a write that overlapped reads');
      await files.delete(text);
    }
  }),
];
