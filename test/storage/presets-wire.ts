import { Agent } from 'node:https';
import { connect } from 'node:net';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { scriptedS3 } from './scripted-s3.js';

let port: number | undefined;

// Whatever host a request names, its socket leads to the scripted server on loopback: no name is looked up.
Agent.prototype.createConnection = () => {
  if (port === undefined) throw new Error('No scripted server is listening.');
  return connect(port, '127.0.0.1');
};

export function operationOf({ method, query, headers }) {
  const isCopy = 'x-amz-copy-source' in headers;
  if (query.has('uploads')) return 'create';
  if (query.has('uploadId')) return { PUT: isCopy ? 'copyPart' : 'part', POST: 'complete', DELETE: 'abort' }[method];
  if (query.has('list-type')) return 'list';
  if (query.has('delete')) return 'batch';
  return isCopy ? 'copy' : method;
}

const ANSWERS = {
  create: '<InitiateMultipartUploadResult><UploadId>u</UploadId></InitiateMultipartUploadResult>',
  complete: '<CompleteMultipartUploadResult><ETag>"e"</ETag></CompleteMultipartUploadResult>',
  copy: '<CopyObjectResult><ETag>"e"</ETag></CopyObjectResult>',
  copyPart: '<CopyPartResult><ETag>"p"</ETag></CopyPartResult>',
  list: '<ListBucketResult><Name>bucket</Name></ListBucketResult>',
  batch: '<DeleteResult><Deleted><Key>k</Key></Deleted></DeleteResult>',
};

/** A store on a preset's own https host, and the requests that it puts on the wire. */
export async function onTheWire(config, answers = {}) {
  const answer = (request) => {
    const operation = operationOf(request);
    return answers[operation]?.(request) ?? { headers: { etag: '"e"' }, body: ANSWERS[operation] };
  };
  const { store, requests, server } = await scriptedS3(answer, { endpoint: undefined, ...config });
  port = server.address().port;
  onScopeEnd(() => {
    port = undefined;
  });
  return { store, requests, sent: (operation) => requests.filter((request) => operationOf(request) === operation) };
}
