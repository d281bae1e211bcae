import { checkHeader, STORED_HEADERS } from '../operations/index.js';
import { parseXml, type RequestHeaders, toByteString } from '../protocol/index.js';

/** These describe the client and not the object. A bucket policy may have conditions on them. */
const KEPT_HEADERS = ['host', 'origin', 'referer', 'user-agent'];

async function taggingHeader(xml: string): Promise<string> {
  const tags = (await parseXml(Buffer.from(xml), 'Tagging')).child('TagSet')?.all('Tag') ?? [];
  const encoded = tags.map((tag) => ['Key', 'Value'].map((name) => encodeURIComponent(tag.requiredText(name))));
  return encoded.map((pair) => pair.join('=')).join('&');
}

/**
 * The headers of the PUT that would store what this form asks for. The POST's own headers have no say in that, because
 * the policy does not cover them.
 */
export async function formHeaders(fields: ReadonlyMap<string, string>, sent: RequestHeaders): Promise<RequestHeaders> {
  const headers: RequestHeaders = {};
  for (const name of KEPT_HEADERS) if (sent[name] !== undefined) headers[name] = sent[name];
  for (const [field, value] of fields) {
    const name = field === 'acl' ? 'x-amz-acl' : field;
    const isHeader = name.startsWith('x-amz-') || name === 'content-md5' || STORED_HEADERS.includes(name);
    // A browser sends the inputs that were left blank too.
    const isBlank = value === '' && !name.startsWith('x-amz-meta-');
    if (isHeader && !isBlank) headers[name] = checkHeader(name, toByteString(value));
  }
  const tagging = fields.get('tagging');
  if (tagging) headers['x-amz-tagging'] = await taggingHeader(tagging);
  return headers;
}
