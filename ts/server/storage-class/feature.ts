import type { Feature } from '../features/index.js';
import { element, field, httpDate, S3Error } from '../protocol/index.js';
import { liveRestore, RESTORE_DELAYS, STORAGE_CLASSES } from './storage-classes.js';

const HEADER = 'x-amz-storage-class';

export const storageClassFeature: Feature = {
  /** A copy does not take its source's class. */
  objectSettings({ request }, draft) {
    const wanted = request.headers[HEADER];
    if (wanted === undefined || wanted === 'STANDARD') return;
    draft.storageClass = STORAGE_CLASSES.find((name) => name === wanted);
    if (draft.storageClass) return;
    const message = `${HEADER} must be one of ${STORAGE_CLASSES.join(', ')}.`;
    throw new S3Error('InvalidStorageClass', message, { StorageClassRequested: wanted });
  },

  checkRead({ settings }, object, reading) {
    const { storageClass } = object.settings;
    if (!storageClass || !RESTORE_DELAYS[storageClass]) return;
    if (reading !== 'GetObject' && reading !== 'CopySource') return;
    const now = settings.clock.now();
    const restore = liveRestore(object, now);
    if (restore && restore.readyAt <= now) return;
    const next = restore
      ? `Its restore ends at ${new Date(restore.readyAt).toISOString()}`
      : 'Call RestoreObject first';
    const message = `The operation is not valid for the object's storage class, ${storageClass}. ${next}.`;
    throw new S3Error('InvalidObjectState', message, { StorageClass: storageClass });
  },

  writeHeaders(_context, headers, { storageClass }) {
    if (storageClass) headers[HEADER] = storageClass;
  },

  readHeaders({ settings }, headers, object) {
    if (!object.settings.storageClass) return;
    headers[HEADER] = object.settings.storageClass;
    const now = settings.clock.now();
    const restore = liveRestore(object, now);
    if (!restore) return;
    headers['x-amz-restore'] =
      now < restore.readyAt
        ? 'ongoing-request="true"'
        : `ongoing-request="false", expiry-date="${httpDate(restore.expiresAt)}"`;
  },

  storageClass: (settings) => settings.storageClass,

  listingFields({ request, settings }, object) {
    if (!object.restore || !request.headers['x-amz-optional-object-attributes']?.includes('RestoreStatus')) return '';
    const now = settings.clock.now();
    const restore = liveRestore(object, now);
    if (!restore) return '';
    const ongoing = now < restore.readyAt;
    const expiry = ongoing ? undefined : new Date(restore.expiresAt).toISOString();
    return element('RestoreStatus', field('IsRestoreInProgress', ongoing), field('RestoreExpiryDate', expiry));
  },
};
