export { checkOperations, targetOf } from './operations.js';
export { type ILeftOver, RollbackError } from './rollback-error.js';
export { executeTransaction, prepareTransaction, rollbackTransaction } from './transaction.js';
