import { dirname } from 'node:path';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { defuseCommands } from '../../../ts/runner/report/defuse-commands.js';
import { xmlElement } from '../../../ts/runner/report/xml-element.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject, tapFile } from '../project.js';
import { BROKEN, commandsIn, FAILING, ODD, ODD_TEXTS, read, SKIPPING } from './samples.js';

/** Every element in order, with its attributes and text. Throws unless the XML is well-formed. */
function elementsOf(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ ...attributes, tag: name, text: '' }));
  parser.on('text', (text) => {
    if (elements.length > 0) elements.at(-1).text += text;
  });
  parser.write(xml).close();
  return (tag) => elements.filter((element) => element.tag === tag);
}

for (const name of ['terminal', 'json', 'tap', 'junit']) {
  tap.test(`odd text gives no command to a terminal or a CI service through ${name}`, async () => {
    const { stdout } = await makeProject(ODD).tstest('--reporter', name);
    expect(stdout).toInclude('injected');
    expect(commandsIn(stdout)).toEqual([]);
    expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
  });
}

tap.test('a command is defused when it is split over writes, and other text is left alone', () => {
  let written = '';
  const write = defuseCommands((text) => {
    written += text;
  });
  for (const text of ['a #', '#', '[error]\n', ' \u200b::add-mask::x\n', 'std', '::vector\n::1 ##vso[x]']) write(text);
  expect(written).toEqual('a ##\\[error]\n \u200b\\::add-mask::x\nstd::vector\n::1 ##vso\\[x]');
});

tap.test('--json prints nothing but events, with a version in the first and exact text in all', async () => {
  const { stdout, exitCode } = await makeProject(ODD).start(['--json'], { env: { GITHUB_ACTIONS: 'true' } }).done;
  const events = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(events[0]).toMatchObject({ type: 'run:start', version: 1 });
  expect(events.filter(({ type }) => type === 'test:end').map(({ test }) => test.name)).toEqual(ODD_TEXTS);
  expect([events.at(-1).type, events.at(-1).outcome.ok, exitCode]).toEqual(['run:end', false, 1]);
});

tap.test('JUnit counts failures, errors and skips as the run does, beside the terminal', async () => {
  const project = makeProject({ ...SKIPPING, ...FAILING, ...BROKEN });
  const { lastLine } = await project.start(['--reporter', 'junit=new/folder/out.xml'], { env: { CI: '1' } }).done;
  const all = elementsOf(read(project, 'new/folder/out.xml'));
  expect(lastLine).toEqual('1 passed, 2 failed, 3 skipped');
  expect(all('testsuites')[0]).toMatchObject({ tests: '6', failures: '1', errors: '1', skipped: '3' });
  expect(['testsuite', 'testcase', 'failure', 'error', 'skipped'].map((tag) => all(tag).length)).toEqual([
    5, 6, 1, 1, 3,
  ]);
  expect(all('testcase')[0]).toMatchObject({ classname: 'test/a.test.ts', file: 'test/a.test.ts', name: 'good' });
  expect(all('failure')[0].text).toInclude('at test/d.test.ts:3:13');
});

tap.test('JUnit keeps odd names, and shows the characters that XML cannot hold', async () => {
  const { stdout } = await makeProject(ODD).tstest('--reporter', 'junit');
  const names = elementsOf(stdout)('testcase').map(({ name }) => name);
  expect(names).toEqual(ODD_TEXTS.with(4, '\\x1b[2J\\x9b\\x00\\ufffe'));
});

tap.test('any text makes well-formed XML', () => {
  const unit = fc.oneof(fc.nat(0xffff), fc.nat(0x7f), fc.constantFrom(0xd800, 0xdc00, 0xffff));
  const texts = fc.array(unit).map((units) => String.fromCharCode(...units));
  const parses = (text) => elementsOf(Buffer.from(xmlElement('a', { text }, text)).toString())('a').length === 1;
  fc.assert(fc.property(texts, parses), { seed: 1, numRuns: 300 });
});

tap.test('JUnit keeps both ends of long output, and tells tests of one name apart', async () => {
  const body = `tap.test('same', () => console.log('first' + 'x'.repeat(3e6) + 'last')); tap.test('same', () => {});`;
  const { stdout } = await makeProject({ 'test/a.test.ts': tapFile(body) }).tstest('--reporter', 'junit');
  expect(stdout.length).toBeLessThan(70_000);
  expect(elementsOf(stdout)('system-out')[0].text).toMatch(/^firstx+\n… \d+ characters left out …\nx+last\n/);
  expect(elementsOf(stdout)('testcase').map(({ name }) => name)).toEqual(['same', 'same (#2)']);
});

tap.test('an annotation is placed from the workspace, is escaped, and comes before the count', async () => {
  const project = makeProject(
    { 'test/a.test.ts': tapFile(`tap.test('a, b: 5%', () => {\nthrow new Error('1%\\n2');});`) },
    'x,y',
  );
  const env = { GITHUB_WORKSPACE: dirname(project.cwd) };
  const { stdout, lastLine } = await project.start(['--reporter', 'github'], { env }).done;
  expect(commandsIn(stdout)).toHaveLength(1);
  expect(commandsIn(stdout)[0]).toStartWith(
    '::error file=x%2Cy/test/a.test.ts,line=3,col=7,title=test/a.test.ts > a%2C b%3A 5%25::Error: 1%25%0A2%0A',
  );
  expect(lastLine).toEqual('0 passed, 1 failed, 0 skipped');
});

tap.test('GitHub Actions gets one annotation for each failure unasked, unless terminal is chosen', async () => {
  const project = makeProject({ ...ODD, ...BROKEN });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: '' };
  const commands = commandsIn((await project.start([], { env }).done).stdout);
  expect(commands.map((line) => /^::error file=([^,]+),line=/.exec(line)?.[1])).toEqual([
    'test/e.test.ts',
    ...ODD_TEXTS.map(() => 'test/odd.test.ts'),
  ]);
  expect(commandsIn((await project.start(['--reporter', 'terminal'], { env }).done).stdout)).toEqual([]);
});

export default tap.start();
