import type { FaultRule } from '../../../ts/server/index.js';
import { KIB, MULTIPART_SIZE, noise, numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { Difference, holds, same, sameBytes } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

/** Checks the store once the fault is gone. */
type Verdict = () => Promise<void>;

/** A call to disturb. Each works on keys of its own, so that several can run at once. */
export interface Operation {
  /** In a rule: "a put". */
  subject: string;
  /** In a rule: what has to hold. */
  outcome: string;
  needs?: Case['needs'];
  /** The request that the fault is aimed at. */
  request: Extract<FaultRule['operation'], string>;
  /** The key in that request's URL, if it has one. */
  key?: string;
  /** Stores what the call needs, and gives the call. */
  prepare(store: Sandbox): Promise<() => Promise<Verdict>>;
}

const OLD = noise(KIB, 1);
const SMALL = noise(8 * KIB, 2);
/** Longer than what the s3 provider reads ahead, so that it is streamed. */
const STREAMED = noise(256 * KIB, 3);
let inParts: Uint8Array | undefined;

/** Undefined if the call failed, as any call under a fault may. */
function resultOf<T>(call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => {
    if (error instanceof Difference) throw error;
    return undefined;
  });
}

/** A write that failed may still have happened, but only whole. */
async function checkWritten(store: Sandbox, key: string, body: Uint8Array, succeeded: boolean): Promise<void> {
  const stored = await store.bytes(key);
  if (succeeded) sameBytes('the object after a call that reported success', stored, body);
  else if (Buffer.compare(stored, body) !== 0) sameBytes('the old object after a call that failed', stored, OLD);
}

function upload(subject: string, request: Operation['request'], key: string, bodyOf: () => Uint8Array): Operation {
  return {
    subject,
    outcome: 'stores all its bytes, or fails and leaves a whole object',
    request,
    key,
    async prepare(store) {
      await store.put(key, OLD);
      return async () => {
        const result = await resultOf(store.put(key, bodyOf()));
        return () => checkWritten(store, key, bodyOf(), result !== undefined);
      };
    },
  };
}

function download(subject: string, key: string, body: Uint8Array, range?: { start: number; end: number }): Operation {
  return {
    subject,
    outcome: 'gives the right bytes or fails',
    needs: range && ['ranges'],
    request: 'GetObject',
    key,
    async prepare(store) {
      await store.put(key, body);
      return async () => {
        const bytes = await resultOf(store.bytes(key, { range }));
        return async () =>
          bytes && sameBytes('the download', bytes, body.subarray(range?.start, range && range.end + 1));
      };
    },
  };
}

function transfer(subject: string, method: 'copy' | 'move', name: string, request: Operation['request']): Operation {
  const [from, to] = [`${name}-from`, `${name}-to`];
  return {
    subject,
    outcome: method === 'move' ? 'arrives whole, or fails and loses nothing' : 'arrives whole or fails',
    needs: ['copy'],
    request,
    key: request === 'DeleteObject' ? from : to,
    async prepare(store) {
      await Promise.all([store.put(from, SMALL), store.put(to, OLD)]);
      return async () => {
        const succeeded = (await resultOf(store[method](from, to))) !== undefined;
        return async () => {
          const isKept = await store.exists(from);
          // A delete whose answer was lost has still happened.
          const mayBeGone = method === 'move' && (succeeded || request === 'DeleteObject');
          if (!mayBeGone) same('whether the source exists', isKept, true);
          if (method === 'move' && succeeded) same('whether the source exists after a move', isKept, false);
          if (isKept) sameBytes('the source', await store.bytes(from), SMALL);
          await checkWritten(store, to, SMALL, succeeded || !isKept);
        };
      };
    },
  };
}

const list: Operation = {
  subject: 'a listing',
  outcome: 'is complete or fails',
  request: 'ListObjectsV2',
  async prepare(store) {
    const keys = numberedKeys(5, 'list/');
    await store.seed(keys);
    return async () => {
      const listed = await resultOf(store.keys({ prefix: 'list/', limit: 3 }));
      return async () => listed && same('the listed keys', listed, keys);
    };
  },
};

const deleteMany: Operation = {
  subject: 'a batch delete',
  outcome: 'reports as deleted only what is gone',
  needs: ['deleteMany'],
  request: 'DeleteObjects',
  async prepare(store) {
    const keys = numberedKeys(3, 'batch/');
    await store.seed([...keys, 'batch/spared']);
    return async () => {
      const result = await resultOf(store.deleteMany(keys));
      return async () => {
        const left = await store.keys({ prefix: 'batch/' });
        const survivors = result?.deleted.filter((key) => left.includes(key)) ?? [];
        same('the keys that were reported as deleted and still exist', survivors, []);
        holds('the keys left', left, 'the one that was not named', left.includes('batch/spared'));
      };
    };
  },
};

const twoParts = (): Uint8Array => {
  inParts ??= noise(MULTIPART_SIZE, 4);
  return inParts;
};

export const OPERATIONS = {
  put: upload('a put', 'PutObject', 'put', () => SMALL),
  part: upload('a multipart upload, at a part,', 'UploadPart', 'part', twoParts),
  completion: upload('a multipart upload, at its completion,', 'CompleteMultipartUpload', 'completion', twoParts),
  get: download('a get', 'get', SMALL),
  'get-large': download('a streamed get', 'get-large', STREAMED),
  range: download('a ranged get', 'range', STREAMED, { start: 1000, end: 200_000 }),
  list,
  copy: transfer('a copy', 'copy', 'copy', 'CopyObject'),
  move: transfer('a move', 'move', 'move', 'CopyObject'),
  'move-delete': transfer('a move, at its delete,', 'move', 'move-delete', 'DeleteObject'),
  'delete-many': deleteMany,
} satisfies Record<string, Operation>;
