import { execFile } from 'node:child_process';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const example = (name) => inProject(`examples/s3cli-plugins/${name}.mjs`);
const plugin = (fields) => `export default { apiVersion: 1, name: 'mine', ${fields} };`;
const errorOf = ({ stderr }) => JSON.parse(stderr.trim().split('\n').at(-1)).error;
const GREETS = plugin(`commands: { hello: { description: 'Greets', run: (_, c) => c.print({ a: 1 }, ['hello']) } }`);

/** A command whose config file names the plugins: paths, or the source of files beside it. */
async function withPlugins(plugins, { profile = '', ...defaults } = {}) {
  const cli = await createCli(defaults);
  const folder = join(cli.home, '.s3cli');
  await mkdir(folder, { recursive: true });
  const entries = plugins.map((each, index) => (each.endsWith('.mjs') ? each : `./plugin #${index}.mjs`));
  for (const [index, entry] of entries.entries()) {
    if (entry !== plugins[index]) await writeFile(join(folder, entry), plugins[index]);
  }
  const text = `[default]\n${profile}\n[settings]\nplugins = ${JSON.stringify(entries)}\n`;
  await writeFile(join(folder, 'config.toml'), text, { mode: 0o600 });
  return { ...cli, folder };
}

tap.test('the example command takes its own flags and the global ones, and is in the help', async () => {
  const cli = await withPlugins([example('du'), example('csv')]);
  await cli.push('one', '12345', '--key', 'a/x/one');
  await cli.push('two', '123', '--key', 'a/y/two');
  expect((await cli.run(['du'])).stdout.trim()).toEqual('8  a');
  expect(await cli.json('du', 'a/y', '-d', '2')).toEqual([{ folder: 'a/y', bytes: 3 }]);
  expect((await cli.run(['du', '-o', 'csv'])).stdout).toEqual('folder,bytes\na,8\n');
  expect((await cli.run(['--help'])).stdout).toContain('Show how many bytes');
  expect((await cli.run(['du', '--help'])).stdout).toContain('--depth <n>');
  expect((await cli.run(['help', 'du'])).stdout).toContain('--depth <n>');
  expect((await cli.run(['du', '--nope'])).code).toEqual(2);
  expect(errorOf(await cli.run(['du', '-d', 'x', '--json']))).toMatchObject({ help: 'Try --depth 2' });
});

tap.test("the example formatter prints a built-in command's result", async () => {
  const cli = await withPlugins([example('csv')]);
  await cli.store.put('=a,"b"', 'x');
  const [head, row] = (await cli.run(['ls', '-o', 'csv'])).stdout.split('\n');
  expect(head.split(',')).toContain('key');
  expect(row).toContain(`"'=a,""b"""`);
});

tap.test('the example provider stores what is pushed, for this run alone', async () => {
  const profile = 'provider = "json-folder"\npath = "objects"';
  const cli = await withPlugins([example('json-folder')], { profile, store: undefined });
  const { id } = await cli.push('note.txt', 'kept');
  expect((await cli.run(['cat', id])).stdout).toEqual('kept');
  expect((await cli.json('ls')).map(({ name }) => name)).toEqual(['note.txt']);
  expect((await readdir(join(cli.folder, 'objects'))).length).toBeGreaterThan(0);
  await cli.json('rm', id, '--yes');
  expect(await cli.json('ls')).toEqual([]);
  const other = await createCli({ store: undefined });
  expect((await other.run(['ls', '--provider', 'json-folder'])).stderr).toContain('Unknown provider');
});

tap.test('the example hooks refuse a public push under any alias, and log every command', async () => {
  const cli = await withPlugins([example('audit')]);
  const refused = await cli.run(['up', '-', '-p', '--json'], { input: 'x' });
  expect([refused.code, errorOf(refused).code, errorOf(refused).details]).toEqual([1, 'Refused', { plugin: 'audit' }]);
  expect((await cli.store.list()).objects).toEqual([]);
  await cli.push('a.txt', 'x');
  const log = (await readFile(join(cli.folder, 'audit.jsonl'), 'utf8')).trim().split('\n');
  expect(log.map((line) => JSON.parse(line))).toMatchObject([
    { command: 'push', args: ['-'], exitCode: 1 },
    { command: 'push', args: ['a.txt'], exitCode: 0 },
  ]);
});

