import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { storeConfig } from '../../ts/s3cli/store-config.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { SAMPLE, withConfig } from './with-config.js';

const KEYS = 'access_key = "a"\nsecret_key = "hunter2"\n';

tap.test('the stored sample of version 1 is read', async () => {
  const cli = await withConfig(SAMPLE);
  const settings = await cli.settings();
  expect(settings).toMatchObject({ provider: 'r2', bucket: 'photos', color: 'never', uploadConcurrency: 6 });
  expect([settings.defaultExpiry, settings.partSize]).toEqual([86_400_000, 16 * 2 ** 20]);
  expect(settings.aliases.get('clips')).toEqual('prefix:clips/*');
  const [local] = await cli.json('whoami', '-p', 'local');
  expect(local).toMatchObject({ store: `the folder ${join(cli.home, '.s3cli', 'données')}`, accessKey: null });
});

tap.test('a flag wins over a variable, that over the profile, and that over the default', async () => {
  const cli = await withConfig(`${SAMPLE}[profile.other]\nbucket = "profile"\n`);
  const bucket = async (flags, env?) => {
    const settings = await cli.settings(flags, env);
    expect(settings.secretKey).toEqual('default-hunter2');
    return `${settings.bucket} ${settings.sources.bucket}`;
  };
  const env = { S3CLI_PROFILE: 'other', S3CLI_BUCKET: 'variable' };
  expect(await bucket({})).toEqual('photos [default]');
  expect(await bucket({ profile: 'other' }, { S3CLI_PROFILE: 'dev' })).toEqual('profile [profile.other]');
  expect(await bucket({}, env)).toEqual('variable S3CLI_BUCKET');
  expect(await bucket({ bucket: 'flag' }, env)).toEqual('flag --bucket');
});

tap.test('a profile for another service inherits encryption, and nothing of the store', async () => {
  for (const [base, profile] of [
    ['provider = "r2"\nendpoint = "one.test"', 'provider = "wasabi"'],
    ['provider = "minio"\nendpoint = "one.test"', 'endpoint = "two.test"'],
    ['provider = "minio"\nendpoint = "https://one.test"', 'endpoint = "http://one.test"'],
    ['provider = "r2"\naccount_id = "one"', 'account_id = "two"'],
    ['provider = "s3"', 'endpoint = "two.test"'],
    ['', 'provider = "gcs"'],
    ['endpoint = "one.test"', 'path = "here"'],
  ]) {
    const cli = await withConfig(`[default]\n${base}\n${KEYS}bucket = "b"\nencrypt = true\n[profile.p]\n${profile}`);
    const { sources } = await cli.settings({ profile: 'p' });
    expect([
      profile,
      Object.keys(sources).filter((name) => sources[name] === '[default]' && name !== 'provider'),
    ]).toEqual([profile, ['encrypt']]);
  }
});

tap.test('a profile for the same host inherits its keys', async () => {
  for (const [base, profile] of [
    ['provider = "minio"\nendpoint = "one.test"', 'provider = "minio"'],
    ['endpoint = "one.test"', 'provider = "minio"\nendpoint = "https://ONE.test/"'],
    ['', 'provider = "aws"\nregion = "eu-west-1"'],
  ]) {
    const cli = await withConfig(`[default]\n${base}\n${KEYS}[profile.p]\n${profile}`);
    expect((await cli.settings({ profile: 'p' })).secretKey).toEqual('hunter2');
  }
});

