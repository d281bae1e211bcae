// The rows that need a large folder. BENCH_KEYS and BENCH_GIB make them smaller, and TMPDIR says where they write.
import { fork } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { median, printFigure } from '../report.mjs';

const MiB = 2 ** 20;
const KEY_COUNTS = [10_000, Number(process.env.BENCH_KEYS ?? 1_000_000)];
const LARGE_MIB = Math.round(Number(process.env.BENCH_GIB ?? 5) * 1024);

const keyOf = (index) => `folder-${index % 100}/object-${String(index).padStart(9, '0')}`;

async function inFolder(work) {
  const folder = await mkdtemp(join(tmpdir(), 'tstest-bench-'));
  try {
    await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Runs `work` against a server in a new process. */
async function withServer(directory, work) {
  const child = fork(new URL('disk-server.mjs', import.meta.url), [directory]);
  const exited = once(child, 'exit');
  const next = async () => {
    const [message] = await Promise.race([once(child, 'message'), exited.then(() => [])]);
    if (!message) throw new Error('The server ended before it answered.');
    return message;
  };
  try {
    return await work({ ...(await next()), peakBytes: () => child.send('peak') && next() });
  } finally {
    if (child.connected) child.disconnect();
    await exited;
  }
}

async function send(url, options, writeBody = () => {}) {
  const outgoing = request(url, options);
  const [[response]] = await Promise.all([
    once(outgoing, 'response'),
    Promise.resolve(writeBody(outgoing)).then(() => outgoing.end()),
  ]);
  if (response.statusCode !== 200) throw new Error(`${url} answered ${await text(response)}`);
  return response;
}

/** Puts one object, and stores its record under the other keys: a million requests would take minutes. */
async function fill(directory, count) {
  const body = randomBytes(64);
  const put = ({ url }) =>
    send(`${url}/${keyOf(0)}`, { method: 'PUT', headers: { 'content-length': body.length } }, (outgoing) =>
      outgoing.write(body),
    );
  await withServer(directory, async (server) => text(await put(server)));
  const { tsImport } = await import('tsx/esm/api');
  const source = await tsImport('../../ts/server/store/index.ts', import.meta.url);
  const store = await source.openStore({ storage: { directory } });
  const bucket = source.requireBucket(store.catalog, 'bucket');
  const model = source.requireObject(store.catalog, bucket, keyOf(0));
  for (let first = 1; first < count; first += 20_000) {
    await store.transact((change) => {
      for (let index = first; index < Math.min(count, first + 20_000); index++) {
        const writer = store.create(bucket.name, body.length);
        writer.write(body);
        const extents = change.refer(writer.finish().pieces);
        source.storeObject(change, bucket, { ...model, key: keyOf(index), extents });
      }
    });
  }
  await store.close();
}

/** The median time of a full page, each from another place in the bucket. */
async function timePages(url, count, round) {
  const times = [];
  for (let page = 0; page < 30; page++) {
    const after = keyOf(100 * ((page * 7919 + round * 104_729) % Math.floor(count / 100)) + page * 2 + round);
    const start = performance.now();
    const listing = await text(await send(`${url}?list-type=2&start-after=${after}`));
    times.push(performance.now() - start);
    if (!listing.includes('<KeyCount>1000<')) throw new Error(`The page after ${after} is not full.`);
  }
  return median(times);
}

async function manyKeys(folder) {
  const sides = KEY_COUNTS.map((count, index) => ({ count, directory: join(folder, `${index}`), page: [], start: [] }));
  for (const { directory, count } of sides) await fill(directory, count);
  for (let round = 0; round < 7; round++) {
    for (const side of sides) {
      await withServer(side.directory, async ({ url, startMs }) => {
        side.start.push(startMs);
        side.page.push(await timePages(url, side.count, round));
      });
    }
  }
  for (const [name, label] of Object.entries({ page: 'a page of 1,000', start: 'import and start' })) {
    for (const side of sides)
      printFigure(`${label} at ${side.count.toLocaleString('en')} keys, ms`, median(side[name]));
    printFigure(`${label}, ratio`, median(sides[1][name]) / median(sides[0][name]), { atMost: 1.5 });
  }
}

async function largeObject({ url, peakBytes }) {
  const block = randomBytes(MiB);
  const size = LARGE_MIB * MiB;
  const timed = async (work) => {
    const start = performance.now();
    return { result: await work(), speed: size / 1000 / (performance.now() - start) };
  };
  const md5 = await timed(() => {
    const hash = createHash('md5');
    for (let index = 0; index < LARGE_MIB; index++) hash.update(block);
    return hash.digest('hex');
  });
  const upload = await timed(() =>
    send(`${url}/large`, { method: 'PUT', headers: { 'content-length': size } }, async (outgoing) => {
      for (let index = 0; index < LARGE_MIB; index++) if (!outgoing.write(block)) await once(outgoing, 'drain');
    }),
  );
  if (upload.result.resume().headers.etag !== `"${md5.result}"`) throw new Error('The upload has the wrong ETag.');
  const download = await timed(async () => {
    let position = 0;
    const twice = Buffer.concat([block, block]);
    for await (const chunk of await send(`${url}/large`)) {
      for (let from = 0; from < chunk.length; from += MiB) {
        const piece = chunk.subarray(from, from + MiB);
        const expected = twice.subarray(position % MiB, (position % MiB) + piece.length);
        if (!piece.equals(expected)) throw new Error(`The download differs near byte ${position}.`);
        position += piece.length;
      }
    }
    if (position !== size) throw new Error(`The download has ${position} of ${size} bytes.`);
  });
  printFigure('size, GiB', LARGE_MIB / 1024);
  for (const [name, { speed }] of Object.entries({ MD5: md5, upload, download })) printFigure(`${name}, MB/s`, speed);
  printFigure('upload over MD5', upload.speed / md5.speed, { atLeast: 0.7 });
  printFigure("the server's peak resident memory, MB", (await peakBytes()) / 1e6, { atMost: 200 });
}

export const diskRows = {
  'many-keys': () => inFolder(manyKeys),
  'large-object': () => inFolder((folder) => withServer(folder, largeObject)),
};
