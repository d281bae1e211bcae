import { createCipheriv, createHash } from 'node:crypto';

const SIZES = [1000, 64 * 1024, 300 * 1024, 1024 * 1024];
const PACE = 250;

/** Bytes that follow from the key, so that any object can be checked without keeping it. */
export function contentOf(key) {
  const seed = createHash('sha256').update(key).digest();
  return createCipheriv('aes-256-ctr', seed, Buffer.alloc(16)).update(Buffer.alloc(SIZES[seed[0] % SIZES.length]));
}

/**
 * Starts a write and a read four times a second, whether or not earlier ones have ended, through each gateway in turn.
 * So the longest wait of any call is how long some object was out of reach.
 */
export class Traffic {
  acknowledged = [];
  /** Reads that gave other bytes than were written, or no object. */
  wrong = [];
  #calls = [];
  #turn = 0;
  #timer;

  /** `gateways` is a Set of stores. The calls through one that is taken out of it no longer count. */
  constructor(gateways, random) {
    this.gateways = gateways;
    this.random = random;
  }

  start() {
    this.#timer = setInterval(() => {
      const stores = [...this.gateways];
      const key = `traffic/${this.#turn++}`;
      const [writer, reader] = [stores[this.#turn % stores.length], stores[(this.#turn + 1) % stores.length]];
      this.#time(
        'write',
        writer,
        writer.put(key, contentOf(key)).then(() => this.acknowledged.push(key)),
      );
      const old = this.acknowledged[Math.floor(this.random() * this.acknowledged.length)];
      if (old) this.#time('read', reader, this.check(reader, old));
    }, PACE);
  }

  /** Stops, waits for the calls under way, and gives the figures of those since the start. */
  async stop() {
    clearInterval(this.#timer);
    const counted = this.#calls.splice(0).filter(({ store }) => this.gateways.has(store));
    const calls = await Promise.all(counted.map(({ outcome }) => outcome));
    const longest = (kind) => Math.max(0, ...calls.filter((call) => call.kind === kind).map(({ seconds }) => seconds));
    const errors = calls.flatMap(({ error }) => error?.message ?? []);
    return { calls: calls.length, errors, readPause: longest('read'), writePause: longest('write') };
  }

  async check(store, key) {
    const bytes = await store.get(key).then(
      (body) => body.bytes(),
      (error) => (error.code === 'NotFound' ? new Uint8Array() : Promise.reject(error)),
    );
    if (!contentOf(key).equals(bytes)) this.wrong.push(key);
  }

  #time(kind, store, call) {
    const start = performance.now();
    const end = (error) => ({ kind, error, seconds: (performance.now() - start) / 1000 });
    this.#calls.push({ store, outcome: call.then(() => end(), end) });
  }
}
