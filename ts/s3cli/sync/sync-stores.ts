import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { ListedObject, ObjectAttributes, ObjectInfo } from '../../storage/index.js';
import { CliError, codeOf } from '../cli-error.js';
import type { Context } from '../context.js';
import { isEncrypted } from '../encryption/index.js';
import { carryOut } from './carry-out.js';
import { deleteObjects } from './delete-objects.js';
import { NOTICES } from './delete-unchanged.js';
import type { Exclusion } from './exclusion.js';
import { isFolderMarker, isVersion, listSide } from './list-side.js';
import type { Side } from './open-side.js';
import { aboutPath, eachBySize, runSteps, type Step } from './run-steps.js';
import { emptySide } from './sync-errors.js';
import type { SyncOptions } from './sync-options.js';
import type { Agreed } from './sync-state.js';
import { withState } from './with-state.js';

const RESERVED = '.s3cli/';
const HEADERS = ['contentType', 'contentEncoding', 'contentDisposition', 'contentLanguage', 'cacheControl'] as const;
const DEFAULT_TYPE = /^(application|binary)\/octet-stream$/;
const MD5_ETAG = /^[0-9a-f]{32}(-\d+)?$/;
/** A listing's times are in seconds, and new metadata on the same bytes changes nothing else in it. */
const SETTLING_MS = 3000;

/** Copies objects as they are stored, with their metadata and content headers. Nothing is decrypted on the way. */
export async function syncStores(
  context: Context,
  [source, target]: [Side, Side],
  options: SyncOptions & { excluded: Exclusion },
): Promise<void> {
  const pair = [source.address, target.address];
  // IDs hold whole keys, so they go along only where the keys stay the same.
  const takesIds = source.prefix === '' && target.prefix === '';
  const excluded: Exclusion = (path) =>
    path.startsWith(RESERVED) ? !takesIds || path.startsWith(NOTICES) : options.excluded(path);
  const onlyEncrypted = (await target.context.settings()).encrypt;

  await withState(context, { pair, lockName: pair.join('\n') }, options, async (state, save) => {
    const listedAt = Date.now();
    const from = await listSide(source, excluded);
    const to = await listSide(target, excluded);
    const isFile = (path: string): boolean => !path.startsWith(RESERVED);
    const steps: Step[] = [...to]
      .filter(([path]) => isFile(path) && !from.has(path))
      .map(([path, { key, size }]) => ({ action: 'delete-remote', path, key, size }));
    if (![...from.keys()].some(isFile)) {
      if (options.delete && steps.length > 0 && !options.allowEmpty) throw emptySide(source.address);
      context.output.note(`${source.address} has no files.`);
    }
    for (const path of state.files.keys()) if (!from.has(path)) state.files.delete(path);

    const agree = (path: string, object: ListedObject, etag: string): Agreed => {
      const settled = object.lastModified.getTime() < listedAt - SETTLING_MS;
      const record = { stamp: stampOf(object), settled, hash: object.etag, etag };
      state.files.set(path, record);
      return record;
    };
    let unchanged = 0;
    const compare = async ([path, object]: [string, ListedObject]): Promise<void> => {
      const other = to.get(path);
      const same =
        other &&
        (await areSame([source, target], [object, other], state.files.get(path)).catch((error: unknown) => {
          throw aboutPath(error, path);
        }));
      if (same) agree(path, object, other.etag);
      if (same && isFile(path)) unchanged++;
      if (!same) steps.push({ action: 'copy', path, key: target.prefix + path, size: object.size });
    };
    await eachBySize(context, [...from], ([, { size }]) => size, compare);

    const copy = async (step: Step, onProgress: (done: number) => void): Promise<boolean> => {
      const { signal } = context.io;
      const object = await source.store.get(source.prefix + step.path, { signal });
      try {
        if (onlyEncrypted && isFile(step.path) && !isFolderMarker(object) && !isEncrypted(object)) throw inTheClear();
        const putOptions = { ...attributesOf(object), size: object.size, onProgress, signal };
        agree(step.path, object, (await target.store.put(step.key, object, putOptions)).etag);
        return true;
      } catch (error) {
        // A store on a disk has real folders, and no use for their markers.
        if (isFolderMarker(object) && codeOf(error) === 'InvalidKey') return false;
        throw error;
      } finally {
        await object.cancel();
      }
    };
    const records = steps.filter(({ path }) => !isFile(path));
    await carryOut(
      context,
      {
        steps: steps.filter(({ path }) => isFile(path)),
        unchanged,
        begin() {},
        async transfer(transfers, done) {
          await runSteps(context, transfers, save, async (step, onProgress) => {
            if (await copy(step, onProgress)) done.push(step);
          });
          await runSteps(context, records, save, async (step, onProgress) => void (await copy(step, onProgress)));
        },
        async remove(deletions, done) {
          for (const step of await deleteObjects(context, target, deletions)) done.push(step);
        },
        end: save,
      },
      options,
    );
  });
}

async function areSame(sides: Side[], objects: ListedObject[], record?: Agreed): Promise<boolean> {
  const [one, other] = objects;
  if (one.size !== other.size) return false;
  const targetIsAsAgreed = record && one.etag !== '' && isVersion(other, record.etag);
  if (targetIsAsAgreed && record.settled && record.stamp === stampOf(one)) return true;
  const { signal } = sides[0].context.io;
  const infos = await Promise.all(sides.map(({ store }, at) => store.head(objects[at].key, { signal })));
  if (!isDeepStrictEqual(attributesOf(infos[0]), attributesOf(infos[1]))) return false;
  if (targetIsAsAgreed && record.hash === one.etag) return true;
  if (one.etag === other.etag && MD5_ETAG.test(one.etag)) return true;
  if (targetIsAsAgreed) return false;
  const hashes = sides.map(async ({ store }, at) => {
    const hash = createHash('sha256');
    for await (const chunk of await store.get(objects[at].key, { signal })) hash.update(chunk);
    return hash.digest('hex');
  });
  return new Set(await Promise.all(hashes)).size === 1;
}

function stampOf({ etag, lastModified }: ListedObject): string {
  return `${etag}:${Math.floor(lastModified.getTime() / 1000)}`;
}

/** Without the type that a service gives to an object that has none. */
function attributesOf(info: ObjectInfo): ObjectAttributes {
  const attributes: ObjectAttributes = {};
  for (const name of HEADERS) if (info[name] && !DEFAULT_TYPE.test(info[name])) attributes[name] = info[name];
  if (Object.keys(info.metadata).length > 0) attributes.metadata = { ...info.metadata };
  return attributes;
}

function inTheClear(): CliError {
  return new CliError('NotEncrypted', 'The target is set to encrypt, and this object is not encrypted', {
    help: 'Objects are copied as they are stored. Sync through a folder to encrypt them, or turn "encrypt" off',
  });
}