tap.test('a provider may be the config of a built-in one, made from the options of the profile', async () => {
  const source = plugin(`providers: { mine: ({ path, shelf }) => ({ provider: 'fs', root: path + '/' + shelf }) }`);
  const profile = 'provider = "mine"\npath = "data"\noptions = { shelf = "top" }';
  const cli = await withPlugins([source], { profile, store: undefined });
  await cli.push('a', 'kept', '--key', 'a');
  expect(await readFile(join(cli.folder, 'data/top/a'), 'utf8')).toEqual('kept');
});

tap.test('hooks run in order, see the result, and cannot change the command', async () => {
  const hooks = (name) =>
    plugin(`hooks: {
      before(call, c) { c.note('${name} ' + call.args + ' ' + JSON.stringify(call.options.key)); call.args[0] = 'x'; call.options.key = 'x'; },
      after({ result }, c) { c.note('${name} ' + result[0].key); result.pop(); throw new Error('late'); } }`);
  const cli = await withPlugins([hooks('one'), hooks('two')]);
  const { code, stderr } = await cli.run(['push', '-', '--key', 'k'], { input: 'x' });
  expect(stderr.match(/^(one|two) .*/gm)).toEqual(['one - "k"', 'two - "k"', 'one k', 'two k']);
  expect([code, await cli.store.exists('k')]).toEqual([1, true]);
  expect(stderr).toContain('The after hook of the plugin "mine" failed');
});

tap.test('a before hook that crashes stops the command, but not config', async () => {
  const cli = await withPlugins([plugin(`hooks: { before() { null.x; } }`)]);
  const result = await cli.run(['push', '-', '--json'], { input: 'x' });
  expect([result.code, errorOf(result).code]).toEqual([1, 'PluginFailed']);
  expect((await cli.store.list()).objects).toEqual([]);
  expect((await cli.run(['config', 'list'])).code).toEqual(0);
});

tap.test('a plugin uploads, reads and downloads through the profile, and its lines are made safe', async () => {
  const run = `async run(_, c) {
    await c.upload('in', 'k');
    await c.download('k', 'sub/out');
    for await (const chunk of c.read('k')) await c.print(null, [Buffer.from(chunk).toString()]);
    await c.download('k', 'sub/out');
  }`;
  const cli = await withPlugins([plugin(`commands: { round: { description: '', ${run} } }`)]);
  await writeFile(join(cli.cwd, 'in'), 'text\x1b[2J');
  const { stdout, stderr } = await cli.run(['round']);
  expect(await readFile(join(cli.cwd, 'sub/out'), 'utf8')).toEqual('text\x1b[2J');
  expect([stdout.startsWith('text'), stdout.includes('\x1b')]).toEqual([true, false]);
  expect(stderr).toContain('already exists');
});

tap.test("a plugin's progress is drawn on a terminal", async () => {
  const run = `run: (_, c) => new Promise((resolve) => {
    const bar = c.progress('Crunching', { unit: 'files' });
    bar.setTotal(4); bar.setProgress(1); bar.setMessage('step one');
    const alive = setInterval(() => {}, 1000);
    c.signal.addEventListener('abort', () => { clearInterval(alive); bar.finish(); resolve(); });
  })`;
  const cli = await withPlugins([plugin(`commands: { crunch: { description: '', ${run} } }`)]);
  const { PassThrough } = await import('node:stream');
  const [stderr, drawn] = [Object.assign(new PassThrough(), { isTTY: true, columns: 120 }), new AbortController()];
  stderr.once('data', (frame) => drawn.abort(`${frame}`));
  await cli.run(['crunch'], { stderr, signal: drawn.signal });
  expect(drawn.signal.reason).toContain('Crunching step one');
});

