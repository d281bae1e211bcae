import { join } from 'node:path';
import fc from 'fast-check';
import { findProgram } from '../../../ts/runner/execute/find-program.js';
import { HostMessageReader } from '../../../ts/runner/execute/host-message-reader.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject, runBody, tapFile, verdicts } from '../project.js';

for (const name of ['deno', 'bun']) {
  const program = findProgram(name, { cwd: kitRoot, env: process.env });
  const env = { PATH: program && join(program, '..') };
  const file = `a.${name}.test.ts`;
  const test = (title, body) =>
    tap.test(`${name}: ${title}`, (tools) => {
      tools.skipIf(!program, `${name} is not installed`);
      return body();
    });

  tap.test(`${name}: a file is skipped, with the reason, when the program is missing`, async () => {
    const { files } = await runBody(`tap.test('a', () => {});`, { env: { PATH: '' } }, file);
    expect(files[0].status).toEqual('skipped');
    expect(files[0].reason).toInclude(`no ${name} on PATH`);
  });

  test('00init, options, packages and TypeScript work, and output is no result', async () => {
    const body = `import { one } from './one.js'; import two from 'two';
      tap.test('größe ${'é'.repeat(900)}', () => { console.log('not ok 1'); expect([one, two, globalThis.ready]).toEqual([1, 2, typeof ${name === 'bun' ? 'Bun' : 'Deno'}]); });
      tap.test('größe fails', () => { setInterval(() => {}, 99); throw new Error('here'); });
      tap.test('filtered', () => { throw 1; });`;
    const project = makeProject(
      {
        'package.json': '{ "type": "module", "dependencies": { "two": "1" } }',
        'node_modules/two/package.json': '{ "name": "two", "version": "1.0.0" }',
        'node_modules/two/index.js': 'module.exports = 2;',
        'test/00init.ts': `globalThis.ready = 'object';`,
        'test/one.ts': 'export const one: number = 1;',
        [`test/${file}`]: tapFile(body),
      },
      'my #1 [new]',
    );
    const run = await project.run({ env, grep: 'größe' });
    expect(run.failures).toEqual([]);
    expect(run.counts).toMatchObject({ passed: 1, failed: 1 });
    expect(run.tests[1].failures[0].location).toMatchObject({ file: join(project.cwd, 'test', file), line: 4 });
    expect(run.output).toEqual('not ok 1\n');
    expect(run.warnings).toInclude('left open');
  });

  test('snapshots are stored and then compared', async () => {
    const body = `tap.test('a', (tools) => tools.matchSnapshot(process.env.VALUE));`;
    const project = makeProject({ [`test/${file}`]: tapFile(body) });
    const oks = [];
    for (const VALUE of ['x', 'x', 'y']) oks.push((await project.run({ env: { ...env, VALUE } })).ok);
    expect(oks).toEqual([true, true, false]);
  });

  for (const [what, code, options] of [
    ['an early exit', 'process.exit(0)'],
    ['a promise that never settles', 'new Promise(() => {})'],
    ['an endless loop', '{ for (;;); }', { timeoutSeconds: 3 }],
    ['a timer that throws', 'new Promise(() => setTimeout(() => { throw new Error("x"); }))'],
  ]) {
    test(`${what} fails its test and keeps the one before`, async () => {
      const body = `tap.test('a', () => {}); tap.test('b', () => ${code});`;
      expect(verdicts(await runBody(body, { env, timeoutSeconds: 60, ...options }, file))).toEqual([
        'a: passed',
        'b: failed',
      ]);
    });
  }

  test('a syntax error fails with its line', async () => {
    const { failures } = await runBody('const = ;', { env }, file);
    expect(failures[0].location.line).toEqual(2);
  });

  if (name !== 'deno') continue;
  test('the imports of deno.jsonc still apply', async () => {
    const project = makeProject({
      'deno.jsonc': '{ /* own */ "imports": { "own/": "./src/" } }',
      'src/a.ts': 'export default 1;',
      [`test/${file}`]: tapFile(`import a from 'own/a.ts'; tap.test('a', () => expect(a).toEqual(1));`),
    });
    expect(verdicts(await project.run({ env }))).toEqual(['a: passed']);
  });
}

tap.test('messages and output come apart wherever the chunks are cut', () => {
  const property = fc.property(fc.uint8Array(), fc.integer({ min: 1, max: 20 }), (noise, size) => {
    const around = Buffer.concat([noise, Buffer.from('\x1eTO')]);
    const pieces = ['\x1eTOKEN+{"type":"protocol",\n', '\x1eTOKEN."lines":"ok"}\n'].map((text) => Buffer.from(text));
    const bytes = Buffer.concat([around, pieces[0], around, pieces[1], around]);
    const [printed, lines] = [[], []];
    const sink = { output: (_, chunk) => printed.push(chunk), protocol: (text) => lines.push(text) };
    const reader = new HostMessageReader('\x1eTOKEN', sink);
    for (let start = 0; start < bytes.length; start += size)
      reader.output('stdout', bytes.subarray(start, start + size));
    reader.end();
    expect([Buffer.concat(printed), lines]).toEqual([Buffer.concat([around, around, around]), ['ok']]);
  });
  fc.assert(property, { seed: 3 });
});

export default tap.start();
