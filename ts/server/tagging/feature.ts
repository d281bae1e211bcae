import type { Feature } from '../features/index.js';
import { isAllowed } from '../operations/index.js';
import { invalidArgument } from '../protocol/index.js';
import { checkTags, tagsInElement, tagsInHeader } from './tags.js';

export const taggingFeature: Feature = {
  bucketSettings(_context, draft, configuration) {
    const given = configuration?.child('Tags');
    const tags = given && checkTags(tagsInElement(given), 'bucket');
    if (tags) draft.tags = tags;
  },

  objectSettings({ request: { headers } }, draft, source) {
    const directive = source ? (headers['x-amz-tagging-directive'] ?? 'COPY') : 'REPLACE';
    if (directive !== 'COPY' && directive !== 'REPLACE') {
      throw invalidArgument('x-amz-tagging-directive', directive, 'COPY or REPLACE');
    }
    const header = headers['x-amz-tagging'];
    const tags = directive === 'COPY' ? source?.object.settings.tags : header && tagsInHeader(header);
    if (tags) draft.tags = tags;
  },

  readHeaders(context, headers, object) {
    const { tags } = object.settings;
    if (!tags) return;
    const versionId = context.request.query.get('versionId');
    const action = versionId === undefined ? 's3:GetObjectTagging' : 's3:GetObjectVersionTagging';
    if (!isAllowed(context, action, { bucket: context.bucket, key: object.key, versionId, object })) return;
    headers['x-amz-tagging-count'] = String(Object.keys(tags).length);
  },
};
