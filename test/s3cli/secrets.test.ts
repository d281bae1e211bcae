import { Secrets } from '../../ts/s3cli/secrets.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const SECRET = 'wJal/rXUt+nFEMI"K7MDENG';

function knowing(...known) {
  const secrets = new Secrets();
  for (const secret of known) secrets.add(secret);
  return secrets;
}

for (const flags of [[], ['--json'], ['-v', '-o', 'yaml']]) {
  tap.test(`a secret in an error's cause is masked, also when encoded (${flags.join(' ') || 'no flags'})`, async () => {
    const cli = await createCli({ env: { S3CLI_ACCESS_KEY: 'a', S3CLI_SECRET_KEY: SECRET } });
    cli.store.head = () =>
      Promise.reject(new Error(`${SECRET} ${encodeURIComponent(SECRET)} ${JSON.stringify(SECRET)}`));
    const { stderr } = await cli.run(['cat', 'key', ...flags]);
    expect(stderr).toInclude('**** **** ');
    expect(stderr).not.toInclude('K7MDENG');
  });
}

tap.test("a secret is masked in a listing, but a file's bytes are never changed", async () => {
  const cli = await createCli({ env: { AWS_SECRET_ACCESS_KEY: SECRET } });
  await cli.store.put(`of ${SECRET}`, SECRET);
  expect((await cli.json('ls'))[0].key).toEqual('of ****');
  expect((await cli.run(['ls'])).stdout).toInclude('of ****');
  expect((await cli.run(['cat', `of ${SECRET}`])).stdout).toEqual(SECRET);
});

tap.test('a short secret is masked as a word in messages, and leaves results alone', async () => {
  expect(knowing('test').inMessage('the latest secret is "test"')).toEqual('the latest secret is "****"');
  expect(knowing('test').inResult('test/a.txt')).toEqual('test/a.txt');
});

tap.test('a signed link keeps its token as a result, and loses it and its signature in a message', async () => {
  const link = 'http://h/k?X-Amz-Security-Token=a-session-token&X-Amz-Signature=abc';
  expect(knowing('a-session-token').inResult(`${link} a-session-token`)).toEqual(`${link} ****`);
  expect(knowing().inMessage(link)).toEqual('http://h/k?X-Amz-Security-Token=****&X-Amz-Signature=****');
  expect(knowing().inMessage('at http://me:pw@h:9000/a@b')).toEqual('at http://me:****@h:9000/a@b');
});

tap.test('--verbose names each request, as JSON under --json, and --no-verify-ssl warns', async () => {
  const s3 = await fixtures.s3Server();
  await s3.store.put('a\x1b[2J', 'a');
  const cli = await createCli({ store: undefined, env: { ...s3.env, AWS_EC2_METADATA_DISABLED: 'true' } });
  expect((await cli.run(['cat', 'a\x1b[2J', '-v'])).stderr).toInclude('GetObject a\\x1b[2J: 200\n');
  const { stderr } = await cli.run(['ls', '-v', '--json', '--no-verify-ssl']);
  const kinds = stderr
    .trim()
    .split('\n')
    .flatMap((line) => Object.keys(JSON.parse(line)));
  expect(new Set(kinds)).toEqual(new Set(['log', 'warning']));
  expect(stderr).not.toInclude(s3.env.S3CLI_SECRET_KEY);
});

export default tap.start();
