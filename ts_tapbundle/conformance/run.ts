// The test file that `tstest conformance` runs.
import { tap } from '../tap/index.js';
import { conformance } from './conformance.js';
import { resolveTargets } from './targets.js';

const given: string[] = JSON.parse(process.env.TSTEST_CONFORMANCE_TARGETS ?? '[]');
const cleanUps: (() => Promise<unknown>)[] = [];

for (const { name, open } of resolveTargets(given, (cleanUp) => cleanUps.push(cleanUp))) conformance(name, open);
tap.postTask('remove the temporary stores', () => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

await tap.start();
