import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { expect } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject } from '../project.js';

export interface Shape {
  name: string;
  files: Record<string, string>;
  /** Symbolic links, and what each points at. */
  links?: Record<string, string>;
  /** The files to run, and the loader that each must get. `mixed` is compiled code that loads tsx's hooks on the way. */
  entries: Record<string, 'compiled' | 'mixed' | 'tsx'>;
}

/** A package that gives every module `see(label, value)` and `attempt(label, action)`, and makes the file pass. */
const OBSERVER = `
const { writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const { inspect } = require('node:util');
const seen = [];
globalThis.see = (label, value) => void seen.push(label + ': ' + inspect(value, { depth: 5, breakLength: Infinity, getters: true }));
globalThis.attempt = async (label, action) => {
  try { see(label, await action()); } catch (error) { see(label, 'threw ' + (error.code ?? error.message.split('\\n')[0])); }
};
globalThis.placeOf = (error) => /[^\\\\/]+:\\d+:\\d+/.exec(error.stack.split('\\n')[1])[0];
console.log('1..1\\nok 1 observed');
process.on('exit', () => {
  const started = process.report.getReport().header.commandLine.includes('--import');
  const loaded = Object.keys(require.cache).some((path) => /node_modules.tsx.dist/.test(path));
  const loader = started ? 'tsx' : loaded ? 'mixed' : 'compiled';
  writeFileSync(join(process.env.SEEN, basename(process.argv[1])), JSON.stringify({ seen, loader }));
});`;

/** The files of an installed package. */
export const installed = (name, manifest, files) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
  ...Object.fromEntries(Object.entries<string>(files).map(([path, text]) => [`node_modules/${name}/${path}`, text])),
});

/** Runs each entry with plain tsx and with the runner, and expects the same observations. */
export async function compareWithTsx({ files, links = {}, entries }: Shape) {
  const project = makeProject({ ...installed('see', {}, { 'index.js': OBSERVER }), ...files }, 'a project');
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(join(project.cwd, link)), { recursive: true });
    symlinkSync(resolve(project.cwd, target), join(project.cwd, link), /\.m?ts$/.test(target) ? 'file' : 'junction');
  }
  const [theirs, ours] = ['by-tsx', 'by-runner'].map((name) => join(project.cwd, '..', name));
  for (const folder of [theirs, ours]) mkdirSync(folder);
  const read = (folder, entry) => {
    const path = join(folder, basename(entry));
    return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  };

  const outcome = await project.run({ env: { SEEN: ours } });
  expect(outcome.failures).toEqual([]);
  for (const [entry, loader] of Object.entries(entries)) {
    const command = [process.execPath, join(kitRoot, 'node_modules/tsx/dist/cli.mjs')];
    const { exitCode, stderr } = await project.start([entry], { command, env: { SEEN: theirs } }).done;
    expect({ entry, stderr: exitCode === 0 ? '' : stderr }).toEqual({ entry, stderr: '' });
    const { seen } = read(theirs, entry);
    expect(seen.length).toBeGreaterThan(0);
    // What a shape expects to throw says so in its label, so that two like failures do not pass for agreement.
    expect(seen.filter((line) => line.includes("'threw ") && !line.startsWith('fails'))).toEqual([]);
    expect({ entry, ...read(ours, entry) }).toEqual({ entry, seen, loader });
  }
}