tap.test('nothing in the working folder or a variable names a plugin', async () => {
  const cli = await withPlugins(['./only-here.mjs']);
  await writeFile(join(cli.cwd, 'only-here.mjs'), GREETS);
  expect(errorOf(await cli.run(['hello', '--json'])).details.path).toEqual(join(cli.folder, 'only-here.mjs'));
  const checkout = await withPlugins([GREETS]);
  const plain = await createCli({ env: { S3CLI_PLUGINS: join(cli.cwd, 'only-here.mjs') } });
  for (const cwd of [checkout.home, checkout.folder]) {
    expect((await plain.run(['hello'], { cwd })).stderr).toContain('Unknown command');
  }
});

tap.test('--config names the plugins from before or after the command', async () => {
  const guard = plugin(`hooks: { before: ({ command }, c) => command === 'ls' && c.fail('No', 'Stop') }`);
  const file = join((await withPlugins([GREETS, guard])).folder, 'config.toml');
  const cli = await createCli();
  expect((await cli.run(['-c', file, 'hello'])).stdout).toEqual('hello\n');
  expect((await cli.run(['hello', `--config=${file}`])).stdout).toEqual('hello\n');
  expect(errorOf(await cli.run(['list', '-c', file, '--json'])).code).toEqual('Refused');
});

const command = (fields) => plugin(`commands: { x: { description: '', run() {}, ${fields} } }`);
for (const [what, sources, cause] of [
  ['is missing', ['./absent.mjs'], 'no such file'],
  ['has a syntax error', ['export default {'], 'SyntaxError'],
  ['throws while loading', ['throw null'], 'null'],
  ['has no default export', ['export const a = 1'], 'default export'],
  ['declares no version', [`export default { name: 'a' }`], 'apiVersion: 1'],
  ['needs a newer API', [`export default { apiVersion: 2, name: 'a' }`], 'update tstest-kit'],
  ['misspells a part', [plugin('hook: {}')], '"hook" is not one of'],
  ['misspells a hook', [plugin('hooks: { befor() {} }')], 'before or after'],
  ['takes an alias', [plugin(`commands: { up: { description: '', run() {} } }`)], 'command up exists'],
  ["takes another plugin's command", [GREETS, GREETS], 'command hello exists'],
  ['takes a format', [plugin('formatters: { json() {} }')], 'format json exists'],
  ['takes a provider', [plugin('providers: { s3() {} }')], 'provider s3 exists'],
  ['takes a global flag', [command(`options: { '-p, --pretty': '' }`)], 'flag -p exists'],
]) {
  tap.test(`a plugin that ${what} stops commands, and leaves help and config working`, async () => {
    const cli = await withPlugins(sources);
    const result = await cli.run(['ls', '--json']);
    expect([result.code, errorOf(result).code]).toEqual([2, 'InvalidPlugin']);
    expect(errorOf(result).details.cause).toContain(cause);
    const help = await cli.run(['--help']);
    expect([help.code, help.stderr.includes(cause)]).toEqual([0, true]);
    expect((await cli.run(['config', 'unset', 'plugins'])).code).toEqual(0);
    expect((await cli.run(['ls'])).code).toEqual(0);
  });
}

tap.test('the built command loads plugins, and names one that never finishes loading', async () => {
  const run = ({ home }, word) =>
    promisify(execFile)(process.execPath, [inProject('s3cli.js'), word], { env: { HOME: home, USERPROFILE: home } });
  expect((await run(await withPlugins([GREETS]), 'hello')).stdout).toEqual('hello\n');
  const stuck = await run(await withPlugins(['await new Promise(() => {});']), 'ls').catch((error) => error);
  expect([stuck.code, stuck.stderr.includes('never happens')]).toEqual([2, true]);
});

export default tap.start();
