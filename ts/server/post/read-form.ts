import { PassThrough } from 'node:stream';
import { S3Error, type S3Request } from '../protocol/index.js';

/** S3's limit on the names and values before the file. */
const MAX_FIELD_BYTES = 20 * 1024;
/** The same with their boundaries and part headers, which S3 does not count. */
const MAX_BYTES_BEFORE_FILE = 2 ** 20;
const MAX_FILENAME_LENGTH = 1024;
// biome-ignore lint/suspicious/noTemplateCurlyInString: this is how S3 spells its one variable
const FILENAME = '${filename}';

export interface Form {
  /** The fields before the file, by lower-case name, with the file's name filled in. Repeats are joined by commas. */
  fields: Map<string, string>;
  /** Ends only once the whole form has arrived and is well-formed; fails otherwise. */
  file: AsyncIterable<Buffer>;
  /** Drops whatever is still to come, so that a client that is still sending gets to see an error. */
  discard(): void;
}

const malformed = (): S3Error => new S3Error('MalformedPOSTRequest');
const tooLong = (): S3Error =>
  new S3Error('MaxPostPreDataLengthExceededError', undefined, { MaxPostPreDataLengthBytes: MAX_FIELD_BYTES });

/** Reads a multipart/form-data body as far as the start of its `file` field. Whatever follows the file is ignored. */
export async function readForm({ incoming, outgoing, headers }: S3Request): Promise<Form> {
  const type = headers['content-type'] ?? '';
  if (!/^multipart\/form-data\b/i.test(type)) {
    const details = { Condition: 'Bucket POST must be of the enclosure-type multipart/form-data' };
    throw new S3Error('PreconditionFailed', 'A POST upload must be multipart/form-data.', details);
  }
  const { Busboy } = await import('@fastify/busboy');
  let parser: InstanceType<typeof Busboy>;
  try {
    parser = new Busboy({
      headers: { 'content-type': type },
      // Some clients give every field a file name, and some give the file none.
      isPartAFile: (name) => name?.toLowerCase() === 'file',
      limits: { fieldSize: MAX_FIELD_BYTES + 1, files: 1 },
    });
  } catch {
    throw malformed();
  }

  return new Promise((resolve, reject) => {
    const fields = new Map<string, string>();
    const file = new PassThrough().on('error', reject);
    let atFile = false;
    let fieldBytes = 0;
    let bytes = 0;
    const discard = (error?: S3Error): void => {
      incoming.unpipe(parser).off('data', count).resume();
      file.destroy(error);
    };
    const count = (chunk: Buffer): void => {
      bytes += chunk.length;
      if (!atFile && bytes > MAX_BYTES_BEFORE_FILE) discard(tooLong());
    };
    const onClose = (): void => {
      if (incoming.readableEnded) return;
      discard(new S3Error('IncompleteBody', 'The client went away before the end of the form.'));
    };

    parser.on('field', (sentName: string | undefined, value) => {
      if (atFile || file.destroyed) return;
      if (sentName === undefined) return discard(malformed());
      fieldBytes += Buffer.byteLength(sentName) + Buffer.byteLength(value);
      if (fieldBytes > MAX_FIELD_BYTES) return discard(tooLong());
      const name = sentName.toLowerCase();
      if (name === 'key' && fields.has(name)) return discard(new S3Error('InvalidArgument', 'A form takes one key.'));
      fields.set(name, fields.has(name) ? `${fields.get(name)},${value}` : value);
    });
    parser.on('file', (_name, stream, filename = '') => {
      atFile = true;
      stream.on('error', () => discard(malformed()));
      if (filename.length > MAX_FILENAME_LENGTH) {
        discard(new S3Error('InvalidArgument', `A file's name may have at most ${MAX_FILENAME_LENGTH} characters.`));
      }
      if (file.destroyed) return;
      for (const [name, value] of fields) fields.set(name, value.split(FILENAME).join(filename));
      stream.pipe(file, { end: false });
      resolve({ fields, file, discard });
    });
    parser.on('error', () => discard(malformed()));
    parser.on('finish', () => {
      if (atFile) file.end();
      else discard(new S3Error('InvalidArgument', 'A POST upload needs a field named file.', { ArgumentName: 'file' }));
    });
    if (incoming.destroyed) return onClose();
    incoming.on('close', onClose).on('data', count).pipe(parser);
    if (headers.expect) outgoing.writeContinue();
  });
}
