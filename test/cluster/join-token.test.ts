import fc from 'fast-check';
import { newKey } from '../../ts/cluster/ceph/keys.js';
import { formatToken, parseToken } from '../../ts/cluster/membership/join-token.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const tokens = fc.record(
  {
    clusterId: fc.uuid(),
    monitors: fc.array(
      fc.tuple(fc.ipV4(), fc.nat(65_535)).map((pair) => pair.join(':')),
      { minLength: 1, maxLength: 5 },
    ),
    name: fc.stringMatching(/^client\.join\.[0-9a-f]{12}$/),
    key: fc.constant(newKey()),
    expiresAt: fc.maxSafeNat(),
  },
  { noNullPrototype: true },
);

function failureOf(text) {
  try {
    parseToken(text);
  } catch (error) {
    return error;
  }
}

tap.test('a token is read back, however it was wrapped or saved', async () => {
  const property = fc.property(tokens, fc.constantFrom('', '\n', '\r\n', '\n  '), (token, gap) => {
    expect(parseToken(`\ufeff${formatToken(token).replace(/.{60}/g, `$&${gap}`)}${gap}`)).toEqual(token);
  });
  fc.assert(property, { seed: 1 });
});

tap.test('a token that is cut short, or is any other text, is refused and not quoted', async () => {
  const cut = fc.tuple(tokens, fc.nat(150)).map(([token, length]) => formatToken(token).slice(0, length));
  const other = fc.json().map((text) => `s3join1.${Buffer.from(text).toString('base64url')}`);
  const property = fc.property(fc.oneof(cut, other, fc.string()), (text) => {
    expect(failureOf(text)).toMatchObject({
      code: 'InvalidToken',
      problem: 'The join token is damaged, or is not one',
    });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

tap.test('a token cannot add a line to ceph.conf, and a newer one says so', async () => {
  const [token] = fc.sample(tokens, { seed: 1, numRuns: 1 });
  expect(failureOf(formatToken({ ...token, monitors: ['10.0.0.1:3300\nplugin_dir = /tmp'] })).code).toEqual(
    'InvalidToken',
  );
  expect(failureOf(formatToken(token).replace('s3join1', 's3join2')).code).toEqual('NewerFormat');
});

export default tap.start();
