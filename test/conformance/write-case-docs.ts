import { writeFileSync } from 'node:fs';
import { caseDocs, DOCS_PATH } from './case-docs.js';

writeFileSync(DOCS_PATH, caseDocs());
console.log(`Wrote ${DOCS_PATH}`);
