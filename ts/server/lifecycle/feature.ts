import type { ResponseHeaders } from '../context.js';
import type { Feature } from '../features/index.js';
import { encodeUriComponent, httpDate } from '../protocol/index.js';
import { findObject, type ObjectRecord } from '../store/index.js';
import { abortHeaders } from './abort-headers.js';
import { expiryOf, type Lifecycle } from './rules.js';

function addExpiration(headers: ResponseHeaders, { rules }: Lifecycle, object: ObjectRecord): void {
  const expiry = expiryOf(rules, object);
  if (!expiry) return;
  headers['x-amz-expiration'] = `expiry-date="${httpDate(expiry.at)}", rule-id="${encodeUriComponent(expiry.id)}"`;
}

export const lifecycleFeature: Feature = {
  writeHeaders({ bucket, request, settings }, headers, _settings, object) {
    if (!bucket.lifecycle) return;
    if (object) addExpiration(headers, bucket.lifecycle, object);
    else if (request.query.has('uploads')) {
      Object.assign(headers, abortHeaders(bucket, { key: request.key, initiatedAt: settings.clock.now() }));
    }
  },

  readHeaders({ bucket, request, store }, headers, object) {
    if (!bucket.lifecycle) return;
    const current = request.query.has('versionId') ? findObject(store.catalog, bucket, object.key) : object;
    if (current?.versionId === object.versionId) addExpiration(headers, bucket.lifecycle, object);
  },
};
