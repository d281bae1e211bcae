import { randomBytes } from 'node:crypto';
import { ObjectStore, type Provider } from '../../ts/storage/index.js';
import { type Case, NotApplicable } from './case.js';
import { Difference, same, show } from './checks.js';
import { OUTSIDE, Sandbox } from './sandbox.js';

/** Gives the store or provider under test. It is called once, and the suite closes what it returns. */
export type OpenStore = () => ObjectStore | Provider | Promise<ObjectStore | Provider>;

/** One run of the suite on one store, all of it below one random prefix. */
export class Session {
  readonly prefix = `tstest-conformance-${randomBytes(6).toString('hex')}/`;
  readonly #open: OpenStore;
  #store?: ObjectStore;
  #attempted = false;
  #usable = false;

  constructor(open: OpenStore) {
    this.#open = open;
  }

  /**
   * Opens the store on the first call and sees that it takes a write. If that fails, only that call fails:
   * the later ones do not apply.
   */
  async connect(): Promise<ObjectStore> {
    if (!this.#attempted) {
      this.#attempted = true;
      await this.#probe().catch((error: unknown) => {
        throw new Difference('opening the store and writing to it', 'success', show(error), error);
      });
      this.#usable = true;
    }
    if (!this.#store || !this.#usable) throw new NotApplicable('the store could not be opened');
    return this.#store;
  }

  /** Runs a case in a sandbox of its own. `defer` gets the clean-up, to run however the case ends. */
  async run(
    id: string,
    { needs = [], run }: Pick<Case, 'needs' | 'run'>,
    defer: (cleanUp: () => Promise<void>) => void,
  ): Promise<void> {
    const store = await this.connect();
    const missing = needs.filter((capability) => !store.capabilities[capability]);
    if (missing.length > 0) throw new NotApplicable(`does not declare ${missing.join(' or ')}`);
    const sandbox = new Sandbox(store, `${this.prefix}${id}/`);
    defer(() => sandbox.end());
    try {
      await run(sandbox);
    } catch (error) {
      if (error instanceof NotApplicable) throw error;
      // Without the random prefix, a report reads the same from run to run.
      const relative = (text: string): string => text.replaceAll(sandbox.prefix, '');
      if (!(error instanceof Difference)) throw new Difference('a call', 'success', relative(show(error)), error);
      throw Object.assign(error, { actual: relative(error.actual ?? '') });
    }
  }

  /** Deletes what the cases' own clean-up missed, such as an object that the provider stored under another key. */
  async sweep(): Promise<void> {
    const store = await this.connect();
    const everything = new Sandbox(store, this.prefix);
    // A faulty listing may name keys that are not ours.
    const ours = async (): Promise<string[]> => (await everything.keys()).filter((key) => !key.startsWith(OUTSIDE));
    for (const key of await ours()) await everything.delete(key).catch(() => {});
    same(`the keys left below ${this.prefix}`, await ours(), []);
  }

  async close(): Promise<void> {
    // A filtered run has no sweep.
    if (this.#usable) await this.#store?.delete(`${this.prefix}probe`).catch(() => {});
    await this.#store?.close();
  }

  async #probe(): Promise<void> {
    const opened = await this.#open();
    // Not instanceof: the store may come from another copy of this package.
    const isStore = typeof (opened as ObjectStore | undefined)?.iterate === 'function' && 'move' in opened;
    this.#store = isStore ? (opened as ObjectStore) : new ObjectStore(opened as Provider);
    await this.#store.put(`${this.prefix}probe`, 'probe');
  }
}
