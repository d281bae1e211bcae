import { randomBytes } from 'node:crypto';
import { StorageError } from '../../ts/storage/index.js';
import { type Case, type CaseContext, NotApplicable } from './case.js';
import { Difference, same, show } from './checks.js';
import { everyPage } from './every-page.js';
import { mountIfFileSystem } from './file-system-mount.js';
import { GROUP_NEEDS, LACKS, type Means } from './means.js';
import type { ConformanceOptions } from './options.js';
import { Sandbox } from './sandbox.js';
import { DEFAULT_BUCKET_NAME, type OpenStore, Subject } from './subject.js';
import { TrafficMeter } from './traffic-meter.js';
import { Stuck, unlessStuck } from './unless-stuck.js';

export type { OpenStore } from './subject.js';

type Fault = ReturnType<CaseContext['faults']['add']>;
type Stop = () => Promise<unknown>;

export type SessionOptions = Pick<ConformanceOptions, 'seed' | 'bucketName' | 'patience' | 'createBuckets' | 'reopen'>;

const PATIENCE = { opening: 10_000, least: 5000, leastOnS3: 30_000, inFirstWrites: 200 };
/** After this many cases have hung, waiting for the others would tell nothing new. */
const MAX_HANGS = 3;
const STOPPED = 'the run was stopped';

/**
 * One run of the suite on one store, all of it below one random prefix. A store that cannot be opened, or that stops
 * answering, fails the case that found this out. The later cases do not apply.
 */
export class Session {
  readonly prefix = `tstest-conformance-${randomBytes(6).toString('hex')}/`;
  readonly seed: number;
  readonly #probeKey = `${this.prefix}probe`;
  readonly #open: OpenStore;
  readonly #options: SessionOptions;
  #meter?: TrafficMeter;
  #opening?: Promise<Subject>;
  #subject?: Subject;
  #sandbox?: Sandbox;
  #state: 'new' | 'unusable' | 'ready' | 'swept' = 'new';
  #isS3 = false;
  #patience = PATIENCE.opening;
  #hangs = 0;
  /** Why no further case is run. */
  #halted?: string;
  #abandonCase?: (reason: NotApplicable) => void;

  constructor(open: OpenStore, options: SessionOptions = {}) {
    this.#open = open;
    this.#options = options;
    this.seed = options.seed ?? 1;
  }

  /** Calls `open` the first time, and sends nothing to the store. */
  open(): Promise<Subject> {
    this.#opening ??= (async () => {
      if (this.#halted) throw new NotApplicable(this.#halted);
      const opening = Promise.resolve()
        .then(this.#open)
        .then((opened) => mountIfFileSystem(opened, this.prefix));
      this.#subject = new Subject(await this.#wait(opening), this.#bucketName);
      return this.#subject;
    })();
    return this.#opening;
  }

  /** Opens the store, and the first time sees that it takes a write. */
  async connect(): Promise<Subject> {
    if (this.#state === 'new') {
      if (this.#halted) throw new NotApplicable(this.#halted);
      this.#state = 'unusable';
      await this.#probe().catch((error: unknown) => {
        const actual = error instanceof Stuck ? error.message : show(error);
        throw new Difference('opening the store and writing to it', 'success', actual, error);
      });
      this.#state = 'ready';
    }
    if (this.#state === 'unusable') throw new NotApplicable('the store could not be opened');
    return this.open();
  }

