import { setTimeout as sleep } from 'node:timers/promises';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { ALL, codeOf, IS_WINDOWS, OURS, onProviders } from './on-every-provider.js';

onProviders(ALL, 'a file is written, appended to, examined and deleted', async ({ file }) => {
  expect(await file('note').exists()).toEqual(false);
  await file('note').encoding('utf8').write('größer');
  await file('note').append('!');
  expect(await file('note').encoding('utf8').read()).toEqual('größer!');
  expect(await file('note').read()).toEqual(Buffer.from('größer!'));
  expect(await file('note').stat()).toMatchObject({ size: 9, isFile: true, isDirectory: false });
  await file('note').delete();
  await expect(file('note').read()).rejects.toThrow(/^ENOENT: no such file or directory.*note/);
});

onProviders(OURS, 'every encoding turns text into bytes and back', async ({ file }) => {
  const spellings = { utf8: 'Kit', 'utf-8': 'Kit', ascii: 'Kit', binary: 'Kit', base64: 'S2l0', hex: '4b6974' };
  for (const [encoding, text] of Object.entries({ ...spellings, buffer: Buffer.from('Kit') })) {
    await file(encoding).encoding(encoding).write(text);
    expect(await file(encoding).read()).toEqual(Buffer.from('Kit'));
    expect(await file(encoding).encoding(encoding).read()).toEqual(text);
  }
});

onProviders(OURS, 'files, streams and directories get their modes', async ({ file, directory }, tools) => {
  tools.skipIf(IS_WINDOWS, 'Windows has no permission bits');
  await file('run.sh').mode(0o750).write('#!/bin/sh');
  await file('log').mode(0o640).append('line');
  await (await file('streamed').mode(0o600).writeStream()).close();
  await file('secret').mode(0o600).write('old');
  await (await file('secret').atomic().writeStream()).close();
  await directory('private').mode(0o700).create();
  const made = [file('run.sh'), file('log'), file('streamed'), file('secret'), directory('private')];
  const modes = await Promise.all(made.map(async (each) => (await each.stat()).mode & 0o777));
  expect(modes).toEqual([0o750, 0o640, 0o600, 0o600, 0o700]);
});

onProviders(
  OURS,
  'a stream can make a read-only file, and an atomic one can replace it',
  async ({ file, provider }, tools) => {
    tools.skipIf(IS_WINDOWS, 'Windows has no permission bits');
    // Memory, and a disk used by root, would open a read-only file.
    const open = provider.createWriteStream.bind(provider);
    provider.createWriteStream = async (path) => {
      expect((await provider.fileStat(path)).mode & 0o200).toEqual(0o200);
      return open(path);
    };
    await file('key').write('old');
    for (const [text, builder] of [
      ['plain', file('key').mode(0o400)],
      ['atomic', file('key').atomic()],
    ]) {
      await new Blob([text]).stream().pipeTo(await builder.writeStream());
      expect([String(await file('key').read()), (await file('key').stat()).mode & 0o777]).toEqual([text, 0o400]);
    }
  },
);

onProviders(['durable'], 'an aborted stream with a mode leaves the old content', async ({ file, contents }) => {
  await file('state').write('old');
  await (await file('state').mode(0o600).writeStream()).abort();
  expect(await contents()).toEqual({ state: 'old' });
});

onProviders(ALL, 'an atomic write or stream replaces the file only when it is complete', async ({ file, contents }) => {
  await file('state').atomic().write('one');
  const writer = (await file('state').atomic().writeStream()).getWriter();
  await writer.write(Buffer.from('two'));
  expect(await file('state').encoding('utf8').read()).toEqual('one');
  await writer.close();
  expect(await contents()).toEqual({ state: 'two' });
});

onProviders(OURS, 'an aborted atomic stream leaves the old file and no other', async ({ file, contents }) => {
  await file('state').write('old');
  const writer = (await file('state').atomic().writeStream()).getWriter();
  await writer.write(Buffer.from('half'));
  await writer.abort(new Error('the upload broke off'));
  expect(await contents()).toEqual({ state: 'old' });
});

onProviders(
  ALL,
  'a file is copied and moved, and survives a move onto itself',
  async ({ file, at, fill, contents }) => {
    await fill({ a: 'first', b: 'second' });
    await file('a').copy(at('c'));
    await file('c').move(at('d'));
    await file('d').move(at('d'));
    expect(await codeOf(file('a').overwrite(false).copy(at('b')))).toEqual('EEXIST');
    expect(await codeOf(file('a').overwrite(false).move(at('b')))).toEqual('EEXIST');
    await file('b').overwrite().copy(at('a'));
    expect(await contents()).toEqual({ a: 'second', b: 'second', d: 'first' });
  },
);

onProviders(OURS, 'timestamps are copied only on request', async ({ file, directory, at, fill }) => {
  await fill({ 'old/a': 'text' });
  const written = (await file('old/a').stat()).mtime.getTime();
  do {
    await sleep(2);
    await file('clock').write('tick');
  } while ((await file('clock').stat()).mtime.getTime() < written + 5);
  await file('old/a').preserveTimestamps().copy(at('kept'));
  await file('old/a').copy(at('fresh'));
  await directory('old').preserveTimestamps(true).copy(at('kept-tree'));
  await directory('old').copy(at('fresh-tree'));
  await directory('old').filter('a').move(at('moved'));
  const isKept = async (path) => Math.abs((await file(path).stat()).mtime.getTime() - written) <= 1;
  const paths = ['kept', 'fresh', 'kept-tree/a', 'fresh-tree/a', 'moved/a'];
  expect(await Promise.all(paths.map(isKept))).toEqual([true, false, true, false, true]);
});

onProviders(ALL, 'Web Streams write, read in chunks and pipe', async ({ file }) => {
  const writer = (await file('bytes').writeStream()).getWriter();
  await writer.write(Uint8Array.of(9, 8, 7));
  await writer.write(Uint8Array.of(6, 5));
  await writer.close();
  const chunks = [];
  for await (const chunk of await file('bytes').chunkSize(2).readStream()) chunks.push([...chunk]);
  expect(chunks).toEqual([[9, 8], [7, 6], [5]]);
  await (await file('bytes').readStream()).pipeTo(await file('piped').writeStream());
  expect([...(await file('piped').read())]).toEqual([9, 8, 7, 6, 5]);
  expect(() => file('bytes').chunkSize(-1)).toThrow('whole number of bytes, not -1');
});

export default tap.start();
