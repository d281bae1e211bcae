import { fileURLToPath } from 'node:url';
import { GROUPS } from '../../ts_tapbundle/conformance/cases/index.js';
import { GROUP_NEEDS } from '../../ts_tapbundle/conformance/means.js';

export const DOCS_PATH = fileURLToPath(new URL('../../docs/conformance-cases.md', import.meta.url));
export const DOCS_COMMAND = 'npx tsx test/conformance/write-case-docs.ts';

const MEANS = { raw: 'a plugin', faults: 'our own server', traffic: 'an S3 store', files: 'a SmartFs provider' };
const SURROUNDINGS = { buckets: 'leave to create buckets', close: 'a target that can be opened again' };

const escaped = (text) => text.replace(/[\\`*_|<>[\]&]/g, '\\$&');

function section([group, cases]) {
  const shared = MEANS[GROUP_NEEDS[group]] ?? SURROUNDINGS[group];
  const rows = cases.map(({ id, rule, needs = [], needsOfFiles = [] }) => {
    const all = [shared, ...[...needs, ...needsOfFiles].map((name) => `\`${name}\``)].filter(Boolean);
    return `| \`${group}.${id}\` | ${escaped(rule)} | ${all.join(', ')} |`;
  });
  return [`## ${group}`, '', '| Id | Rule | Needs |', '| --- | --- | --- |', ...rows].join('\n');
}

/** The text of docs/conformance-cases.md. */
export function caseDocs() {
  const groups = Object.entries(GROUPS);
  const counts = groups.map(([group, cases]) => `[${group}](#${group}) (${cases.length})`);
  const blocks = [
    '# Conformance cases',
    `<!-- Generated from ts_tapbundle/conformance/cases/ by: ${DOCS_COMMAND} -->`,
    `[The suite](conformance.md) has ${Object.values(GROUPS).flat().length} cases: ${counts.join(', ')}.`,
    'An id never changes. A case is skipped, with its reason, on a target that lacks what it needs. Names in code\nstyle are [capabilities](storage.md#capabilities), or in `filesystem` [those of a SmartFs provider](conformance-filesystems.md).',
    ...groups.map(section),
  ];
  return `${blocks.join('\n\n')}\n`;
}
