import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Command } from 'commander';
import { parse } from 'yaml';
import { COMMANDS } from '../../ts/s3cli/commands/index.js';
import { addGlobalFlags } from '../../ts/s3cli/global-flags.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const DOCS = new URL('../../docs/', import.meta.url);
const pages = (await readdir(DOCS)).filter((name) => /^(s3cli.*|server|cluster)\.md$/.test(name));
const manual = (await Promise.all(pages.map((name) => readFile(new URL(name, DOCS), 'utf8')))).join('\n');
const codeWords = new Set(manual.match(/`[^`\n]+`/g).flatMap((span) => span.split(/\W+/)));

const below = (command) => command.commands.flatMap((each) => [each, ...below(each)]);
const nameOf = (command) => (command.parent.parent ? `${nameOf(command.parent)} ` : '') + command.name();

/** The real command table, with actions that do nothing. */
function idleProgram() {
  const program = new Command('s3cli').exitOverride().configureOutput({ writeOut() {}, writeErr() {} });
  for (const define of COMMANDS) define(program, {});
  for (const command of [program, ...program.commands]) addGlobalFlags(program, command);
  for (const command of below(program)) if (command.commands.length === 0) command.action(() => {});
  return program;
}

const commands = below(idleProgram());
const leaves = commands.filter((command) => command.commands.length === 0).map(nameOf);

/** A name that would clear the screen. */
const KEY = 'k\x1b[2J\u009b.txt';

const FILE = 'id key name size etag updatedAt';

/** Run in this order on one server: a command, its arguments, and the fields that scripts may rely on. */
const RUNS = [
  ['push', `a.txt --key ${KEY}`, FILE],
  ['ls', '', FILE],
  ['info', KEY, `${FILE} storedSize encrypted contentType metadata createdAt expiresAt storageClass`],
  ['pull', `${KEY} -o b.txt`, `${FILE} path verified`],
  ['share', KEY, `${FILE} url urlExpiresAt`],
  ['copy', `${KEY} ${KEY}2`, `${FILE} from`],
  ['move', `${KEY}2 ${KEY}3`, `${FILE} from`],
  ['rm', `${KEY}3 --yes`, FILE],
  ['sync', 'tree :tree', 'action path key size keptAs'],
  ['bucket create', 'second', 'name'],
  ['bucket list', '', 'name createdAt current'],
  ['bucket empty', 'second --yes', 'name deleted'],
  ['bucket remove', 'second --yes', 'name deleted'],
  ['config init', '', 'file'],
  ['config path', '', 'file'],
  ['config set', 'default_expiry 1d', 'key file'],
  ['config get', 'secret_key', 'key value source'],
  ['config list', '', 'key value source'],
  ['config unset', 'default_expiry --yes', 'key file'],
  ['config import', '--yes', 'profile keys file'],
  ['login', '--profile work --yes', 'profile provider endpoint bucket accessKey file'],
  ['whoami', '', 'profile profileSource provider store accessKey keySource configFile settings'],
  ['menu install', 'gnome --dir menus', 'name files'],
  ['menu list', '', 'name title tried'],
  ['menu remove', 'gnome --dir menus', 'name files'],
  ['completions', 'powershell', 'shell script'],
];

/** Their stdout is not one value: bytes, a log, and a desktop's notifications. Their own tests cover it. */
const STREAMS = ['cat', 'serve', 'menu run'];

/** These need Ceph, so test/cluster/command.test.ts runs them. */
const CLUSTER = ['up', 'join', 'token', 'status', 'scrub', 'forget', 'down', 'destroy'].map(
  (name) => `cluster ${name}`,
);

/** Runs the table with the flags. It holds for every format that nothing fails, leaks or reaches the terminal raw. */
async function runAll(...flags) {
  const s3 = await fixtures.s3Server();
  const cli = await createCli({ store: undefined, env: { ...s3.env, AWS_EC2_METADATA_DISABLED: 'true' } });
  await mkdir(join(cli.cwd, 'tree'));
  for (const name of ['a.txt', 'tree/a.txt']) await writeFile(join(cli.cwd, name), 'a');
  const results = [];
  for (const [name, args, fields] of RUNS) {
    const { code, stdout, stderr } = await cli.run([...flags, '-v', ...`${name} ${args}`.trim().split(' ')]);
    expect([name, code, code ? stderr : '']).toEqual([name, 0, '']);
    for (const unsafe of [s3.env.S3CLI_SECRET_KEY, '\x1b', '\u009b']) expect(stdout + stderr).not.toInclude(unsafe);
    results.push({ name, fields: fields.split(' '), stdout, stderr });
  }
  return results;
}

const fieldsOf = (value) => Object.keys([value].flat()[0] ?? {});

tap.test('the table of runs has every command', async () => {
  expect([...RUNS.map(([name]) => name), ...STREAMS, ...CLUSTER].sort()).toEqual(leaves.toSorted());
});

tap.test('under --json every command prints its documented fields, and stderr holds only JSON', async () => {
  for (const { name, fields, stdout, stderr } of await runAll('--json')) {
    const printed = fieldsOf(JSON.parse(stdout));
    expect([name, ...fields.filter((field) => !printed.includes(field))]).toEqual([name]);
    expect([name, ...printed.filter((field) => !codeWords.has(field))]).toEqual([name]);
    for (const line of stderr.match(/.+/g) ?? []) expect(fieldsOf(JSON.parse(line))[0]).toMatch(/^(log|warning)$/);
  }
});

tap.test('under -o yaml every command prints the same fields', async () => {
  for (const { name, fields, stdout } of await runAll('-o', 'yaml')) {
    expect([name, ...fields.filter((field) => !fieldsOf(parse(stdout)).includes(field))]).toEqual([name]);
  }
});

tap.test('as text, no command shows a secret or a raw escape', async () => {
  const results = await runAll();
  expect(results.find(({ name }) => name === 'ls').stdout).toInclude('k\\x1b[2J\\x9b.txt');
});

tap.test('every command reports an error on stderr alone, as one line of JSON or with a Help line', async () => {
  const cli = await createCli();
  for (const name of leaves) {
    const args = [...name.split(' '), '--no-such-flag'];
    const [json, text] = [await cli.run([...args, '--json']), await cli.run(args)];
    expect([name, json.code, json.stdout, text.code, text.stdout]).toEqual([name, 2, '', 2, '']);
    expect(Object.keys(JSON.parse(json.stderr).error)).toEqual(['code', 'message', 'details', 'help']);
    expect(text.stderr).toMatch(/^Error: .+\n {2}└─ Help: .+\n$/);
  }
});

/** The `s3cli …` command lines in a text that the parser refuses. */
async function refused(lines) {
  const wrong = [];
  for (const line of lines) {
    const words = /s3cli ((?:"[^"]*"|'[^']*'|[^|<>#)&;])*)/.exec(line)[1].match(/"[^"]*"|'[^']*'|\S+/g);
    const args = words.map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
    await idleProgram()
      .parseAsync(args, { from: 'user' })
      .catch((error) => error.exitCode === 0 || wrong.push(`${line}: ${error.message}`));
  }
  return wrong;
}

tap.test('every command has --help with examples, and they parse', async () => {
  const cli = await createCli();
  const without = [];
  for (const name of ['', ...commands.map(nameOf)]) {
    const { code, stdout, stderr } = await cli.run(`${name} --help`.trim().split(' '));
    expect([name, code, stderr]).toEqual([name, 0, '']);
    const examples = stdout.split('\nExamples:\n')[1]?.match(/^ {2}.*s3cli .*/gm) ?? [];
    if (examples.length === 0) without.push(name);
    expect(await refused(examples)).toEqual([]);
  }
  expect(without).toEqual([]);
});

tap.test('the manual names every flag, and the flags in its command lines exist', async () => {
  const undocumented = commands.flatMap((command) =>
    command.options
      .filter(({ long, hidden }) => !hidden && !new RegExp(`${long}(?![\\w-])`).test(manual))
      .map(({ long }) => `${nameOf(command)} ${long}`),
  );
  expect(undocumented).toEqual([]);
  // The others are commands from plugins.
  const lines = (manual.match(/^(\$ )?s3cli .*/gm) ?? []).filter((line) =>
    leaves.some((name) => line.includes(` ${name} `)),
  );
  expect(lines.length).toBeGreaterThan(0);
  expect(await refused(lines)).toEqual([]);
});

export default tap.start();
