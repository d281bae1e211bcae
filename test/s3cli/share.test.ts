import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import {
  PutBucketOwnershipControlsCommand,
  PutBucketPolicyCommand,
  PutPublicAccessBlockCommand,
} from '@aws-sdk/client-s3';
import fc from 'fast-check';
import { attachmentHeader } from '../../ts/s3cli/sharing/attachment-header.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { onLocal, onS3 } from './places.js';

async function statusOf(url) {
  const answer = await fetch(url);
  await answer.arrayBuffer();
  return answer.status;
}

const textOf = async (url) => (await fetch(url)).text();
const block = ({ s3, bucket }, PublicAccessBlockConfiguration) =>
  s3.client.send(new PutPublicAccessBlockCommand({ Bucket: bucket, PublicAccessBlockConfiguration }));

tap.test('a link works without keys until its time is up', async () => {
  const cli = await onS3();
  const { id } = await cli.push("größe '1'.txt", 'hello');
  const url = (await cli.run(['link', id, '-d', '-e', '1h'])).stdout.trim();
  const answer = await fetch(url);
  expect([await answer.text(), answer.headers.get('content-disposition')]).toEqual([
    'hello',
    `attachment; filename="gr__e '1'.txt"; filename*=UTF-8''gr%C3%B6%C3%9Fe%20%271%27.txt`,
  ]);
  expect((await cli.json('share', id))[0].url).toInclude('X-Amz-Expires=604800');
  await cli.configure('[settings]\ndefault_expiry = "2h"\n');
  const [longer] = await cli.json('share', id);
  await cli.s3.clock.advance('61m');
  expect([await statusOf(url), await statusOf(longer.url)]).toEqual([403, 200]);
});

tap.test('what a link cannot do is refused, with the reason', async () => {
  const [cli, local] = [await onS3(), await onLocal()];
  for (const each of [cli, local]) await each.store.put('a', '');
  const tooLong = await cli.fail('share', 'a', '--expires', '30d');
  expect([tooLong.exit, tooLong.details.cause.includes('SigV4')]).toEqual([2, true]);
  for (const flags of [
    ['-e', '604801s'],
    ['-e', '0s'],
    ['-e', '7'],
    ['-p', '-d'],
    ['-p', '-e', '1h'],
  ]) {
    expect((await cli.fail('share', 'a', ...flags)).exit).toEqual(2);
  }
  expect((await cli.fail('share', 'missing')).code).toEqual('NotFound');
  expect(await local.fail('share', 'a')).toMatchObject({
    code: 'Unsupported',
    message: 'This provider cannot sign links',
  });
});

tap.test('a link signed with temporary keys comes whole, with a warning', async () => {
  const cli = await onS3({ S3CLI_SESSION_TOKEN: 'a-token-for-one-session' });
  await cli.store.put('a', '');
  const { stdout, stderr } = await cli.run(['share', 'a']);
  expect(stdout).toInclude('X-Amz-Security-Token=a-token-for-one-session');
  expect(stderr).toInclude('These keys are temporary');
});

tap.test('any name gives one well-formed header, and never a path', async () => {
  const unit = fc.oneof(
    fc.constantFrom(...'"\\/;%.\r\n\u202e *', '\ud800'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  const property = fc.property(fc.string({ unit }), (name) => {
    const [, plain, encoded] =
      /^attachment; filename="([ !#$&-.0-:<-[\]-~]+)"(?:; filename\*=UTF-8''([\w.!~%-]+))?$/.exec(
        attachmentHeader(name),
      );
    expect(encoded ? decodeURIComponent(encoded) : plain).not.toMatch(/[/\\\p{Cc}\u202e]|^\.+$/u);
  });
  fc.assert(property, { seed: 1 });
});

tap.test('--clipboard hands the link to the system, and without a clipboard still prints it', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'it would use the real clipboard');
  const cli = await onS3();
  await cli.store.put('a', '');
  const args = ['share', 'a', '--clipboard'];
  const without = await cli.run(args, { env: { ...cli.s3.env, PATH: cli.cwd } });
  expect([without.code, without.stdout.startsWith('http')]).toEqual([1, true]);
  for (const name of ['xclip', 'pbcopy']) {
    await writeFile(join(cli.cwd, name), '#!/bin/sh\n/bin/cat > "$CLIPBOARD"\n', { mode: 0o755 });
  }
  const CLIPBOARD = join(cli.cwd, 'clipboard');
  const { stdout } = await cli.run(args, { env: { ...cli.s3.env, PATH: cli.cwd, CLIPBOARD } });
  expect(`${await readFile(CLIPBOARD, 'utf8')}\n`).toEqual(stdout);
});

tap.test('--public gives a URL that works without keys, and a copy or move is private unless it asks', async () => {
  const cli = await onS3();
  const { id, url } = await cli.push('a.txt', 'hello', '--public', '-k', 'd/a #1+?.txt');
  expect([await textOf(url), (await cli.json('share', id, '-p'))[0].url]).toEqual(['hello', url]);
  await cli.json('copy', id, 'copy');
  await cli.json('move', id, 'moved');
  for (const key of ['copy', 'moved']) expect((await cli.fail('share', key, '--public')).code).toEqual('NotPublic');
  const [opened] = await cli.json('copy', 'moved', 'moved', '--public');
  expect([opened.id, await textOf(opened.url)]).toEqual([id, 'hello']);
  expect((await cli.store.list({ prefix: '.s3cli/v1/trial' })).objects).toEqual([]);
});

