import { gzipSync } from 'node:zlib';
import { KIB, MIB, MULTIPART_SIZE, noise } from '../bodies.js';
import { type Case, NotApplicable } from '../case.js';
import { same, sameBytes } from '../checks.js';
import { type Content, pluginCase } from './plugin-files.js';

const BOM = '\ufeff';

/** Each text is written once as a string and once as UTF-8 bytes. */
function textCase(id: string, rule: string, texts: () => string[]): Case {
  return pluginCase(id, rule, async (files) => {
    const expected: Record<string, Content> = {};
    for (const [index, text] of texts().entries()) {
      await files.write(`string-${index}`, text);
      await files.write(`bytes-${index}`, new TextEncoder().encode(text));
      expected[`string-${index}`] = expected[`bytes-${index}`] = text;
    }
    await files.are(expected, 'after the write');
  });
}

function bytesCase(id: string, rule: string, contents: () => Uint8Array[]): Case {
  return pluginCase(id, rule, async (files) => {
    const expected: Record<string, Content> = {};
    for (const [index, bytes] of contents().entries()) {
      expected[`file-${index}`] = new Uint8Array(bytes);
      await files.write(`file-${index}`, bytes);
    }
    await files.are(expected, 'after the write');
  });
}

export const pluginContent: Case[] = [
  pluginCase('missing', 'For a missing file, read and readBuffer give null and exists gives false.', (files) =>
    files.are({ a: null, 'no/such/folder/a': null }, 'before any write'),
  ),
  textCase('text', 'read and readBuffer agree on UTF-8 text, whether it was written as a string or as bytes.', () => [
    'plain',
    'größe',
    '日本語 🙂',
    'caf\u00e9 cafe\u0301 \ufb01',
    `\ufffd a${BOM}b \u2028`,
  ]),
  textCase('empty', "An empty file exists and is listed, and read gives '' for it, not null.", () => ['']),
  textCase('white-space', 'Line endings, and white space at either end, are kept.', () => [
    'a\r\nb\r\n',
    'a\nb\rc\n',
    '\n\t a \n\n',
    ' ',
  ]),
  textCase('nul', 'NUL and other control characters are kept.', () => ['a\0b', '\0', 'a\0\0', '\x1a\x1b\x7f']),
  textCase('data-like-text', 'Text that looks like JSON, a number or an encoding is never parsed.', () => [
    'null',
    'false',
    '0',
    '1.50',
    '"a\\n"',
    '{ "a": 1 }',
    'aGk=',
    'data:;base64,aGk=',
    "%41+&amp;$&'",
  ]),
  // Whatever the size of a chunk, in bytes or in UTF-16 units, one of these has a character across its end.
  textCase('long-text', 'A character is not broken where a long text is cut into chunks.', () => [
    `a${'🙂'.repeat(300 * KIB)}`,
    '🙂'.repeat(40 * KIB),
    `${'a'.repeat(8 * KIB)}${'€'.repeat(64 * KIB)}`,
  ]),
  pluginCase('bom', 'A byte order mark at the start of a file is stored and read back.', async (files) => {
    const text = `${BOM}größe`;
    await files.write('string', text);
    await files.write('bytes', new TextEncoder().encode(text));
    await files.move('bytes', 'moved');
    for (const path of ['string', 'moved']) await files.ask('readBuffer', path, text, 'of a text with a BOM');
    const answers = [await files.read('string'), await files.read('moved')];
    for (const answer of answers) if (answer !== text.slice(1)) same('read() of a text with a BOM', answer, text);
    // The web's UTF-8 decoding drops the mark and Node's keeps it. The stored bytes are whole either way.
    if (answers.includes(text.slice(1)))
      throw new NotApplicable('stores the mark, but read drops it as TextDecoder does');
  }),
  bytesCase('binary', 'Bytes that are not text are kept exactly.', () => [
    Uint8Array.from({ length: 256 }, (_, index) => index),
    Uint8Array.of(0xff, 0xfe, 0x61, 0),
    Uint8Array.of(0, 0, 1, 0, 0),
    Buffer.from([0xc3, 0x28, 0x0d, 0x0a]),
    gzipSync('stays compressed'),
  ]),
  bytesCase('sizes', 'No byte is lost or added at sizes around the usual blocks and chunks.', () =>
    [1, 2, 3, ...[KIB, 4 * KIB, 64 * KIB, MIB].flatMap((size) => [size - 1, size, size + 1])].map((size, seed) =>
      noise(size, seed),
    ),
  ),
  bytesCase('large', 'A file of 9 MiB is kept whole.', () => [noise(MULTIPART_SIZE)]),
  bytesCase('views', 'Of a view into a larger buffer, only the bytes in view are stored.', () => [
    noise(64).subarray(7, 20),
    noise(64).subarray(0, 20),
    noise(64).subarray(9, 9),
    Buffer.from(noise(64).buffer, 5, 11),
  ]),
  pluginCase('extensions', "A file's extension has no effect on its content.", async (files) => {
    const expected: Record<string, Content> = {};
    for (const extension of ['txt', 'json', 'html', 'csv', 'png', 'gz']) {
      expected[`text.${extension}`] = '{ "größe": 1.0 }\r\n';
      expected[`bytes.${extension}`] = noise(100);
      await files.write(`text.${extension}`, '{ "größe": 1.0 }\r\n');
      await files.write(`bytes.${extension}`, noise(100));
    }
    await files.are(expected, 'after the write');
  }),
  pluginCase('buffer-in', 'A write neither changes nor keeps the buffer that it is given.', async (files) => {
    for (const size of [16, 256 * KIB]) {
      for (const given of [noise(size), Buffer.from(noise(size))]) {
        await files.write('a', given);
        same("the length of the caller's buffer after write('a')", given.length, size);
        sameBytes("the caller's buffer after write('a')", given, noise(size));
        given.fill(0);
        await files.are({ a: noise(size) }, 'once the caller has reused its buffer');
      }
    }
  }),
  pluginCase('buffer-out', 'Changing what readBuffer returned does not change the file.', async (files) => {
    for (const content of [() => 'text', () => noise(16), () => noise(256 * KIB)]) {
      await files.write('a', content());
      // The first read may fill a cache, and the second come from it.
      for (let round = 0; round < 2; round++) {
        (await files.readBuffer('a'))?.fill(0);
        await files.are({ a: content() }, 'once the caller has changed an earlier answer');
      }
    }
  }),
  pluginCase('buffer-stable', 'What readBuffer returned is not changed by later calls.', async (files) => {
    await files.write('a', noise(64, 1));
    await files.write('b', noise(64, 2));
    const first = (await files.readBuffer('a')) ?? new Uint8Array();
    await files.readBuffer('b');
    sameBytes("the answer of readBuffer('a') after readBuffer('b')", first, noise(64, 1));
    await files.write('a', noise(64, 3));
    await files.delete('a');
    sameBytes("the answer of readBuffer('a') after an overwrite and a delete", first, noise(64, 1));
  }),
  pluginCase('overwrite', 'A write replaces all of a file: with less, as much, more or nothing.', async (files) => {
    const versions = ['a long first version', 'short', 'SHORT', 'horts', noise(5), noise(MIB + 1), 'text', '', 'größe'];
    for (const [index, content] of [...versions, new Uint8Array()].entries()) {
      await files.write('a', content.slice());
      await files.are({ a: content }, `after write ${index + 1} to that path`);
    }
  }),
  pluginCase('near-overwrite', 'An overwrite counts even if it changes one byte of a long file.', async (files) => {
    const bytes = noise(256 * KIB);
    for (const offset of [0, bytes.length - 1, bytes.length / 2, 0]) {
      bytes[offset] ^= 1;
      await files.write('a', bytes.slice());
      await files.are({ a: bytes }, `after a write that changed byte ${offset}`);
    }
  }),
  pluginCase('equal-content', 'Files with equal content are independent.', async (files) => {
    for (const path of ['a', 'b', 'c']) await files.write(path, 'same');
    await files.delete('a');
    await files.write('b', 'diff');
    await files.are({ a: null, b: 'diff', c: 'same' }, 'after one was deleted and one overwritten');
  }),
];