const AWS_KEYS = { AWS_ACCESS_KEY_ID: 'a', AWS_SECRET_ACCESS_KEY: 'hunter2' };
const OWN_KEYS = { S3CLI_ACCESS_KEY: 'a', S3CLI_SECRET_KEY: 'hunter2' };
for (const [config, args, env, message] of [
  [SAMPLE, ['--endpoint', 'two.test'], {}, 'for another host'],
  [SAMPLE, [], { S3CLI_PROVIDER: 's3' }, 'for another host'],
  ['', ['--endpoint', 'two.test'], { ...OWN_KEYS, S3CLI_ENDPOINT: 'one.test' }, 'for another host'],
  ['', ['--endpoint', 'two.test'], { ...AWS_KEYS, AWS_ENDPOINT_URL: 'https://one.test' }, 'for another host'],
  [`[default]\nprovider = "s3"\n${KEYS}`, [], { AWS_ENDPOINT_URL: 'https://two.test' }, 'for another host'],
  ['', ['--endpoint', 'two.test'], {}, 'No keys are set for https://two.test'],
  [SAMPLE, [], { S3CLI_ACCESS_KEY: 'other' }, 'S3CLI_SECRET_KEY is not set'],
  [`${SAMPLE}[profile.p]\naccess_key = "x"`, ['-p', 'p'], {}, 'secret_key is not set in [profile.p]'],
  [`[default]\nendpoint = "one.test"\n[profile.p]\nprovider = "s3"\n${KEYS}`, ['-p', 'p'], {}, 'could be for AWS'],
  [SAMPLE, ['-p', 'dve'], {}, 'Did you mean dev?'],
  [SAMPLE, ['-c', 'absent.toml'], {}, 'Config file not found'],
  [SAMPLE, ['-c', '.'], {}, 'it is a folder'],
]) {
  tap.test(`"${args.join(' ')}" with ${Object.keys(env).join(', ') || 'no variables'} says "${message}"`, async () => {
    const { code, stdout, stderr } = await (await withConfig(config)).run(['whoami', '--bucket', 'b', ...args], {
      env,
    });
    expect(stderr).toInclude(message);
    expect([code, (stdout + stderr).includes('hunter2')]).toEqual([2, false]);
  });
}

tap.test("keys in variables replace the file's pair and its token, and go to the host named with them", async () => {
  const cli = await withConfig(`[default]\nendpoint = "one.test"\n${KEYS}session_token = "t"`);
  const settings = await cli.settings({ endpoint: 'two.test' }, { ...OWN_KEYS, S3CLI_ACCESS_KEY: 'new' });
  expect([settings.accessKey, settings.sessionToken, settings.withheldKeys]).toEqual(['new', undefined, undefined]);
});

tap.test('a file as people save it gives the same settings as a clean one', async () => {
  const read = async (content) => {
    const { configFile, stateFolder, ...rest } = await (await withConfig(content)).settings({ profile: 'dev' });
    return rest;
  };
  const clean = await read(SAMPLE);
  for (const content of [
    `\ufeff${SAMPLE}`,
    SAMPLE.replaceAll('\n', '\r\n'),
    SAMPLE.replaceAll('\n', '\r'),
    Buffer.from(`\ufeff${SAMPLE}`, 'utf16le'),
    Buffer.from(SAMPLE, 'utf16le').swap16(),
    SAMPLE.replace('= 6', '= "6"').replace('= true', '= "Yes"').replace('"2026"', '2026'),
    SAMPLE.replace(':9000', ':9000/'),
    SAMPLE.replace('http://', ''),
    SAMPLE.replace('"minio"', '" MinIO "').replace('[settings]', '[Settings]').replace('part_size', 'Part-Size'),
  ]) {
    expect(await read(content)).toEqual(clean);
  }
});

for (const [line, message] of [
  ['secret_key = hunter2', 'Put the value in double quotes'],
  ['secret_key = "hunter2', 'not valid TOML'],
  ['secret_key = “hunter2”', 'straight quotes'],
  ['hunter2hunter2 = ""', 'Unknown setting\n'],
  ['endpont = "x"', 'Did you mean endpoint?'],
  ['aws_secret_access_key = "hunter2"', 'Did you mean secret_key?'],
  ['part_size = "8MB"', 'Move it to [settings]'],
  ['[profiles.dev]', 'Did you mean profile?'],
  ['[profile dev]', '[profile.NAME]'],
  ['endpoint = "https://me:hunter2@one.test"', 'must not hold keys'],
  ['endpoint = "http:/one.test"', 'http or https URL'],
  ['path = "C:\\temp"', 'write each \\'],
  ['```', 'Remove the ``` lines'],
  ['account_id = "abc."', 'one word'],
  ['encrypt = "maybe"', 'true or false'],
  ['Region = "auto"', 'given twice'],
]) {
  tap.test(`${line} is refused with its line and no secret`, async () => {
    const cli = await withConfig(`[default]\nregion = "auto"\n${line}\nsession_token = "hunter2"\n`);
    const { code, stderr } = await cli.run(['config', 'list']);
    expect(stderr).toInclude(message);
    expect([code, stderr.includes('Line: 3'), stderr.includes('hunter2')]).toEqual([2, true, false]);
  });
}

