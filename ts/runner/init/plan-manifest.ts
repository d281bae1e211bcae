import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { detectEncoding } from '../../text/index.js';
import { readManifest } from '../compile/project.js';
import { UsageError } from '../usage-error.js';
import { setJsonMember } from './set-json-member.js';
import type { Step } from './step.js';

const file = 'package.json';
const SCRIPT = 'tstest';
const PLACEHOLDER = /^\s*(?:echo\s+["']?Error: no test specified["']?\s*&&\s*exit 1\s*)?$/;
/** What a folder can hold before anyone has written code in it. */
const NO_CODE =
  /^(?:node_modules|package(?:-lock)?\.json|tsconfig\.json|pnpm-.*\.yaml|yarn\.lock|bun\.lockb?|licen[cs]e|\.(?:git\w*|npmrc|DS_Store)|.*\.(?:md|tgz))$/i;

export interface ManifestPlan {
  step: Step;
  /** Whether `.ts` files will be ES modules. */
  isModule: boolean;
  /** Whether the `test` script will run everything under test/ with tstest. */
  runsTestFolder: boolean;
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function read(path: string): { text: string; manifest: Record<string, unknown> } {
  const bytes = readFileSync(path);
  if (detectEncoding(bytes) !== 'utf-8')
    throw new UsageError(`${path} is in UTF-16, which npm cannot read. Save it as UTF-8.`);
  let manifest: Record<string, unknown>;
  try {
    manifest = readManifest(path);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  // Latin-1 gives back every byte, also those that are not valid UTF-8.
  const text = bytes.toString('latin1');
  if (!/^(?:\xef\xbb\xbf)?\s*\{/.test(text)) throw new UsageError(`${path} must hold an object.`);
  return { text, manifest };
}

/** Adds the `test` script. A folder without code also becomes an ES module package, since that can break nothing. */
export async function planManifest(cwd: string): Promise<ManifestPlan> {
  const path = join(cwd, file);
  const exists = existsSync(path);
  const { text, manifest } = exists ? read(path) : { text: '{\n  "private": true\n}\n', manifest: {} };
  const { scripts = {}, type, tstest: settings } = manifest as Record<string, unknown>;
  if (!isObject(scripts)) throw new UsageError(`"scripts" in ${path} must be an object.`);

  const edits: [path: string[], value: string][] = [];
  const becomesModule = type === undefined && readdirSync(cwd).every((name) => NO_CODE.test(name));
  if (becomesModule) edits.push([['type'], 'module']);
  const { test = '' } = scripts;
  const getsScript = typeof test === 'string' && PLACEHOLDER.test(test);
  if (getsScript) edits.push([['scripts', 'test'], SCRIPT]);

  const start = text.indexOf('{');
  let json = text.slice(start);
  for (const [member, value] of edits) json = await setJsonMember(json, member, value);
  const details = edits.map(([member, value]) => `${member.join('.')} is "${value}"`);
  if (!getsScript) details.push(`scripts.test is already ${JSON.stringify(test)}`);
  const detail = details.join(', ');
  const content = Buffer.from(text.slice(0, start) + json, 'latin1');
  return {
    step:
      edits.length > 0
        ? { file, action: exists ? 'updated' : 'created', detail, content }
        : { file, action: 'kept', detail },
    isModule: becomesModule || type === 'module',
    runsTestFolder: (getsScript || test === SCRIPT) && !(isObject(settings) && 'paths' in settings),
  };
}
