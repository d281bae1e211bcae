import type { Context } from '../context.js';
import { expandReference } from '../files/index.js';
import { readObject } from './read-object.js';

/** The work of `s3cli cat`: the files' bytes on stdout, in the order of the references. */
export async function printFiles(context: Context, references: string[], verify?: boolean): Promise<void> {
  await context.store();
  await context.each(references, async (reference) => {
    const { files } = await expandReference(context, reference);
    await context.each(files, async ({ object: { key, size }, record }) => {
      for await (const chunk of readObject(context, key, { size, recorded: record, verify })) {
        await context.output.data(chunk);
      }
    });
  });
}
