import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { decodeText, detectEncoding } from '../../text/index.js';
import type { Step } from './step.js';

/** Our dependencies that have an install script. None needs it, since their binaries come as packages. */
export const SCRIPTED_DEPENDENCIES = ['esbuild', 'lmdb', 'msgpackr-extract'];

/** From this version on, pnpm fails an install until each such script is allowed or denied. */
const FIRST_STRICT_PNPM = 11;

/** The folder that pnpm installed into: this one, or the workspace that its tstest-kit is linked from. */
function installRoot(cwd: string): string {
  const link = join(cwd, 'node_modules/tstest-kit');
  const [root, inStore] = (existsSync(link) ? realpathSync(link) : '').split(`${sep}node_modules${sep}.pnpm${sep}`);
  return inStore === undefined ? realpathSync(cwd) : root;
}

function isStrictPnpm(root: string): boolean {
  const record = join(root, 'node_modules/.modules.yaml');
  const major = existsSync(record) && /packageManager"?: *["']?pnpm@(\d+)/.exec(readFileSync(record, 'utf8'))?.[1];
  return Number(major) >= FIRST_STRICT_PNPM;
}

/** Denies the install scripts that the user has not decided on, so that `pnpm install` passes in CI. */
export async function planPnpmBuilds(cwd: string): Promise<Step | undefined> {
  const root = installRoot(cwd);
  if (!isStrictPnpm(root)) return undefined;
  const path = join(root, 'pnpm-workspace.yaml');
  const file = relative(realpathSync(cwd), path).replaceAll(sep, '/');
  const keep = (detail: string): Step => ({ file, action: 'kept', detail });
  const exists = existsSync(path);
  const bytes = exists ? readFileSync(path) : Buffer.alloc(0);
  if (detectEncoding(bytes) !== 'utf-8') return keep('is in UTF-16: save it as UTF-8 and run this again');

  const { isMap, isScalar, parseDocument } = await import('yaml');
  const document = parseDocument(decodeText(bytes));
  const [error] = document.errors;
  if (error) return keep(`is not valid YAML: ${error.message.split('\n')[0].replace(/:$/, '')}`);
  if (document.contents !== null && !isMap(document.contents)) return keep('is not a map of settings');
  if (document.get('dangerouslyAllowAllBuilds') === true) return keep('already allows every install script');
  const builds: unknown = document.get('allowBuilds');
  if (builds !== undefined && !isMap(builds)) return keep('its allowBuilds is not a map of packages');

  // A key can name versions too. Where pnpm waits for a decision, it leaves a sentence as the value.
  const decided = (builds?.items ?? [])
    .filter(({ value }) => isScalar(value) && typeof value.value === 'boolean')
    .map(({ key }) => String(key).split('@')[0]);
  const open = SCRIPTED_DEPENDENCIES.filter((name) => !decided.includes(name));
  if (open.length === 0) return keep('already decides on the install scripts');

  if (builds === undefined) document.set('allowBuilds', document.createNode({}));
  for (const name of open) document.setIn(['allowBuilds', name], document.createNode(false));
  const before = bytes.toString();
  const indent = /^ +(?=[^\s#])/m.exec(before)?.[0].length ?? 2;
  const lines = document.toString({ lineWidth: 0, indent, indentSeq: !/^- /m.test(before) }).split('\n');
  return {
    file,
    action: exists ? 'updated' : 'created',
    detail: `skips the needless install scripts of ${open.join(', ')}`,
    content: (before.startsWith('\ufeff') ? '\ufeff' : '') + lines.join(before.includes('\r\n') ? '\r\n' : '\n'),
  };
}
