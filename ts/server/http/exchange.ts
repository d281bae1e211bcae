import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Keyring } from '../auth/index.js';
import type { Settings } from '../config.js';
import type { Context } from '../context.js';
import type { S3Request } from '../protocol/index.js';
import type { BucketRecord, Store } from '../store/index.js';
import type { DueFault, Faults, RequestLog } from '../testing/index.js';
import type { AnsweredRequest } from './answered-request.js';
import type { Route } from './find-route.js';

/** What all the requests to one server share. */
export interface ServerState {
  settings: Settings;
  store: Store;
  keyring: Keyring;
  faults: Faults;
  requests: RequestLog;
  log(level: 'error' | 'warn' | 'info', message: string, fields: Record<string, unknown>): void;
  onAnswered?: (answered: AnsweredRequest) => void;
}

/** One request on its way to an answer. The optional fields are filled in as they become known. */
export class Exchange {
  request?: S3Request;
  route?: Route;
  context?: Context & { bucket?: BucketRecord };
  fault?: DueFault;
  bytesIn = 0;
  /** Read at the start, since a closed socket no longer has it. */
  readonly remoteAddress?: string;
  readonly #startedAt = process.uptime();

  constructor(
    readonly server: ServerState,
    readonly id: string,
    readonly incoming: IncomingMessage,
    readonly outgoing: ServerResponse,
  ) {
    if (server.onAnswered) this.remoteAddress = incoming.socket.remoteAddress;
    const { headers } = incoming;
    if (headers['transfer-encoding'] || headers.expect) this.#countBody();
    else this.bytesIn = Number(headers['content-length'] ?? 0);
  }

  /** Milliseconds since the request arrived, by the one monotonic clock that fake timers leave alone. */
  get elapsed(): number {
    return (process.uptime() - this.#startedAt) * 1000;
  }

  /** For a body whose length is not declared, or that may never be sent. A 'data' listener would set it flowing. */
  #countBody(): void {
    const { incoming } = this;
    const push = incoming.push.bind(incoming);
    incoming.push = (chunk: Buffer | null): boolean => {
      this.bytesIn += chunk?.length ?? 0;
      return push(chunk);
    };
  }
}
