/**
 * The benchmarks, as source text. Each `call` does `n` equal units of work, so raising `n` by a fifth is a real 20% more
 * work. `units` is a multiple of 100, so that every whole percentage can be made.
 */
const WORKLOADS = {
  'hash 100 bytes': {
    units: 100,
    setUp: 'const bytes = Uint8Array.from({ length: 200 }, (_, i) => i * 7);',
    call: '() => { let h = 0; for (let i = 0; i < n; i++) h = Math.imul(h ^ bytes[i], 16777619) >> 1; return h; }',
  },
  'look up in a Map': {
    units: 100,
    setUp: 'const map = new Map(Array.from({ length: 200 }, (_, i) => [i * 31, i]));',
    call: '() => { let sum = 0; for (let i = 0; i < n; i++) sum += map.get((i % 50) * 31); return sum; }',
  },
  'allocate a list': {
    units: 1000,
    call: '() => { let head = null; for (let i = 0; i < n; i++) head = { pair: [i, i + 1], next: head }; return head; }',
  },
  'await promises': {
    units: 100,
    setUp: 'const step = async (i) => i + 1;',
    call: 'async () => { let sum = 0; for (let i = 0; i < n; i++) sum += await step(i); return sum; }',
  },
  'match a regular expression': {
    units: 100,
    setUp: "const log = 'GET /photos/cat.jpg 200 5120 ann@example.com\\n'.repeat(n);",
    call: '() => log.match(/\\w+@\\w+\\.com/g).length',
  },
  'round-trip JSON': {
    units: 100,
    setUp:
      "const rows = Array.from({ length: n }, (_, i) => ({ id: 1000 + i, name: 'a row of the table', tags: ['a', 'b'] }));",
    call: '() => JSON.parse(JSON.stringify(rows))',
  },
  'digest with SHA-256': {
    units: 100,
    imports: "import { createHash } from 'node:crypto';",
    setUp: 'const data = Buffer.alloc(n * 4096, 1);',
    call: "() => createHash('sha256').update(data).digest('hex')",
  },
  'sort rows': {
    units: 100,
    setUp: 'const row = Array.from({ length: 64 }, (_, i) => (i * 7919) % 101);',
    call: '() => { let last; for (let i = 0; i < n; i++) last = row.toSorted((a, b) => a - b); return last; }',
  },
  'put and get in a memory store': {
    units: 100,
    imports: "import { openStore } from 'tstest-kit/storage';",
    setUp: "const store = await openStore('memory:'); const body = new Uint8Array(256);",
    call: "async () => { for (let i = 0; i < n; i++) { await store.put('k' + (i % 10), body); await (await store.get('k' + (i % 10))).bytes(); } }",
  },
  'multiply matrices': {
    units: 100,
    setUp: 'const [a, b, c] = [1, 2, 0].map((value) => new Float64Array(200 * 100).fill(value));',
    call: '() => { for (let i = 0; i < n; i++) for (let j = 0; j < 100; j++) { let sum = 0; for (let k = 0; k < 100; k++) sum += a[i * 100 + k] * b[k * 100 + j]; c[i * 100 + j] = sum; } return c; }',
  },
};

export const NAMES = Object.keys(WORKLOADS);

/** The files of a project whose benchmarks do more work by the given percentages, by name. */
export function benchmarkFiles(percents = {}) {
  const files = {};
  const test = ["import { tap } from 'tstest-kit/tapbundle';"];
  for (const [index, [name, { units, imports = '', setUp = '', call }]] of Object.entries(WORKLOADS).entries()) {
    const n = (units * (100 + (percents[name] ?? 0))) / 100;
    files[`src/work-${index}.ts`] = `${imports}\nconst n = ${n};\n${setUp}\nexport const work = ${call};\n`;
    test.push(`import { work as work${index} } from '../src/work-${index}.js';`, `tap.bench('${name}', work${index});`);
  }
  return { ...files, 'test/speed.test.ts': `${test.join('\n')}\nexport default tap.start();\n` };
}
