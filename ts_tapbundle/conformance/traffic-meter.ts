import { observeS3Requests, type S3Request } from '../../ts/storage/index.js';
import type { Traffic } from './case.js';

/** Counts what the s3 stores of this process send for keys below a prefix, or for no key at all. */
export class TrafficMeter {
  readonly stop: () => void;
  /** Kept whole, since the size of an answer without a Content-Length grows after it is reported. */
  readonly #requests: S3Request[] = [];

  constructor(prefix: string) {
    this.stop = observeS3Requests((request) => {
      if (request.key === undefined || request.key.includes(prefix)) this.#requests.push(request);
    });
  }

  get count(): number {
    return this.#requests.length;
  }

  readonly read = (): Traffic => ({
    requests: this.count,
    setbacks: this.#requests.filter(({ status }) => status === 0 || status === 429 || status >= 500).length,
    bytesSent: this.#requests.reduce((sum, { bytesSent }) => sum + bytesSent, 0),
    bytesReceived: this.#requests.reduce((sum, { bytesReceived }) => sum + bytesReceived, 0),
  });
}

export function trafficSince(before: Traffic, now: Traffic): Traffic {
  return {
    requests: now.requests - before.requests,
    setbacks: now.setbacks - before.setbacks,
    bytesSent: now.bytesSent - before.bytesSent,
    bytesReceived: now.bytesReceived - before.bytesReceived,
  };
}
