/** What only some targets have: each member of `CaseContext` that can be missing, and why it then is. */
export const LACKS = {
  raw: 'the target is not a plugin',
  faults: 'the target is not on our own S3 server',
  traffic: 'the target is not an S3 store',
  files: 'the target is not a SmartFs provider',
} as const;

export type Means = keyof typeof LACKS;

/** The groups that as a whole need one of the means. */
export const GROUP_NEEDS: Partial<Record<string, Means>> = {
  plugin: 'raw',
  faults: 'faults',
  requests: 'traffic',
  filesystem: 'files',
};
