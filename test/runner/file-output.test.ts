import { join } from 'node:path';
import fc from 'fast-check';
import { encodeFrame, Frame, FrameReader } from '../../ts/runner/worker/frames.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { cli, makeProject, runBody, tapFile, verdicts } from './project.js';

const LOOKALIKES = ['42', 'ok', 'not ok 1', '1..5', 'Bail out!', '  {\n    "a": 1\n  }', '⟦TSTEST:ERROR⟧'];

tap.test('output that looks like TAP shows as output and changes no count', async () => {
  const print = `for (const line of ${JSON.stringify(LOOKALIKES)}) console.log(line);`;
  const run = await runBody(`${print} tap.test('a', () => { ${print} });`);
  expect(run.counts).toEqual({ passed: 1, failed: 0, skipped: 0 });
  expect(run.output).toEqual(`${LOOKALIKES.join('\n')}\n`.repeat(2));
});

tap.test('binary output, and text with no final newline, change no count and leave the last line plain', async () => {
  const body = `import { writeSync } from 'node:fs';
    tap.test('a', () => { process.stdout.write(Buffer.from([0, 255, 27, 7])); writeSync(1, 'raw'); process.stderr.write('open'); });`;
  const { stdout, lastLine } = await makeProject({ 'test/a.test.ts': tapFile(body) }).tstest();
  expect(lastLine).toEqual('1 passed, 0 failed, 0 skipped');
  expect(stdout).toInclude('raw');
  expect(stdout).toMatch(/^ {2}✓ a /m);
  expect(stdout).not.toInclude('\x1b');
});

tap.test('a character that is split over two writes is read whole', async () => {
  const run = await runBody(
    `tap.test('a', () => { for (const byte of Buffer.from('é😀')) process.stdout.write(Buffer.of(byte)); });`,
  );
  expect(run.output).toEqual('é😀');
});

tap.test('output keeps its place among the results', async () => {
  const { events } = await runBody(`tap.test('a', () => console.log(1)); tap.test('b', () => console.error(2));`);
  const order = events.flatMap((event) => event.text ?? event.test?.name ?? []);
  expect(order).toEqual(['1\n', 'a', '2\n', 'b']);
});

tap.test('odd test names come back exactly, and invent no directive', async () => {
  const names = ['a # b', 'c # SKIP d', 'e\nnot ok 9', 'f ⟧ ⟦TSTEST:time:9⟧', 'größe 日本', 'back\\slash \\# TODO'];
  const run = await runBody(`for (const name of ${JSON.stringify(names)}) tap.test(name, () => {});`);
  expect(verdicts(run)).toEqual(names.map((name) => `${name}: passed`));
});

for (const flag of ['--no-color', '--verbose']) {
  tap.test(`100 MB of output loses no result and fits in a 64 MB heap, with ${flag}`, async () => {
    const body = `const text = ('x'.repeat(999) + '\\n').repeat(100);
      for (let n = 0; n < 10; n++) tap.test('t' + n, () => { for (let i = 0; i < 100; i++) process.stdout.write(text); });`;
    const project = makeProject({ 'test/a.test.ts': tapFile(body) });
    const { child, done } = project.start([flag], { command: [process.execPath, '--max-old-space-size=64', cli] });
    let tail = '';
    child.stdout.removeAllListeners('data').on('data', (text) => {
      tail = (tail + text).slice(-200);
    });
    expect((await done).exitCode).toEqual(0);
    expect(tail).toEndWith('10 passed, 0 failed, 0 skipped\n');
  });
}

tap.test('replacing the console, the clocks and the timers changes no result or timing', async () => {
  const run = await runBody(`const wait = setTimeout;
    console.log = process.stdout.write = () => {};
    Date.now = performance.now = () => 0;
    globalThis.setTimeout = globalThis.setImmediate = () => {};
    tap.test('a', () => new Promise((resolve) => wait(resolve, 40)));
    tap.test('b', () => expect(1).toEqual(2));`);
  expect(verdicts(run)).toEqual(['a: passed', 'b: failed']);
  expect(run.tests[0].durationMs).toBeGreaterThanOrEqual(38);
});

const FAILS_ON_LINE_4 = tapFile(`type Unused = 1;\ntap.test('a', () => {\n  throw new Error('here');\n});`);

for (const type of ['module', 'commonjs']) {
  tap.test(`a ${type} file in a folder with spaces, #, % and brackets runs, and its stack points at it`, async () => {
    const files = { 'package.json': JSON.stringify({ type }), 'test/[x] (y)/a.test.ts': FAILS_ON_LINE_4 };
    const project = makeProject(files, 'my #1 100% [new]');
    const { tests } = await project.run();
    expect(tests[0].failures[0].location).toEqual({
      file: join(project.cwd, 'test/[x] (y)/a.test.ts'),
      line: 4,
      column: 9,
    });
  });
}

for (const [form, bytes] of Object.entries({
  'a BOM and CRLF': `\ufeff${FAILS_ON_LINE_4.replaceAll('\n', '\r\n')}`,
  'UTF-16': Buffer.from(`\ufeff${FAILS_ON_LINE_4}`, 'utf16le'),
  'big-endian UTF-16': Buffer.from(`\ufeff${FAILS_ON_LINE_4}`, 'utf16le').swap16(),
})) {
  tap.test(`a file saved with ${form} runs, and shows the right line`, async () => {
    const { stdout } = await makeProject({ 'test/a.test.ts': bytes }).tstest();
    expect(stdout).toInclude(`4 |   throw new Error('here');\n`);
    expect(stdout).toInclude('at test/a.test.ts:4:9');
  });
}

tap.test('frames come back whole however their bytes are cut', () => {
  const property = fc.property(fc.array(fc.uint8Array()), fc.array(fc.nat(12)), (payloads, sizes) => {
    let bytes = Buffer.concat(payloads.map((payload) => encodeFrame(Frame.stdout, payload)));
    const received = [];
    const reader = new FrameReader((_, payload) => received.push(payload));
    for (const size of [...sizes, bytes.length]) {
      reader.push(bytes.subarray(0, size));
      bytes = bytes.subarray(size);
    }
    expect(received).toEqual(payloads);
  });
  fc.assert(property, { seed: 1 });
});

export default tap.start();
