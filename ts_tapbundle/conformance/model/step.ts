import type { ByteRange } from '../../../ts/storage/index.js';

/**
 * Etags are opaque, so a step says how its condition stands to the object at that moment: `match` and `unchanged`
 * give the object's own etag to ifMatch and ifNoneMatch, `stale` and `changed` one of other bytes, and `free` is `*`.
 */
export type WriteCondition = 'match' | 'stale' | 'free';
export type ReadCondition = 'match' | 'stale' | 'unchanged' | 'changed';

/** Which attributes a write stores. Each label has a metadata name of its own, so that a merge shows. */
export type Label = 'red' | 'blue' | 'none';

/** One call, as plain data. Any list of steps is valid, and so is a step without any of its optional members. */
export type Step =
  | { call: 'put'; key: string; body?: 'empty' | 'long'; streamed?: true; label?: Label; condition?: WriteCondition }
  | { call: 'get'; key: string; range?: ByteRange; condition?: ReadCondition }
  | { call: 'head'; key: string; condition?: ReadCondition }
  | { call: 'exists'; key: string }
  | { call: 'delete'; key: string }
  | { call: 'deleteMany'; keys: string[] }
  | { call: 'copy' | 'move'; key: string; to: string; label?: Label; condition?: WriteCondition }
  | { call: 'list'; prefix?: string; delimiter?: string; limit?: number; startAfter?: string };

export type Call = Step['call'];

/** The keys that a step names. */
export function keysOf(step: Step): string[] {
  if (step.call === 'list') return [];
  if (step.call === 'deleteMany') return step.keys;
  return 'to' in step ? [step.key, step.to] : [step.key];
}
