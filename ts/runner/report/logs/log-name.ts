import { createHash } from 'node:crypto';
import type { TestFile } from '../../events.js';

const MAX_STEM = 150;
/** Paths that can be read back from their log's name: `__` stands only for a slash, and the ending was `.ts`. */
const PLAIN_PATH = /^[a-z\d]+(?:[-._/][a-z\d]+|\+[a-z]+)*\.ts$/i;

/** Names a file's log. The name depends on that file alone, so it is the same in every run, and no other file has it. */
export function logName({ path, runtime }: TestFile): string {
  const stem = path
    .replace(/\.ts$/, '')
    .replaceAll('/', '__')
    .replace(/[^\w.+-]|^\.+/g, '_');
  if (stem.length <= MAX_STEM && path.endsWith('.ts') && PLAIN_PATH.test(path))
    return runtime === 'node' ? `${stem}.log` : `${stem}~${runtime}.log`;
  const hash = createHash('sha256').update(`${runtime}\n${path}`).digest('hex').slice(0, 12);
  return `${stem.slice(-MAX_STEM)}~${runtime}~${hash}.log`;
}
