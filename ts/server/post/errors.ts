import type { ErrorTable } from '../protocol/index.js';

export const postErrors = {
  InvalidPolicyDocument: [400, 'The policy of the form is not valid.'],
  MalformedPOSTRequest: [400, 'The body of the POST request is not well-formed multipart/form-data.'],
  MaxPostPreDataLengthExceededError: [400, 'The fields before the file may have at most 20 KiB.'],
} as const satisfies ErrorTable;