tap.test('a file that is too large, of a newer version or in a code page is refused', async () => {
  for (const [content, message] of [
    [`#${'x'.repeat(2 ** 20)}`, 'at most 1 MiB'],
    ['version = 2', 'another version'],
    [Buffer.from(SAMPLE, 'latin1'), 'not in UTF-8'],
  ]) {
    expect((await (await withConfig(content)).run(['whoami'])).stderr).toInclude(message);
  }
});

tap.test('no command shows a secret, and each setting is shown with its source', async () => {
  const cli = await withConfig(`${SAMPLE}[profile.dev.options]\napi_token = "hunter2"`);
  for (const args of [
    ['config', 'list'],
    ['config', 'get', 'secret_key'],
    ['config', 'get', 'profile.dev.secret_key'],
    ['whoami'],
  ]) {
    for (const format of ['text', 'json']) {
      const { stdout, stderr } = await cli.run([...args, '-v', '-o', format]);
      expect([stdout.includes('****'), /hunter2|-access-/.test(stdout + stderr)]).toEqual([true, false]);
    }
  }
  const [identity] = await cli.json('whoami', '-p', 'dev', '--region', 'x');
  expect(identity).toMatchObject({ profile: 'dev', accessKey: '****0002', keySource: '[profile.dev]' });
  expect(identity.settings).toContainEqual({ key: 'region', value: 'x', source: '--region' });
});

tap.test("a cloud's region may be in capitals, and that of one's own server is kept as written", async () => {
  const cli = await withConfig(SAMPLE);
  const region = async (profile) =>
    storeConfig(await cli.settings({ profile, region: 'AUTO' }), { env: {}, home: cli.home }).region;
  expect([await region('default'), await region('dev')]).toEqual(['auto', 'AUTO']);
});

tap.test("the server's config file names what was pasted along from a page", async () => {
  const cli = await withConfig();
  for (const [name, text, message] of [
    ['a.json', '```json\n{}\n```', 'line 1: remove the ``` lines'],
    ['a.yaml', 'server:\n  port:\u00a01\n  region: x', 'line 2: replace the no-break space'],
    ['a.toml', '[server]\nport =\u00a01', 'line 2: replace the no-break space'],
  ]) {
    await cli.write(join(cli.cwd, name), text);
    expect((await cli.run(['serve', '--config', name])).stderr).toInclude(message);
  }
});

tap.test('the working folder is never searched for settings', async () => {
  const cli = await withConfig();
  for (const name of ['config.toml', 's3cli.toml', '.s3cli/config.toml']) await cli.write(join(cli.cwd, name), SAMPLE);
  await cli.write(join(cli.cwd, '.env'), 'S3CLI_PROVIDER=r2');
  for (const home of [cli.home, ''])
    expect((await cli.run(['config', 'get', 'provider'], { home })).stdout).toEqual('local\n');
});

if (process.platform !== 'win32') {
  tap.test('a file that others can read gets a warning only if it holds secrets', async () => {
    for (const [content, warned] of [
      [SAMPLE, true],
      ['[default]\nprefix = "a"', false],
    ]) {
      const cli = await withConfig(content);
      await chmod(cli.file, 0o644);
      expect((await cli.run(['whoami'])).stderr.includes('chmod 600')).toEqual(warned);
    }
  });
}

export default tap.start();
