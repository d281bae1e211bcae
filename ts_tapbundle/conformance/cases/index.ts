import type { Case } from '../case.js';
import { buckets } from './buckets.js';
import { cancel } from './cancel.js';
import { close } from './close.js';
import { concurrency } from './concurrency.js';
import { copy } from './copy.js';
import { deletion } from './delete.js';
import { faults } from './faults.js';
import { filesystem } from './filesystem/index.js';
import { fresh } from './fresh.js';
import { keep } from './keep.js';
import { keys } from './keys.js';
import { list } from './list.js';
import { model } from './model.js';
import { plugin } from './plugin.js';
import { presign } from './presign.js';
import { read } from './read.js';
import { requests } from './requests.js';
import { resume } from './resume.js';
import { s3cli } from './s3cli.js';
import { stat } from './stat.js';
import { write } from './write.js';

/** Every case by group, in the order they run. A case's full id is `group.id`. */
export const GROUPS: Record<string, Case[]> = {
  write,
  read,
  stat,
  delete: deletion,
  list,
  copy,
  keys,
  fresh,
  cancel,
  presign,
  keep,
  resume,
  buckets,
  close,
  model,
  concurrency,
  plugin,
  filesystem,
  s3cli,
  requests,
  faults,
};
