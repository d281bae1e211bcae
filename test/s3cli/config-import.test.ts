import { join } from 'node:path';
import fc from 'fast-check';
import { CliError } from '../../ts/s3cli/cli-error.js';
import { parseDotenv } from '../../ts/s3cli/config/manage/parse-dotenv.js';
import { parseIni } from '../../ts/s3cli/config/manage/parse-ini.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { SAMPLE, withConfig } from './with-config.js';

const AWS = { AWS_ACCESS_KEY_ID: 'a', AWS_SECRET_ACCESS_KEY: 'hunter2' };

tap.test("AWS's variables are saved as keys for AWS, and nothing of the old host stays", async () => {
  const cli = await withConfig(SAMPLE);
  const env = { ...AWS, AWS_REGION: 'eu-west-1' };
  expect([(await cli.run(['config', 'import'], { env })).code, await cli.text()]).toEqual([2, SAMPLE]);
  expect((await cli.run(['config', 'import', '--yes'], { env })).stderr).not.toInclude('hunter2');
  const { provider, endpoint, bucket, region, secretKey } = await cli.settings();
  expect([provider, endpoint, bucket, region, secretKey]).toEqual([
    'aws',
    undefined,
    undefined,
    'eu-west-1',
    'hunter2',
  ]);
});

tap.test('import refuses half a pair, keys for another host, and nothing at all', async () => {
  const cli = await withConfig();
  for (const [env, message] of [
    [{ ...AWS, S3CLI_ACCESS_KEY: 'own' }, 'part of a key pair'],
    [{ ...AWS, AWS_ENDPOINT_URL: 'one.test', S3CLI_ENDPOINT: 'two.test' }, 'another host'],
    [{}, 'nothing to import'],
  ]) {
    expect((await cli.run(['config', 'import'], { env })).stderr).toInclude(message);
  }
});

tap.test('a dotenv file is imported into the named profile', async () => {
  const cli = await withConfig();
  const lines = [
    '\ufeff# app',
    'export S3CLI_ENDPOINT=localhost:9000/ # dev',
    'OTHER="$(a)',
    'b"',
    'S3CLI_ACCESS_KEY = "a"',
    "S3CLI_SECRET_KEY='b#$(c)'",
  ];
  await cli.write(join(cli.cwd, '.env'), lines.join('\r\n'));
  await cli.json('config', 'import', '.env', '-p', 'app');
  expect(await cli.settings({ profile: 'app' })).toMatchObject({
    endpoint: 'http://localhost:9000',
    secretKey: 'b#$(c)',
  });
  await cli.write(join(cli.cwd, '.env'), '\nS3CLI_SECRET_KEY=$(vault read)');
  expect((await cli.run(['config', 'import', '.env'])).stderr).toMatch(/another variable.*Line: 2/s);
});

tap.test("AWS's files give a profile for each that has keys of its own", async () => {
  const cli = await withConfig();
  const pair = (name) => `[${name}]\naws_access_key_id = ${name}\naws_secret_access_key=${name}/secret\n`;
  await cli.write(join(cli.home, '.aws/credentials'), ['default', 'lab', 'role'].map(pair).join(''));
  await cli.write(
    join(cli.home, '.aws/config'),
    '[default]\nregion = eu-west-1\n[profile lab]\nservices = own\n[profile role]\nrole_arn = arn:x\n' +
      '[services own]\nsqs =\n  endpoint_url = http://other.test\ns3 =\n  endpoint_url = http://lab.test\n',
  );
  expect((await cli.run(['config', 'import', 'aws'])).stderr).toInclude('Skipped role');
  expect(await cli.settings()).toMatchObject({ provider: 'aws', region: 'eu-west-1', secretKey: 'default/secret' });
  await cli.json('config', 'import', '~/.aws/credentials', '--from', 'lab', '-p', 'copy');
  for (const profile of ['lab', 'copy']) {
    expect(await cli.settings({ profile })).toMatchObject({ endpoint: 'http://lab.test', secretKey: 'lab/secret' });
  }
  const env = { AWS_SHARED_CREDENTIALS_FILE: 'absent', AWS_CONFIG_FILE: 'absent' };
  expect((await cli.run(['config', 'import', 'aws'], { env })).stderr).toInclude('nothing to import');
});

const textOf = (characters, minLength = 0) => fc.string({ unit: fc.constantFrom(...characters), minLength });
const PAD = fc.constantFrom('', ' ', '\t');

tap.test('whatever is written as dotenv or INI is read back', async () => {
  const dotenvValue = fc.oneof(
    textOf('a"\'\\#= \né').map((text) => [JSON.stringify(text), text]),
    textOf('a"\\#=$ \n').map((text) => [`'${text}'`, text]),
    textOf('a/+=#').map((text) => [text, text]),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(dotenvValue, PAD)), (entries) => {
      const text = entries.map(([[written], pad], at) => `${pad}V${at}${pad}=${written} # "`).join('\n\n');
      expect([...parseDotenv(text, 'f').values()].map((each) => each.text)).toEqual(
        entries.map(([[, meant]]) => meant),
      );
    }),
    { seed: 7 },
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(textOf('a/+=:[', 1), PAD)), (entries) => {
      const text = entries.map(([value, pad], at) => `${pad}K${at}${pad}=${pad}${value}${pad}\r\n; note`).join('\n');
      expect([...parseIni(`[p]\n${text}`, 'f').get('p').values()]).toEqual(entries.map(([value]) => value));
    }),
    { seed: 7 },
  );
});

tap.test('any other text is read, or refused with a line', async () => {
  const property = fc.property(textOf('a=[]"\'\\# \n:'), fc.constantFrom(parseDotenv, parseIni), (text, parse) => {
    try {
      return parse(text, 'f') instanceof Map;
    } catch (error) {
      return error instanceof CliError && Number(error.details.Line) <= text.split('\n').length;
    }
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

export default tap.start();
