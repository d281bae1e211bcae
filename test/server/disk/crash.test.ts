// CRASH_ROUNDS=100 and CRASH_SEED=N make this the long run that docs/server-storage.md describes.
import { hash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { tempDir } from '../../../ts_tapbundle/fixtures/temp-dir.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { reachBlobFiles } from './blob-files.js';
import { spawnServer } from './spawn-server.js';

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 4);
const SEED = process.env.CRASH_SEED ?? '1';
const INLINE_BYTES = 16 * 1024;

/** Gives whole numbers below a limit. Each writer has its own, so that its choices do not depend on the others' pace. */
function seeded(name: string) {
  let count = 0;
  return (limit: number) => hash('md5', `${SEED} ${name} ${count++}`, 'buffer').readUInt32LE() % limit;
}

/** What a key holds: the MD5 of its bytes, and how many files those take. */
const ABSENT = { md5: 'absent', files: 0 };
const stateOf = (parts: Buffer[]) => ({
  md5: hash('md5', Buffer.concat(parts)),
  files: parts.filter((part) => part.length > INLINE_BYTES).length,
});

async function call(url: string, method: string, body?: Buffer | string) {
  const response = await fetch(url, { method, body });
  const text = await response.text();
  if (!response.ok) throw new RangeError(`${method} ${url} answered ${response.status}: ${text}`);
  return text;
}

const partXml = (part: Buffer, index: number) =>
  `<Part><PartNumber>${index + 1}</PartNumber><ETag>${hash('md5', part)}</ETag></Part>`;

/** One client with three keys of its own, so that what each key may hold after a crash is known exactly. */
class Writer {
  readonly acknowledged = new Map<string, typeof ABSENT>();
  inFlight?: { key: string; state: typeof ABSENT };
  upload?: { path: string; etags: string[] };
  readonly random;

  constructor(
    readonly name: string,
    readonly sizes: (random: (limit: number) => number) => number[],
  ) {
    this.random = seeded(name);
    for (const index of [0, 1, 2]) this.acknowledged.set(`${name}-${index}`, ABSENT);
  }

  async write(url: string) {
    const key = `${this.name}-${this.random(3)}`;
    const sizes = this.random(5) === 0 ? [] : this.sizes(this.random);
    const parts = sizes.map((size) => Buffer.alloc(size, `${this.random(2 ** 32)},`));
    const state = parts.length > 0 ? stateOf(parts) : ABSENT;
    if (parts.length > 1) {
      const id = /<UploadId>(\w+)/.exec(await call(`${url}/${key}?uploads`, 'POST'))?.[1];
      this.upload = { path: `${key}?uploadId=${id}`, etags: [] };
      for (const [index, part] of parts.entries()) {
        await call(`${url}/${this.upload.path}&partNumber=${index + 1}`, 'PUT', part);
        this.upload.etags.push(hash('md5', part));
      }
    }
    this.inFlight = { key, state };
    if (this.upload) {
      const document = `<CompleteMultipartUpload>${parts.map(partXml).join('')}</CompleteMultipartUpload>`;
      await call(`${url}/${this.upload.path}`, 'POST', document);
    } else await call(`${url}/${key}`, parts[0] ? 'PUT' : 'DELETE', parts[0]);
    this.acknowledged.set(key, state);
    this.inFlight = this.upload = undefined;
  }

  async verify(url: string) {
    for (const [key, state] of this.acknowledged) {
      const response = await fetch(`${url}/${key}`);
      const md5 = hash('md5', Buffer.from(await response.arrayBuffer()));
      const found = response.status === 404 ? ABSENT.md5 : md5;
      if (this.inFlight?.key === key && this.inFlight.state.md5 === found) {
        this.acknowledged.set(key, this.inFlight.state);
        this.upload = undefined;
      } else expect({ key, found }).toEqual({ key, found: state.md5 });
    }
    if (this.upload) {
      const listing = await call(`${url}/${this.upload.path}`, 'GET');
      for (const etag of this.upload.etags) expect(listing).toContain(etag);
    }
    this.inFlight = this.upload = undefined;
  }
}

tap.timeout(ROUNDS * 15_000).test('kill -9 loses no acknowledged write, tears none and leaves no orphan', async () => {
  const directory = await tempDir();
  const random = seeded('kill');
  const writers = [
    ...['a', 'b', 'c'].map((name) => new Writer(`small-${name}`, (next) => [1 + next(INLINE_BYTES)])),
    ...['a', 'b'].map((name) => new Writer(`mixed-${name}`, (next) => [1 + next(4 * INLINE_BYTES)])),
    new Writer('large', (next) => [1 + next(3 * 2 ** 20)]),
    new Writer('multipart', (next) => [5 * 2 ** 20, 1 + next(2 * INLINE_BYTES)]),
  ];
  const counts = Object.fromEntries(writers.map(({ name }) => [name, 0]));
  for (let round = 0; ; round++) {
    const { url, kill } = await spawnServer(directory);
    for (const writer of writers) await writer.verify(url);
    for (const [, key, id] of (await call(`${url}?uploads`, 'GET')).matchAll(/<Key>(.+?)<.*?<UploadId>(\w+)/g)) {
      await call(`${url}/${key}?uploadId=${id}`, 'DELETE');
    }
    const states = writers.flatMap(({ acknowledged }) => [...acknowledged.values()]);
    await reachBlobFiles(
      directory,
      states.reduce((sum, { files }) => sum + files, 0),
    );
    if (round === ROUNDS) break;

    // The kill comes a moment after some writer's next few writes, so it finds each kind at work on any machine.
    const trigger = writers[random(writers.length)];
    const killAt = counts[trigger.name] + 1 + random(4);
    const delay = random(20);
    let isKilled = false;
    const killSoon = () =>
      setTimeout(delay).then(() => {
        isKilled = true;
        return kill();
      });
    const run = async (writer: Writer) => {
      try {
        for (;;) {
          await writer.write(url);
          if (++counts[writer.name] === killAt && writer === trigger) killSoon();
        }
      } catch (error) {
        if (!isKilled || error instanceof RangeError) throw error;
      }
    };
    await Promise.all(writers.map(run));
    await kill();
  }
  console.log(`Acknowledged in ${ROUNDS} rounds: ${JSON.stringify(counts)}`);
});

export default tap.start();
