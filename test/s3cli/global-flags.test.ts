import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'yaml';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

async function withProfiles() {
  const cli = await createCli({ store: undefined });
  await writeFile(join(cli.cwd, 'c.toml'), '[profile.dev]\npath = "dev"\n[settings]\ncolor = "always"\n');
  await writeFile(join(cli.cwd, 'a.txt'), 'a');
  return cli;
}

for (const line of [
  '-c c.toml -p dev config get path',
  'config -c c.toml get -p dev path',
  'config get path --config=c.toml --profile=dev',
  '-p other config get path -c c.toml -pdev',
]) {
  tap.test(`global flags stand anywhere: ${line}`, async () => {
    const cli = await withProfiles();
    expect(await cli.run(line.split(' '))).toMatchObject({ code: 0, stdout: `${join(cli.cwd, 'dev')}\n` });
  });
}

tap.test('-p is the profile before push, and --public after it', async () => {
  const cli = await withProfiles();
  const { stderr } = await cli.run(['-c', 'c.toml', '-p', 'dev', 'push', 'a.txt', '-p', '--json']);
  expect(JSON.parse(stderr).error.code).toEqual('Unsupported');
});

tap.test('-o is a format before pull, and a path after it', async () => {
  const cli = await createCli();
  const { id } = await cli.push('a.txt', 'a');
  const { stdout } = await cli.run(['-o', 'yaml', 'pull', id, '-o', 'json']);
  expect(stdout).toStartWith('- ');
  expect(parse(stdout)[0].path).toEqual(join(cli.cwd, 'json'));
});

tap.test("a flag's value, and whatever follows --, is never a global flag", async () => {
  const cli = await withProfiles();
  expect((await cli.json('push', 'a.txt', '--key', '-v'))[0].key).toEqual('-v');
  expect(await cli.run(['cat', '--', '-v'])).toMatchObject({ code: 0, stdout: 'a', stderr: '' });
});

tap.test('--color wins over the config file, and that over NO_COLOR and the terminal', async () => {
  const cli = await withProfiles();
  const coloured = async (args, io) => (await cli.run(['cat', 'none', ...args], io)).stderr.includes('\x1b[');
  expect(await coloured([])).toEqual(false);
  expect(await coloured([], { terminal: true })).toEqual(true);
  expect(await coloured([], { terminal: true, env: { NO_COLOR: '1' } })).toEqual(false);
  expect(await coloured(['-c', 'c.toml'], { env: { NO_COLOR: '1' } })).toEqual(true);
  expect(await coloured(['-c', 'c.toml', '--color', 'never'])).toEqual(false);
});

for (const [line, said] of [
  ['ls -o xml', 'Use one of text, short, json, yaml'],
  ['psuh --help', "Unknown command 'psuh'"],
  ['config get', 'Run "s3cli config get --help"'],
  ['login --secret-key=hunter2', "Unknown option '--secret-key'\n"],
  ['ls -o json --limit x', '{"error":{"code":"InvalidInput"'],
  ['-p dev serve', 'has no --profile'],
]) {
  tap.test(`"s3cli ${line}" is wrong usage, and says why`, async () => {
    const { code, stdout, stderr } = await (await createCli()).run(line.split(' '));
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toInclude(said);
  });
}

export default tap.start();
