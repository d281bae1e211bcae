import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SmartFsProviderMemory } from '../../ts/fs/index.js';
import { GROUPS } from '../../ts_tapbundle/conformance/cases/index.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { FILE_FAULTS, withFileFault } from './faulty-file-systems.js';
import { conformance } from './start-command.js';

const faulty = (fault) => () => withFileFault(fault, new SmartFsProviderMemory());

// The Node provider is the default target `fs`, which command.test.ts runs.
tap.test('the durable, memory and bucket providers pass the whole suite, and leave nothing behind', async () => {
  const temp = await fixtures.tempDir();
  const env = { TMPDIR: temp, TEMP: temp };
  const runs = ['durable', 'memory', 'bucket'].map((name) => conformance([`smartfs:${name}`, '--no-timings'], { env }));
  for (const { code, stdout, failed } of await Promise.all(runs)) {
    expect({ code, failed }, stdout).toEqual({ code: 0, failed: [] });
    for (const group of ['write', 'buckets', 'model', 'concurrency', 'filesystem']) {
      expect(stdout).toMatch(new RegExp(`^ {2}${group} +✓`, 'm'));
    }
  }
  expect((await readdir(temp)).filter((name) => name.startsWith('tstest-conformance-'))).toEqual([]);
});

tap.test('smartfs: alone names all four, and a wrong name says which there are', async () => {
  const { code, stdout } = await conformance(['smartfs:', '--only', 'filesystem.append']);
  expect(code).toEqual(0);
  expect(stdout).toMatch(/smartfs:node +smartfs:durable +smartfs:memory +smartfs:bucket/);
  const wrong = await conformance(['smartfs:rust']);
  expect(wrong.code).toEqual(2);
  expect(wrong.stdout).toInclude('node, durable, memory, bucket');
});

tap.test('a module that exports createFileSystem is a target, below the root that it names', async () => {
  const cwd = await fixtures.tempDir();
  const source = `import { SmartFsProviderNode } from 'tstest-kit/fs';
    class Mine extends SmartFsProviderNode {
      appendFile(path: string, content: Buffer) { return this.writeFile(path, content); }
    }
    export const createFileSystem = async () => ({ fileSystem: new Mine(), root: 'data' });`;
  await writeFile(join(cwd, 'mine.ts'), source);
  const { failed } = await conformance(['mine.ts', '--only', 'delete,filesystem.append,filesystem.list'], { cwd });
  expect(failed).toEqual(['filesystem.append']);
  expect(await readdir(join(cwd, 'data'))).toEqual([]);
});

tap.test('a case is skipped for each capability that is not declared', async () => {
  const outcomes = await runCases(
    faulty(() => ({ capabilities: {} })),
    { only: ['filesystem'] },
  );
  expect(outcomes.map((each) => each.reason ?? each.status)).toEqual(
    GROUPS.filesystem.map(({ needsOfFiles }) =>
      needsOfFiles ? `does not declare ${needsOfFiles.join(' or ')}` : 'passed',
    ),
  );
});

tap.test('a failure names the call without the random folder, and a missing event by name', async () => {
  const broken = faulty(() => ({
    appendFile: () => Promise.reject(new Error('no')),
    watch: async () => ({ stop() {} }),
  }));
  const outcomes = await runCases(broken, { only: ['filesystem.append', 'filesystem.watch'], patience: 100 });
  expect(outcomes.map(({ error }) => error.message)).toEqual(["appendFile('./a')", "watchEvent('add a')"]);
});

tap.test('every case of the group has a faulty file system', () => {
  expect([...new Set(FILE_FAULTS.map(([, id]) => id))]).toEqual(GROUPS.filesystem.map(({ id }) => id));
});

for (const [bug, id, fault] of FILE_FAULTS) {
  tap.test(`filesystem.${id} catches a file system that ${bug}`, async () => {
    const [{ status, error }] = await runCases(faulty(fault), { only: [`filesystem.${id}`], patience: 300 });
    expect(status).toEqual('failed');
    // Not a crash of the faulty file system, or of the case.
    expect(`${error.message} ${error.actual}`).not.toMatch(/opening the store|TypeError/);
  });
}

export default tap.start();
