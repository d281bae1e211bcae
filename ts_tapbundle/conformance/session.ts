import { randomBytes } from 'node:crypto';
import { ObjectStore, type Provider, StorageError } from '../../ts/storage/index.js';
import { type Case, type CaseContext, NotApplicable } from './case.js';
import { Difference, same, show } from './checks.js';
import { OUTSIDE, Sandbox } from './sandbox.js';

/** Gives the store or provider under test. It is called once, and the suite closes what it returns. */
export type OpenStore = () => ObjectStore | Provider | Promise<ObjectStore | Provider>;

/**
 * One run of the suite on one store, all of it below one random prefix. A store that cannot be opened, or that stops
 * answering, fails the case that found this out. The later cases do not apply.
 */
export class Session {
  readonly prefix = `tstest-conformance-${randomBytes(6).toString('hex')}/`;
  readonly #probeKey = `${this.prefix}probe`;
  readonly #open: OpenStore;
  #store?: ObjectStore;
  #attempted = false;
  /** The store, once it has taken a write. */
  #opened?: ObjectStore;
  /** The case during which the store stopped answering. */
  #lostDuring?: string;

  constructor(
    open: OpenStore,
    readonly seed = 1,
  ) {
    this.#open = open;
  }

  /** Opens the store on the first call, and sees that it takes a write. */
  async connect(): Promise<ObjectStore> {
    if (!this.#attempted) {
      this.#attempted = true;
      try {
        this.#store = toStore(await this.#open());
        await this.#store.put(this.#probeKey, 'probe');
        this.#opened = this.#store;
      } catch (error) {
        throw new Difference('opening the store and writing to it', 'success', show(error), error);
      }
    }
    if (!this.#opened) throw new NotApplicable('the store could not be opened');
    return this.#opened;
  }

  /** Runs a case in a sandbox of its own. `defer` gets the clean-up, to run however the case ends. */
  async run(
    id: string,
    { needs = [], run }: Pick<Case, 'needs' | 'run'>,
    defer: (cleanUp: () => Promise<void>) => void,
  ): Promise<void> {
    const store = await this.connect();
    if (this.#lostDuring) throw new NotApplicable(`the store stopped answering during ${this.#lostDuring}`);
    const missing = needs.filter((capability) => !store.capabilities[capability]);
    if (missing.length > 0) throw new NotApplicable(`does not declare ${missing.join(' or ')}`);
    const sandbox = new Sandbox(store, `${this.prefix}${id}/`);
    defer(() => sandbox.end());
    try {
      await run(sandbox, contextOf(this.seed));
    } catch (error) {
      if (error instanceof NotApplicable) throw error;
      if (await store.head(this.#probeKey).then(() => false, isUnavailable)) this.#lostDuring = id;
      const difference =
        error instanceof Difference ? error : new Difference(sandbox.callBehind(error), 'success', show(error), error);
      // Without the random prefix, a report reads the same from run to run.
      throw Object.assign(difference, { actual: difference.actual?.replaceAll(sandbox.prefix, '') });
    }
  }

  /** Deletes what the cases' own clean-up missed, such as an object that the provider stored under another key. */
  async sweep(): Promise<void> {
    const everything = new Sandbox(await this.connect(), this.prefix);
    const what = `the keys left below ${this.prefix}`;
    const ours = async (): Promise<string[]> => {
      const keys = await everything.keys().catch((error: unknown) => {
        throw new Difference(what, '[]', show(error), error);
      });
      // A faulty listing may name keys that are not ours.
      return keys.filter((key) => !key.startsWith(OUTSIDE));
    };
    await everything.deleteMany(await ours());
    same(what, await ours(), []);
  }

  async close(): Promise<void> {
    // A filtered run has no sweep.
    await this.#opened?.delete(this.#probeKey).catch(() => {});
    await this.#store?.close();
  }
}

/** Not by instanceof: a store may come from another copy of this package. */
function toStore(opened: ObjectStore | Provider): ObjectStore {
  const { iterate, pages } = (opened ?? {}) as Partial<ObjectStore>;
  return iterate && pages ? (opened as ObjectStore) : new ObjectStore(opened as Provider);
}

function isUnavailable(error: unknown): boolean {
  return error instanceof StorageError && error.code === 'Unavailable';
}

function contextOf(seed: number): CaseContext {
  return {
    seed,
    get raw(): never {
      throw new NotApplicable('the target is not a plugin');
    },
    get faults(): never {
      throw new NotApplicable('the target is not on our own server');
    },
    get traffic(): never {
      throw new NotApplicable('the target is not an S3 store');
    },
  };
}
