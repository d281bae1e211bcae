import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText, detectEncoding } from '../../text/index.js';
import type { Step } from './step.js';

const file = '.gitignore';
const FOLDERS = ['node_modules', '.nogit'];

/** A rule that takes part of the folder back counts too, because ignoring the whole folder would defeat it. */
function isAbout(folder: string, line: string): boolean {
  const pattern = line.trimEnd().replace(/^!?(?:\*\*)?\/?/, '');
  if (line.startsWith('!') && pattern.startsWith(`${folder}/`)) return true;
  return pattern.replace(/\/?\*{0,2}$/, '') === folder;
}

/** Has git ignore the packages, and the folder that holds logs, caches and secrets for tests. */
export function planIgnoreFile(cwd: string): Step {
  const path = join(cwd, file);
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() === false) return { file, action: 'kept', detail: 'git reads only a plain file of this name' };
  const bytes = stats ? readFileSync(path) : Buffer.alloc(0);
  if (detectEncoding(bytes) !== 'utf-8')
    return { file, action: 'kept', detail: 'git cannot read UTF-16: save it as UTF-8 and run this again' };

  const text = decodeText(bytes);
  const missing = FOLDERS.filter((folder) => !text.split('\n').some((line) => isAbout(folder, line)));
  if (missing.length === 0) return { file, action: 'kept', detail: `already has ${FOLDERS.join(' and ')}` };
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const lines = [...(text === '' || text.endsWith('\n') ? [] : ['']), ...missing, ''];
  return {
    file,
    action: stats ? 'updated' : 'created',
    detail: `ignores ${missing.join(' and ')}`,
    content: Buffer.concat([bytes, Buffer.from(lines.join(lineEnd))]),
  };
}
