import { readFileSync } from 'node:fs';
import { decodeText } from '../../text/index.js';
import { UsageError } from '../usage-error.js';

/** The list travels in an environment variable, and Linux allows one 128 KiB. */
const MAX_LIST_BYTES = 100 * 1024;
const MAX_FILE_BYTES = 1024 * 1024;
const FORM = 'It must map each case id to a reason, as in "keys.dot-segments: the server folds ./ out of keys".';

/** Reads a list of known differences, in JSON or YAML, whatever the file is called. */
export async function readKnown(file: string): Promise<Record<string, string>> {
  const refuse = (why: string): UsageError => new UsageError(`Cannot use the known differences in ${file}: ${why}`);
  let parsed: unknown;
  try {
    const bytes = readFileSync(file);
    if (bytes.length > MAX_FILE_BYTES) throw new Error('it is larger than 1 MiB');
    // JSON is YAML too, and this parser objects to an id that is listed twice.
    const { parse } = await import('yaml');
    parsed = parse(decodeText(bytes), { mapAsMap: true, logLevel: 'error' }) ?? new Map();
  } catch (error) {
    throw refuse(`${(error as Error).message.split('\n')[0].replace(/[:.]$/, '')}.`);
  }
  if (!(parsed instanceof Map)) throw refuse(`it is ${Array.isArray(parsed) ? 'a list' : 'one value'}. ${FORM}`);
  const known = new Map<string, string>();
  for (const [key, reason] of parsed) {
    const id = String(key).trim().toLowerCase();
    if (typeof reason !== 'string' || !reason.trim()) throw refuse(`${id} has no reason in words. ${FORM}`);
    if (known.has(id)) throw refuse(`${id} is listed twice.`);
    known.set(id, reason.trim().replace(/\s*\n\s*/g, ' '));
  }
  const list = Object.fromEntries(known);
  if (Buffer.byteLength(JSON.stringify(list)) > MAX_LIST_BYTES) throw refuse('its ids and reasons exceed 100 KiB.');
  return list;
}
