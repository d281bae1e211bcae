import { chunked, KIB, MULTIPART_SIZE, noise, numberedKeys } from '../bodies.js';
import type { Case, Traffic } from '../case.js';
import { fails, holds, same } from '../checks.js';
import { REQUEST_BUDGETS } from '../request-budgets.js';
import type { Sandbox } from '../sandbox.js';
import { trafficSince } from '../traffic-meter.js';

interface Budget extends Omit<Case, 'run'>, Pick<Traffic, 'requests'> {
  /** The bytes of objects that the call has to move, either way. */
  payload?: number;
  /** Not counted. By default it stores `BODY` at `a`. */
  prepare?(store: Sandbox): Promise<unknown>;
  call(store: Sandbox): Promise<unknown>;
}

const BODY = noise(64 * KIB);
/** Room for XML. It is less than `BODY`, so an object that travels needlessly shows. */
const OVERHEAD = 32 * KIB;
/** A real service has a request retried now and then, so the cheapest try counts. */
const TRIES = 3;

const nothing = async (): Promise<void> => {};
const KEYS = numberedKeys(20);

const BUDGETS: Budget[] = [
  {
    id: 'put',
    rule: 'A small put is one request.',
    requests: REQUEST_BUDGETS.put,
    payload: BODY.length,
    prepare: nothing,
    call: (store) => store.put('a', BODY),
  },
  {
    id: 'put-stream',
    rule: 'A short stream of unknown length is one request.',
    requests: REQUEST_BUDGETS.put,
    payload: BODY.length,
    prepare: nothing,
    call: (store) => store.put('a', chunked(BODY, 8 * KIB)),
  },
  {
    id: 'put-conditional',
    rule: 'A conditional put is one request.',
    needs: ['conditionalWrites'],
    requests: REQUEST_BUDGETS.put,
    payload: BODY.length,
    prepare: (store) => store.delete('a'),
    call: (store) => store.put('a', BODY, { ifNoneMatch: '*' }),
  },
  {
    id: 'put-multipart',
    rule: 'A put of 9 MiB is at most four requests, and sends each byte once.',
    requests: REQUEST_BUDGETS.putInTwoParts,
    payload: MULTIPART_SIZE,
    prepare: nothing,
    call: (store) => store.put('a', new Uint8Array(MULTIPART_SIZE)),
  },
  {
    id: 'get',
    rule: 'A get is one request.',
    requests: REQUEST_BUDGETS.get,
    payload: BODY.length,
    call: (store) => store.bytes('a'),
  },
  {
    id: 'get-range',
    rule: 'A ranged get is one request, and receives only the range.',
    needs: ['ranges'],
    requests: REQUEST_BUDGETS.get,
    call: (store) => store.bytes('a', { range: { suffix: 100 } }),
  },
  {
    id: 'get-missing',
    rule: 'A get of a missing key is one request.',
    requests: REQUEST_BUDGETS.get,
    prepare: nothing,
    call: (store) => fails('the get', store.get('a'), 'NotFound'),
  },
  {
    id: 'head',
    rule: 'A head is one request, and receives no body.',
    requests: REQUEST_BUDGETS.head,
    call: (store) => store.head('a'),
  },
  {
    id: 'exists',
    rule: 'Asking whether a stored key exists is one request.',
    requests: REQUEST_BUDGETS.head,
    call: async (store) => same('exists', await store.exists('a'), true),
  },
  {
    id: 'exists-missing',
    rule: 'Asking whether a missing key exists is at most two requests.',
    requests: REQUEST_BUDGETS.headMissing,
    prepare: nothing,
    call: async (store) => same('exists', await store.exists('a'), false),
  },
  {
    id: 'list',
    rule: 'A page of a listing is one request, whatever it holds.',
    requests: REQUEST_BUDGETS.listPage,
    prepare: (store) => store.seed(KEYS),
    call: (store) => store.list(),
  },
  {
    id: 'delete',
    rule: 'A delete is one request.',
    requests: REQUEST_BUDGETS.delete,
    call: (store) => store.delete('a'),
  },
  {
    id: 'delete-many',
    rule: 'A batch delete is one request.',
    needs: ['deleteMany'],
    requests: REQUEST_BUDGETS.deleteBatch,
    prepare: (store) => store.seed(KEYS),
    call: async (store) => same('the deleted keys', (await store.deleteMany(KEYS)).deleted, KEYS),
  },
  {
    id: 'copy',
    rule: "A copy is at most two requests, and the object's bytes stay on the service.",
    needs: ['copy'],
    requests: REQUEST_BUDGETS.copy,
    call: (store) => store.copy('a', 'b'),
  },
  {
    id: 'move',
    rule: "A move is at most three requests, and the object's bytes stay on the service.",
    needs: ['copy'],
    requests: REQUEST_BUDGETS.move,
    call: (store) => store.move('a', 'b'),
  },
  {
    id: 'presign',
    rule: 'Presigning makes no request.',
    needs: ['presign'],
    requests: REQUEST_BUDGETS.presign,
    prepare: nothing,
    call: (store) => store.presign('a'),
  },
];

export const requests: Case[] = BUDGETS.map(({ requests: most, payload = 0, prepare, call, ...rest }) => ({
  ...rest,
  async run(store, { traffic }) {
    const mostBytes = payload + OVERHEAD;
    for (let attempt = 1; attempt <= TRIES; attempt++) {
      await (prepare ? prepare(store) : store.put('a', BODY));
      const before = traffic();
      await call(store);
      const spent = trafficSince(before, traffic());
      const bytes = spent.bytesSent + spent.bytesReceived;
      if (spent.requests <= most && bytes <= mostBytes) return;
      if (attempt < TRIES) continue;
      holds('the number of requests', spent.requests, `at most ${most}`, spent.requests <= most);
      holds('the bytes sent and received', bytes, `at most ${mostBytes}`, bytes <= mostBytes);
    }
  },
}));
