import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { tapFile } from '../project.js';

const IDLE = 'Watching for changes.';

/** A test file that passes while the module's `value` is truthy. */
export const importing = (specifier) =>
  tapFile(`import { value } from '${specifier}';\ntap.test('t', async () => expect(value).toBeTruthy());`);

export const passing = tapFile(`tap.test('t', async () => {});`);

/** Starts watch mode. `next` waits for the end of the next run, or for other text, and tells what happened up to there. */
export function watching(project, args = [], options = {}) {
  const command = project.start(['--watch', ...args], options);
  const { child, seen, done } = command;
  onScopeEnd(async () => {
    child.kill();
    await done;
  });
  let position = 0;
  const next = (ending = IDLE) =>
    new Promise<{ text: string; ran: string[] }>((resolve, reject) => {
      const check = () => {
        const end = seen.stdout.indexOf(ending, position);
        if (end < 0) return;
        child.stdout.off('data', check);
        const text = seen.stdout.slice(position, end + ending.length);
        position = end + ending.length;
        const names = [...text.matchAll(/test\/(\S+?)(?:\.test)?\.ts \((?:node|chromium)\)/g)].map(([, name]) => name);
        resolve({ text, ran: [...new Set(names)].sort() });
      };
      child.stdout.on('data', check);
      done.then(() => reject(new Error(`Watch mode ended without printing ${ending}:\n${seen.stdout}${seen.stderr}`)));
      check();
    });
  const press = (key) => child.stdin.write(`${key}\n`);
  const save = (files) => {
    project.write(files);
    return next();
  };
  return { ...command, next, press, save };
}
