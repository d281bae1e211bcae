import type { Capabilities, KeepOptions, ObjectInfo, ProviderCopyOptions } from './provider.js';

/** Whether a copy is asked to differ from its source in anything but its key. */
export function asksForChange(options: ProviderCopyOptions): boolean {
  const { replace, public: isPublic, expiresInDays, storageClass } = options;
  return [replace, isPublic, expiresInDays, storageClass].some((value) => value !== undefined);
}

/** How a copy is kept: as asked, or else like its source. Access is never inherited. */
export function keepOfCopy(source: ObjectInfo, asked: KeepOptions, capabilities: Capabilities): KeepOptions {
  const keep: KeepOptions = {};
  const expiresInDays = asked.expiresInDays ?? source.expiresInDays;
  const storageClass = asked.storageClass ?? source.storageClass;
  if (asked.public) keep.public = true;
  if (capabilities.expiry && expiresInDays) keep.expiresInDays = expiresInDays;
  if (capabilities.storageClass && storageClass) keep.storageClass = storageClass;
  return keep;
}
