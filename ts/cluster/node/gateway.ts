import { createHash, createHmac } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { ClusterError } from '../cluster-error.js';
import { gatewayUrl, type NodeRecord } from '../folder/node-record.js';

const sha256 = (content: string): string => createHash('sha256').update(content).digest('hex');

/** True once the gateway answers a request that it must look up the cluster's first key for. */
export async function isServing(record: NodeRecord): Promise<boolean> {
  const answer = await send(record, 'GET', '/', 5000).catch(() => undefined);
  return answer?.status === 200;
}

/** Does nothing to a bucket that the first account already has. */
export async function createBucket(record: NodeRecord, name: string): Promise<void> {
  const path = `/${encodeURIComponent(name)}`;
  if ((await send(record, 'HEAD', path, 60_000)).status === 200) return;
  const { status, body } = await send(record, 'PUT', path, 60_000);
  if (status === 200 || body.includes('BucketAlreadyOwnedByYou')) return;
  const reason = /<Code>(\w+)</.exec(body)?.[1] ?? status;
  throw new ClusterError(
    'ClusterFailed',
    `The gateway refused to create the bucket ${name}: ${reason}`,
    'Choose another name',
  );
}

/** A signed request without a body. The AWS SDK would read the user's settings, and take longer to load than this runs. */
function send(
  record: NodeRecord,
  method: string,
  path: string,
  timeout: number,
): Promise<{ status?: number; body: string }> {
  const url = new URL(path, gatewayUrl(record));
  const { accessKeyId, secretAccessKey } = record.credential;
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const scope = `${time.slice(0, 8)}/us-east-1/s3/aws4_request`;
  const signed = { host: url.host, 'x-amz-content-sha256': sha256(''), 'x-amz-date': time };
  const names = Object.keys(signed).join(';');
  const canonical = [
    method,
    url.pathname,
    '',
    ...Object.entries(signed).map((pair) => pair.join(':')),
    '',
    names,
    sha256(''),
  ];
  const signature = [...scope.split('/'), ['AWS4-HMAC-SHA256', time, scope, sha256(canonical.join('\n'))].join('\n')]
    .reduce((key, part) => createHmac('sha256', key).update(part).digest(), Buffer.from(`AWS4${secretAccessKey}`))
    .toString('hex');
  const authorization = `AWS4-HMAC-SHA256 Credential=${accessKeyId}/${scope}, SignedHeaders=${names}, Signature=${signature}`;
  // The address is this machine's own, which a certificate for the cluster's public name does not list.
  const options = { method, headers: { ...signed, authorization }, agent: false, rejectUnauthorized: false };
  return new Promise((done, fail) => {
    (record.gateway.tls ? httpsRequest : httpRequest)(
      url,
      { ...options, signal: AbortSignal.timeout(timeout) },
      (response) => text(response).then((body) => done({ status: response.statusCode, body }), fail),
    )
      .on('error', (error) => {
        const help = '"s3cli cluster status" says what the node waits for';
        fail(new ClusterError('ClusterNotReady', `The gateway does not answer (${error.message})`, help));
      })
      .end();
  });
}