for (const [setting, advice] of [
  ['BlockPublicAcls', 'Block Public Access'],
  ['IgnorePublicAcls', 'Turn off IgnorePublicAcls'],
]) {
  tap.test(`under ${setting}, --public fails and says what to change`, async () => {
    const cli = await onS3();
    await block(cli, { [setting]: true });
    await writeFile(join(cli.cwd, 'a'), 'A');
    const { exit, code, help } = await cli.fail('push', 'a', '--public');
    expect([exit, code]).toEqual([1, 'NotPublic']);
    expect(help).toInclude(advice);
  });
}

tap.test('a bucket without ACLs that is public by its policy takes --public', async () => {
  const cli = await onS3();
  const Bucket = cli.bucket;
  const OwnershipControls = { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' }] };
  await cli.s3.client.send(new PutBucketOwnershipControlsCommand({ Bucket, OwnershipControls }));
  const allow = {
    Effect: 'Allow',
    Principal: '*',
    Action: 's3:GetObject',
    Resource: `arn:aws:s3:::${Bucket}/uploads/*`,
  };
  await cli.s3.client.send(
    new PutBucketPolicyCommand({ Bucket, Policy: JSON.stringify({ Version: '2012-10-17', Statement: [allow] }) }),
  );
  expect(await textOf((await cli.push('a.txt', 'hello', '--public')).url)).toEqual('hello');
});

tap.test(
  'public_url is honoured with the prefix and checked; a local folder without one refuses --public',
  async () => {
    const cli = await onLocal();
    await writeFile(join(cli.cwd, 'a'), 'A');
    expect([(await cli.fail('push', 'a', '--public')).code, await cli.keys()]).toEqual(['Unsupported', []]);
    const server = createServer(async ({ url }, response) => {
      const status = url.startsWith('/down/')
        ? 503
        : (await cli.store.exists(decodeURIComponent(url.slice(1))))
          ? 200
          : 404;
      response.writeHead(status, { connection: 'close' }).end();
    }).listen(0, '127.0.0.1');
    onScopeEnd(() => server.close());
    await once(server, 'listening');
    const origin = `http://127.0.0.1:${server.address().port}`;
    const serveAt = (path) =>
      cli.configure(
        `[default]\nprovider = "local"\nbucket = "files"\nprefix = "site"\npublic_url = "${origin}${path}"\n`,
      );
    await serveAt('/');
    expect((await cli.push('a b', 'A', '--public', '-k', 'd/')).url).toEqual(`${origin}/site/d/a%20b`);
    await serveAt('/elsewhere');
    expect((await cli.fail('share', 'd/a b', '-p')).help).toInclude('Check that public_url');
    await serveAt('/down');
    expect(await cli.run(['share', 'd/a b', '-p'])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('Could not check'),
    });
  },
);

tap.test(
  '--expires makes the service delete that file alone, when it said; a copy or move takes it along',
  async () => {
    const cli = await onS3();
    const [short, long] = [
      await cli.push('a', 'A', '-e', '24h', '-k', 'short'),
      await cli.push('b', 'B', '-e', '30d', '-k', 'long'),
    ];
    await cli.push('c', 'C', '-e', '1d', '-k', 'replaced');
    await cli.push('c', 'C', '-k', 'replaced');
    await cli.json('copy', 'short', 'copy');
    await cli.json('move', long.id, 'moved');
    expect(short.expiresAt).toEndWith('T00:00:00.000Z');
    expect(await cli.json('info', short.id)).toMatchObject([{ expiresAt: short.expiresAt }]);
    expect((await cli.run(['share', 'short'])).stderr).toInclude('expires before its link does');
    await cli.s3.clock.advance(Date.parse(short.expiresAt) - cli.s3.clock.now() - 60_000);
    expect(await cli.keys()).toEqual(['copy', 'moved', 'replaced', 'short']);
    await cli.s3.clock.advance('2d');
    expect([await cli.keys(), (await cli.fail('info', short.id)).code]).toEqual([['moved', 'replaced'], 'NotFound']);
    await cli.s3.clock.advance('30d');
    expect(await cli.keys()).toEqual(['replaced']);
  },
);

tap.test('an expiry that would not take effect is refused before anything is uploaded', async () => {
  const [cli, local] = [await onS3(), await onLocal()];
  cli.s3.faults.add({ operation: 'PutBucketLifecycleConfiguration', error: 'AccessDenied' });
  for (const [each, expires, code] of [
    [local, '7d', 'Unsupported'],
    [cli, '7d', 'AccessDenied'],
    [cli, '1h', 'InvalidInput'],
    [cli, '0d', 'InvalidInput'],
    [cli, 'soon', 'InvalidInput'],
  ]) {
    await writeFile(join(each.cwd, 'a'), 'A');
    expect([(await each.fail('push', 'a', '--expires', expires)).code, await each.keys()]).toEqual([code, []]);
  }
});

export default tap.start();
