import type { ObjectAttributes } from '../../storage/index.js';
import { type Place, writeStrictly } from './write-strictly.js';

interface CopySettings {
  overwrite?: boolean;
  nativeMetadata?: Record<string, string>;
  deleteExistingNativeMetadata?: boolean;
}

/**
 * Content headers always go along. So does native metadata, under the given entries, unless it is to be dropped.
 * Gives the etag of the version that was copied, where the provider tells.
 */
export async function copyObject(from: Place, to: Place, settings: CopySettings): Promise<string | undefined> {
  const isChanged = settings.deleteExistingNativeMetadata || Object.keys(settings.nativeMetadata ?? {}).length > 0;
  const replace = isChanged ? await attributesOfCopy(from, settings) : undefined;
  const { sourceEtag } = await writeStrictly(to, settings.overwrite, (conditions) =>
    to.store.copyFrom(from.store, from.key, to.key, { replace, ...conditions }),
  );
  return sourceEtag;
}

async function attributesOfCopy({ store, key }: Place, settings: CopySettings): Promise<ObjectAttributes> {
  const { metadata, contentType, contentEncoding, contentDisposition, contentLanguage, cacheControl } =
    await store.head(key);
  const given = new Set(Object.keys(settings.nativeMetadata ?? {}).map((name) => name.toLowerCase()));
  const kept = settings.deleteExistingNativeMetadata
    ? []
    : Object.entries(metadata).filter(([name]) => !given.has(name));
  return {
    ...{ contentType, contentEncoding, contentDisposition, contentLanguage, cacheControl },
    ...(kept.length + given.size > 0 && { metadata: { ...Object.fromEntries(kept), ...settings.nativeMetadata } }),
  };
}
