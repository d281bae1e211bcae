import { KIB, noise } from '../../bodies.js';
import type { Case } from '../../case.js';
import { holds, sameBytes } from '../../checks.js';
import { failsWith, fileCase } from './workspace.js';

const needsOfFiles: Case['needsOfFiles'] = ['supportsStreaming'];
const BYTES = noise(200 * KIB + 1);

async function chunksOf(stream: ReadableStream<Uint8Array>): Promise<Uint8Array[]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of stream) chunks.push(chunk);
  return chunks;
}

export const streams: Case[] = [
  fileCase(
    { id: 'read-stream', rule: 'A read stream gives every byte, in chunks no longer than chunkSize.', needsOfFiles },
    async (files, { at }) => {
      for (const bytes of [BYTES, new Uint8Array()]) {
        await files.writeFile(at('a'), Buffer.from(bytes));
        const chunks = await chunksOf(await files.createReadStream(at('a'), { chunkSize: 30 * KIB }));
        sameBytes('the chunks together', Buffer.concat(chunks), bytes);
        const longest = Math.max(0, ...chunks.map(({ length }) => length));
        holds('the longest chunk', longest, `at most ${30 * KIB} bytes`, longest <= 30 * KIB);
      }
    },
  ),
  fileCase(
    {
      id: 'read-stream-missing',
      rule: 'A stream of a missing file is ENOENT, when it is opened or read.',
      needsOfFiles,
    },
    (files, { at }) => failsWith('the stream', async () => chunksOf(await files.createReadStream(at('a'))), 'ENOENT'),
  ),
  fileCase(
    {
      id: 'write-stream',
      rule: 'Once a write stream has closed, the file holds its chunks and nothing else.',
      needsOfFiles,
      seed: { a: 'old' },
    },
    async (files, { at }) => {
      for (const bytes of [BYTES, new Uint8Array()]) {
        const writer = (await files.createWriteStream(at('a'))).getWriter();
        for (let start = 0; start < bytes.length; start += 50 * KIB)
          await writer.write(bytes.slice(start, start + 50 * KIB));
        await writer.close();
        sameBytes('the content', Buffer.from(await files.readFile(at('a'))), bytes);
      }
    },
  ),
  fileCase(
    {
      id: 'write-stream-refused',
      rule: 'A stream onto a folder is EISDIR, by the time it closes.',
      needsOfFiles,
      seed: { 'a/b': 'text' },
    },
    async (files, folder) => {
      async function write(): Promise<void> {
        const writer = (await files.createWriteStream(folder.at('a'))).getWriter();
        await writer.write(BYTES.slice(0, 10));
        await writer.close();
      }
      await failsWith('the stream', write, 'EISDIR');
      await folder.holds({ 'a/b': 'text' }, 'afterwards');
    },
  ),
];
