export interface SyncOptions {
  twoWay?: boolean;
  delete?: boolean;
  dryRun?: boolean;
  exclude?: string[];
  allowEmpty?: boolean;
  yes?: boolean;
}

/** Files in flight at once. A small file is one round trip, so only many together keep a connection busy. */
export const WIDTH = 32;
