// Run by `node --test`, and judged by node:assert, so that a broken runner cannot pass itself.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const cli = fileURLToPath(new URL('../../cli.js', import.meta.url));

const cases = [
  ['a passing file passes', `tap.test('a', () => expect(1).toEqual(1));`, 0, '1 passed, 0 failed, 0 skipped'],
  ['a failed assertion fails', `tap.test('a', () => expect([1]).toEqual([2]));`, 1, '0 passed, 1 failed, 0 skipped'],
  [
    'a failed negation fails, beside a pass',
    `tap.test('a', () => {}); tap.test('b', () => expect(true).not.toBeTrue());`,
    1,
    '1 passed, 1 failed, 0 skipped',
  ],
  ['a rejection fails', `tap.test('a', async () => { throw new Error('x'); });`, 1, '0 passed, 1 failed, 0 skipped'],
  [
    'an early exit fails',
    `tap.test('a', () => process.exit(0)); tap.test('b', () => {});`,
    1,
    '0 passed, 2 failed, 0 skipped',
  ],
  ['a syntax error fails', 'const = 1;', 1, '0 passed, 1 failed, 0 skipped'],
];

for (const [name, body, exitCode, lastLine] of cases) {
  test(name, (t) => {
    const cwd = mkdtempSync(join(tmpdir(), 'tstest-guard-'));
    t.after(() => rmSync(cwd, { recursive: true }));
    const source = `import { tap, expect } from 'tstest-kit/tapbundle';\n${body}\nexport default tap.start();\n`;
    writeFileSync(join(cwd, 'a.test.mts'), source);
    const { status, stdout, stderr } = spawnSync(process.execPath, [cli, '.'], { cwd, encoding: 'utf8' });
    assert.equal(stdout.trimEnd().split('\n').at(-1), lastLine, stdout + stderr);
    assert.equal(status, exitCode);
  });
}
