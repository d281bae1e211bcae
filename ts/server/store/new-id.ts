import { randomBytes } from 'node:crypto';

/** The real time, not the server's clock: ids must stay in order when a test moves that. */
const epoch = Date.now().toString(16).padStart(12, '0') + randomBytes(4).toString('hex');
let counter = 0;

/** 32 hex digits that are unique and sort after every id made before. They are not secret. */
export function newId(): string {
  return epoch + (counter++).toString(16).padStart(12, '0');
}
