import { StorageError } from '../../storage/index.js';
import { isName } from './bucket-path.js';

export interface IBucketProviderOptions {
  /** The folder of the bucket that stands for `/`. No path reaches a key outside it. */
  prefix?: string;
  /** Fail with ENOENT, as a disk does, when a file's directory or a watched path is missing. */
  strict?: boolean;
  /** The pause between a watcher's listings. 1,000 by default. */
  pollIntervalMs?: number;
}

const TYPES = { prefix: 'string', strict: 'boolean', pollIntervalMs: 'number' };

/** A misspelt `prefix` would open the whole bucket, so nothing unknown passes. The prefix ends with a slash, or is empty. */
export function readProviderOptions(options: IBucketProviderOptions): Required<IBucketProviderOptions> {
  if (typeof options !== 'object' || options === null) throw invalid("takes its options as in { prefix: 'app' }");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(TYPES, name)) throw invalid(`has no option "${name}"; it has ${Object.keys(TYPES).join(', ')}`);
    const type = TYPES[name as keyof typeof TYPES];
    if (value !== undefined && typeof value !== type) throw invalid(`needs a ${type} as its option "${name}"`);
  }
  const { prefix = '', strict = false, pollIntervalMs = 1000 } = options;
  const folder = prefix.replace(/^\/|\/$/g, '');
  if (folder && !folder.split('/').every(isName)) {
    throw invalid(`needs plain names between single slashes as its prefix, not ${JSON.stringify(prefix)}`);
  }
  return { prefix: folder && `${folder}/`, strict, pollIntervalMs };
}

function invalid(problem: string): StorageError {
  return new StorageError('InvalidConfig', `SmartFsProviderBucket ${problem}.`);
}
