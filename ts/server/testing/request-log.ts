import type { OperationName } from '../http/index.js';
import { ERROR_CODES, type S3ErrorCode } from '../protocol/index.js';
import { checkOperationName, type Operations } from './check-operation-name.js';
import { checkTextFilter, passes, type TextFilter } from './text-filter.js';

/** Holds no query and no header but Range, so no signature or other secret. */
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
  range?: string;
  /** 0 if a fault reset the connection, or the client left while one delayed it. */
  status: number;
  error?: S3ErrorCode;
  /** Whether a fault rule delayed it or made it fail. */
  faulted: boolean;
  /** The size of the request's body, with its aws-chunked framing if it has any. */
  bytesIn: number;
  /** The bytes of the answer's body that were handed to the connection. */
  bytesOut: number;
  /** Real milliseconds from the request's arrival until then. */
  duration: number;
}

/** A request must meet every field that is given. */
export interface RequestFilter {
  operation?: OperationName | readonly OperationName[];
  method?: string;
  status?: number;
  error?: S3ErrorCode;
  faulted?: boolean;
  bucket?: TextFilter;
  key?: TextFilter;
}

export interface RequestTotals {
  count: number;
  bytesIn: number;
  bytesOut: number;
  duration: number;
}

/** The fields with few values, by which requests are summed for ever. */
type Kind = Pick<LoggedRequest, 'operation' | 'method' | 'status' | 'error' | 'faulted'>;
type Tally = Kind & RequestTotals;

const KEPT = 10_000;
const FIELDS = ['operation', 'method', 'status', 'error', 'faulted', 'bucket', 'key'];

/** The requests that the server answered, failed ones too. Each is here before its client sees the answer. */
export class RequestLog {
  #ring: LoggedRequest[] = [];
  #total = 0;
  readonly #tallies = new Map<string | undefined, Tally[]>();
  readonly #operations: Operations;

  constructor(operations: Operations) {
    this.#operations = operations;
  }

  /** How many requests `list` no longer has. */
  get dropped(): number {
    return this.#total - this.#ring.length;
  }

  /** How many there were since the start or `clear`. See `totals`. */
  count(filter?: OperationName | RequestFilter): number {
    return this.totals(filter).count;
  }

  /** Exact sums, dropped requests included. By bucket or key those cannot be had once some are dropped, so that throws. */
  totals(filter?: OperationName | RequestFilter): RequestTotals {
    const wanted = this.#check(filter);
    const needsEntries = wanted.bucket !== undefined || wanted.key !== undefined;
    if (needsEntries && this.dropped > 0) {
      throw new RangeError(
        `Cannot count requests by bucket or key: only the last ${KEPT} of ${this.#total} are kept. Use list() for those, or call clear() earlier.`,
      );
    }
    const parts = needsEntries ? this.list(wanted) : [...this.#tallies.values()].flat().filter(isKind(wanted));
    const totals = { count: 0, bytesIn: 0, bytesOut: 0, duration: 0 };
    for (const part of parts) {
      totals.count += 'count' in part ? part.count : 1;
      totals.bytesIn += part.bytesIn;
      totals.bytesOut += part.bytesOut;
      totals.duration += part.duration;
    }
    return totals;
  }

  /** Those among the last 10,000, in the order in which their answers began. */
  list(filter?: OperationName | RequestFilter): LoggedRequest[] {
    const wanted = this.#check(filter);
    const oldest = this.#total % KEPT;
    return [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)]
      .filter(isKind(wanted))
      .filter((entry) => passes(wanted.bucket, entry.bucket) && passes(wanted.key, entry.key))
      .map((entry) => ({ ...entry }));
  }

  clear(): void {
    this.#ring = [];
    this.#total = 0;
    this.#tallies.clear();
  }

  /** A mistyped filter would match nothing, and a test that expects no request would pass by mistake. */
  #check(given: OperationName | RequestFilter = {}): RequestFilter {
    const filter = typeof given === 'object' && given !== null ? given : { operation: given };
    const refuse = (problem: string): never => {
      throw new TypeError(`A request filter ${problem}.`);
    };
    const unknown = Object.keys(filter).find((name) => !FIELDS.includes(name));
    if (unknown) refuse(`has no field "${unknown}"; it takes ${FIELDS.join(', ')}`);
    const { operation, method, status, error, faulted } = filter;
    for (const name of [operation].flat()) checkOperationName(name, this.#operations);
    if (method !== undefined && !/^[A-Z]+$/.test(method)) refuse('takes its method in capitals, such as GET');
    if (status !== undefined && !Number.isInteger(status)) refuse('takes its status as a number');
    if (faulted !== undefined && typeof faulted !== 'boolean') refuse('takes true or false for faulted');
    if (error !== undefined && !Object.hasOwn(ERROR_CODES, error)) refuse(`names "${error}", which is no S3 error`);
    checkTextFilter(filter.bucket, "A request filter's bucket");
    checkTextFilter(filter.key, "A request filter's key");
    return filter;
  }

  /** Returns the sums that now include the entry: whoever amends it must amend them. Static, to keep it from users. */
  static record(log: RequestLog, entry: LoggedRequest): RequestTotals {
    log.#ring[log.#total++ % KEPT] = entry;
    const tally = log.#tallyOf(entry);
    tally.count++;
    tally.bytesIn += entry.bytesIn;
    tally.bytesOut += entry.bytesOut;
    tally.duration += entry.duration;
    return tally;
  }

  #tallyOf({ operation, method, status, error, faulted }: Kind): Tally {
    const tallies = this.#tallies.get(operation) ?? [];
    for (const tally of tallies) {
      if (tally.status === status && tally.error === error && tally.method === method && tally.faulted === faulted) {
        return tally;
      }
    }
    const tally = { operation, method, status, error, faulted, count: 0, bytesIn: 0, bytesOut: 0, duration: 0 };
    this.#tallies.set(operation, [...tallies, tally]);
    return tally;
  }
}

function isKind(filter: RequestFilter): (kind: Kind) => boolean {
  const operations: unknown[] | undefined = filter.operation && [filter.operation].flat();
  const fields = (['method', 'status', 'error', 'faulted'] as const).filter((name) => filter[name] !== undefined);
  return (kind) =>
    (operations?.includes(kind.operation) ?? true) && fields.every((name) => kind[name] === filter[name]);
}
