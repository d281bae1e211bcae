import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer } from '../open-server.js';

tap.test('a wrong signature is explained without the SSE-C key that the request held', async () => {
  const { s3, connect } = await openServer();
  const { accessKeyId } = await s3.config.credentials();
  const key = Buffer.alloc(32, 7);
  const stranger = connect({ credentials: { accessKeyId, secretAccessKey: 'wrong' } });
  const request = { Bucket, Key: 'a', SSECustomerAlgorithm: 'AES256', SSECustomerKey: key };
  const error = await stranger.getObject(request).catch((thrown) => thrown);
  expect(error.CanonicalRequest).toInclude('x-amz-server-side-encryption-customer-key:(hidden)\n');
  expect(error.CanonicalRequest).not.toInclude(key.toString('base64'));
});

export default tap.start();