  /** Known once the store has taken a write. */
  has(means: Means): boolean {
    const { plugin, faults, mount } = this.#subject ?? {};
    return Boolean({ raw: plugin, faults, traffic: this.#isS3, files: mount }[means]);
  }

  /** Runs a case in a sandbox of its own. `defer` gets the clean-up, to run however the case ends. */
  async run(
    id: string,
    { needs = [], needsOfFiles = [], run }: Pick<Case, 'needs' | 'needsOfFiles' | 'run'>,
    defer: (cleanUp: () => Promise<void>) => void,
  ): Promise<void> {
    const subject = await this.connect();
    if (this.#halted) throw new NotApplicable(this.#halted);
    const means = GROUP_NEEDS[id.split('.')[0]];
    if (means && !this.has(means)) throw new NotApplicable(LACKS[means]);
    const missing = [
      ...needs.filter((capability) => !subject.store.capabilities[capability]),
      ...needsOfFiles.filter((capability) => !subject.mount?.provider.capabilities[capability]),
    ];
    if (missing.length > 0) throw new NotApplicable(`does not declare ${missing.join(' or ')}`);

    const sandbox = new Sandbox(subject.store, `${this.prefix}${id}/`, (error) => subject.beganInPlugin(error));
    const faults: Fault[] = [];
    const removeFaults = (): void => {
      for (const fault of faults.splice(0)) fault.remove();
    };
    const stops: Stop[] = [];
    this.#sandbox = sandbox;
    defer(async () => {
      removeFaults();
      await sandbox.end((step) => this.#tidy(step));
      for (const stop of stops) await this.#tidy(Promise.resolve().then(stop));
    });
    try {
      const work = new Promise((resolve, reject) => {
        this.#abandonCase = reject;
        run(sandbox, this.#contextOf(id, subject, sandbox, faults, stops)).then(resolve, reject);
      });
      await this.#wait(work);
    } catch (error) {
      if (error instanceof NotApplicable) throw error;
      const difference = toDifference(error, sandbox);
      removeFaults();
      await this.#checkPulse(subject, id, error instanceof Stuck);
      // Without the random prefix, a report reads the same from run to run.
      const [message, expected, actual] = [difference.message, difference.expected, difference.actual].map((text) =>
        (subject.mount?.shorten(text, id) ?? text)?.replaceAll(sandbox.prefix, '').replaceAll(this.prefix, '…/'),
      );
      throw Object.assign(difference, { message, expected, actual });
    }
  }

  /** Gives up the running case and skips the later ones. Cleaning up still works. */
  stop(): void {
    this.#halted = STOPPED;
    this.#abandonCase?.(new NotApplicable(STOPPED));
  }

  /** Deletes what the cases' own clean-up missed, such as an object that the provider stored under another key. */
  async sweep(): Promise<void> {
    const { store } = await this.connect();
    this.#state = 'swept';
    const ours = async (): Promise<string[]> => {
      const pages = await everyPage((cursor) => store.list({ prefix: this.prefix, cursor }));
      // A faulty listing may name keys that are not ours.
      return pages.flatMap(({ objects }) => objects.map(({ key }) => key)).filter((key) => key.startsWith(this.prefix));
    };
    const sweep = async (): Promise<string[]> => {
      await store.deleteMany([this.#probeKey]);
      await store.deleteMany(await ours());
      return (await ours()).map((key) => key.slice(this.prefix.length));
    };
    const what = `the keys left below ${this.prefix}`;
    const left = await this.#wait(sweep(), this.#tidyPatience).catch((error: unknown) => {
      throw new Difference(what, '[]', error instanceof Stuck ? error.message : show(error), error);
    });
    same(what, left, []);
  }

  async close(): Promise<void> {
    // A run that is filtered, or that bails out, has not swept.
    if (this.#state === 'ready') await this.sweep().catch(() => {});
    this.#meter?.stop();
    if (this.#subject) await this.#wait(this.#subject.close(), this.#tidyPatience);
  }

  get #bucketName(): string {
    return this.#options.bucketName ?? DEFAULT_BUCKET_NAME;
  }

  /** A store that has hung before is not given as long again. */
  get #tidyPatience(): number {
    return this.#hangs > 0 ? this.#patience / 5 : this.#patience;
  }

  async #probe(): Promise<void> {
    const { store, plugin, mount } = await this.open();
    this.#meter = new TrafficMeter(this.prefix);
    const start = performance.now();
    const isRemote = store.name === 's3';
    await this.#wait(store.put(this.#probeKey, 'probe'), isRemote ? PATIENCE.leastOnS3 : PATIENCE.opening);
    this.#isS3 = this.#meter.count > 0 && !plugin && !mount;
    const least = this.#isS3 ? PATIENCE.leastOnS3 : PATIENCE.least;
    this.#patience = least + PATIENCE.inFirstWrites * (performance.now() - start);
  }

  #wait<T>(work: Promise<T>, patience = this.#patience): Promise<T> {
    const progress = (): number =>
      (this.#sandbox?.progress ?? 0) + (this.#subject?.calls ?? 0) + (this.#meter?.count ?? 0);
    return unlessStuck(work, this.#options.patience ?? patience, progress);
  }

  /** What a step of a case's clean-up fails to do, the sweep reports. */
  async #tidy(step: Promise<unknown>): Promise<void> {
    await this.#wait(step, this.#tidyPatience).catch((error: unknown) => {
      if (error instanceof Stuck && ++this.#hangs >= MAX_HANGS) this.#halted ??= 'the store keeps hanging';
    });
  }

  async #checkPulse({ store }: Subject, id: string, hasHung: boolean): Promise<void> {
    if (hasHung) this.#hangs++;
    const isLost = await this.#wait(store.head(this.#probeKey), this.#tidyPatience).then(
      () => false,
      (error: unknown) => error instanceof Stuck || (error instanceof StorageError && error.code === 'Unavailable'),
    );
    if (isLost) this.#halted ??= `the store stopped answering during ${id}`;
    if (this.#hangs >= MAX_HANGS) this.#halted ??= 'the store keeps hanging';
  }

  #contextOf(id: string, subject: Subject, sandbox: Sandbox, added: Fault[], stops: Stop[]): CaseContext {
    const { plugin, faults, store, skipAhead, mount } = subject;
    const bucketName = this.#bucketName;
    const meter = this.#isS3 ? this.#meter : undefined;
    return {
      seed: this.seed,
      // Where buckets are not declared, trying to create one touches nothing.
      // Those on a file system are folders within the suite's own.
      bucketAdmin: this.#options.createBuckets || mount || !store.capabilities.buckets ? store.buckets : undefined,
      reopen: mount?.reopen ?? this.#options.reopen,
      skipAhead,
      get raw() {
        if (!plugin) throw new NotApplicable(LACKS.raw);
        return { plugin: sandbox.adopt(plugin), bucketName, prefix: sandbox.prefix };
      },
      get faults(): CaseContext['faults'] {
        if (!faults) throw new NotApplicable(LACKS.faults);
        return {
          add(rule) {
            sandbox.checkOpen();
            const fault = faults.add(rule);
            added.push(fault);
            return fault;
          },
        };
      },
      get files(): CaseContext['files'] {
        if (!mount) throw new NotApplicable(LACKS.files);
        const provider = sandbox.follow(mount.provider);
        return { provider, folder: mount.folderOf(id), defer: (stop) => void stops.push(stop) };
      },
      get traffic() {
        if (!meter) throw new NotApplicable(LACKS.traffic);
        return meter.read;
      },
    };
  }
}

function toDifference(error: unknown, sandbox: Sandbox): Difference {
  if (error instanceof Difference) return error;
  if (error instanceof Stuck) return new Difference(sandbox.unansweredCall, 'an answer', error.message);
  return new Difference(sandbox.callBehind(error), 'success', show(error), error);
}
