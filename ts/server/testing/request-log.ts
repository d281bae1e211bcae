import type { OperationName } from '../http/index.js';
import type { S3ErrorCode } from '../protocol/index.js';
import { checkOperationName } from './check-operation-name.js';

/** Holds no header and no query, so no signature or other secret. */
export interface LoggedRequest {
  /** As sent in `x-amz-request-id`. */
  id: string;
  /** When it was answered, by the server's clock. */
  time: number;
  method: string;
  /** Undefined for a request that is no S3 operation. */
  operation?: OperationName;
  bucket?: string;
  key?: string;
  /** 0 if the connection was reset instead. */
  status: number;
  error?: S3ErrorCode;
  /** The size of the request's body, with its aws-chunked framing if it has any. */
  bytesIn: number;
  /** The bytes of the answer's body that were sent. */
  bytesOut: number;
  /** Real milliseconds from the request's arrival until the answer's last byte was handed to the connection. */
  duration: number;
}

const KEPT = 10_000;

/** The requests that the server answered, failed ones too. Each is here before its client sees the answer. */
export class RequestLog {
  #ring: LoggedRequest[] = [];
  #total = 0;
  readonly #counts = new Map<string | undefined, number>();
  readonly #operations: ReadonlySet<string>;

  constructor(operations: ReadonlySet<string>) {
    this.#operations = operations;
  }

  /** How many there were since the start or `clear`, including those that `list` no longer has. */
  count(operation?: OperationName): number {
    checkOperationName(operation, this.#operations);
    return operation === undefined ? this.#total : (this.#counts.get(operation) ?? 0);
  }

  /** Those among the last 10,000, oldest first. */
  list(operation?: OperationName): LoggedRequest[] {
    checkOperationName(operation, this.#operations);
    const oldest = this.#total % KEPT;
    const all = [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)];
    return operation === undefined ? all : all.filter((entry) => entry.operation === operation);
  }

  clear(): void {
    this.#ring = [];
    this.#total = 0;
    this.#counts.clear();
  }

  /** Static, to keep it off the object that users hold. */
  static record(log: RequestLog, entry: LoggedRequest): void {
    log.#ring[log.#total++ % KEPT] = entry;
    log.#counts.set(entry.operation, (log.#counts.get(entry.operation) ?? 0) + 1);
  }
}
