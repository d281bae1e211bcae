// Rewrites the record of the public API, and says what differs from the one that it replaces.
import { readFileSync, writeFileSync } from 'node:fs';
import { describePackage, recordFile } from './describe-package.js';
import { explainDifferences } from './differences.js';
import { formatOutline, parseOutline } from './outline.js';

for (const [part, current] of Object.entries(await describePackage())) {
  const differences = explainDifferences(parseOutline(readFileSync(recordFile(part), 'utf8')), current);
  writeFileSync(recordFile(part), formatOutline(current));
  console.log(`${part}.txt${differences ? `\n${differences}\n` : ' is unchanged.'}`);
}
