import type { Settings } from '../config.js';
import { invalidArgument, S3Error, toByteString } from '../protocol/index.js';
import type { HmacKey } from './hmac-key.js';
import type { AccessKey, Identity, Keyring } from './keyring.js';
import { sigV2Key, sigV4Key } from './signing-keys.js';
import { checkRegion, parseCredential, parseTimestamp } from './sigv4-claim.js';

interface FormScheme {
  /** Any one of these selects the scheme, and all are then required. The last is the signature. */
  fields: string[];
  keys(values: string[], keyring: Keyring, settings: Settings): [AccessKey, HmacKey];
}

const SCHEMES: FormScheme[] = [
  {
    fields: ['X-Amz-Algorithm', 'X-Amz-Credential', 'X-Amz-Date', 'X-Amz-Signature'],
    keys([algorithm, credential, timestamp], keyring, settings) {
      if (algorithm !== 'AWS4-HMAC-SHA256') throw invalidArgument('X-Amz-Algorithm', algorithm, 'AWS4-HMAC-SHA256');
      if (Number.isNaN(parseTimestamp(timestamp))) {
        throw invalidArgument('X-Amz-Date', timestamp, 'of the form 20260131T235959Z');
      }
      const { accessKeyId, scope, region } = parseCredential(credential, timestamp, 'InvalidArgument');
      checkRegion(region, 'InvalidArgument', settings);
      const accessKey = keyring.require(accessKeyId);
      return [accessKey, sigV4Key(accessKey, scope)];
    },
  },
  {
    fields: ['AWSAccessKeyId', 'Signature'],
    keys([accessKeyId], keyring) {
      const accessKey = keyring.require(accessKeyId);
      return [accessKey, sigV2Key(accessKey)];
    },
  },
];

/**
 * Says who signed the policy of a POST form, whose fields are given by lower-case name. Undefined if nobody claims to
 * have, or if authentication is off. A bad signature throws.
 */
export function authenticateForm(
  form: ReadonlyMap<string, string>,
  keyring: Keyring,
  settings: Settings,
): Identity | undefined {
  const scheme = SCHEMES.find(({ fields }) => fields.some((name) => form.has(name.toLowerCase())));
  if (!scheme || !settings.authEnabled) return undefined;
  const [policy, ...values] = ['Policy', ...scheme.fields].map((name) => {
    const value = form.get(name.toLowerCase());
    if (value) return value;
    throw new S3Error('InvalidArgument', `A signed form needs the field ${name}, before the file.`, {
      ArgumentName: name,
    });
  });
  const [accessKey, key] = scheme.keys(values, keyring, settings);
  if (key.signed(toByteString(policy), values[values.length - 1])) return { account: accessKey.account, byForm: true };
  throw new S3Error('SignatureDoesNotMatch', undefined, { AWSAccessKeyId: accessKey.id, StringToSign: policy });
}
