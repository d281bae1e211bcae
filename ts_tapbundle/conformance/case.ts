import type { IProviderCapabilities, ISmartFsProvider } from '../../ts/fs/index.js';
import type { Faults } from '../../ts/server/index.js';
import type { BucketAdmin, Capabilities, ObjectStore, ProviderPlugin } from '../../ts/storage/index.js';
import type { Sandbox } from './sandbox.js';

/** One rule of the storage contract, and the steps that would catch a provider breaking it. */
export interface Case {
  /** Unique within its group. Reports and lists of known differences refer to it, so it never changes. */
  id: string;
  /** One sentence. */
  rule: string;
  /** On a provider that does not declare all of these, the case is skipped. */
  needs?: (keyof Capabilities)[];
  /** The same, for the capabilities of a SmartFs provider. */
  needsOfFiles?: (keyof IProviderCapabilities)[];
  /** Set on a case that can bring a weak server down, so that all else, timings included, is known by then. */
  runsLast?: boolean;
  /** On a plugin, `store` reaches it through the adapter. */
  run(store: Sandbox, context: CaseContext): Promise<void>;
}

/** What a case can reach besides its store. Reading a member that the target lacks skips the case. */
export interface CaseContext {
  /** The run's seed, for everything that is left to chance. */
  readonly seed: number;
  /** Only where the suite may create buckets. */
  readonly bucketAdmin?: BucketAdmin;
  /** Opens a further store on the same service. Those opened without a bucket's name share their objects. */
  readonly reopen?: (bucket?: string) => Promise<ObjectStore>;
  /** Only on a server that the suite started: moves its clock on, which spares a wait. Seconds at most, in all. */
  readonly skipAhead?: (milliseconds: number) => Promise<unknown>;
  /** On a plugin. */
  readonly raw: RawPlugin;
  /** On a store that talks to our own server. Rules are removed when the case ends. */
  readonly faults: Pick<Faults, 'add'>;
  /** On an S3 store: what it has sent so far, every attempt counted. */
  readonly traffic: () => Traffic;
  /** On a SmartFs provider. */
  readonly files: RawFileSystem;
}

/** A SmartFs provider, with nothing between it and the case. */
export interface RawFileSystem {
  provider: ISmartFsProvider;
  /** The case's own, and not made yet. It is deleted when the run ends. */
  folder: string;
  /** Takes what must be stopped however the case ends. */
  defer(stop: () => Promise<unknown>): void;
}

/** The eight methods, with nothing between them and the case. What is written below `prefix` is cleaned up. */
export interface RawPlugin {
  plugin: ProviderPlugin;
  bucketName: string;
  /** Every path must start with this. It is the sandbox's, and ends with a slash. */
  prefix: string;
}

export interface Traffic {
  requests: number;
  /** Those of the requests that were throttled, failed in the service or got no answer, and so were tried again. */
  setbacks: number;
  bytesSent: number;
  bytesReceived: number;
}

/** Thrown by a case that finds it does not apply. The message is the reason for the skip. */
export class NotApplicable extends Error {}
