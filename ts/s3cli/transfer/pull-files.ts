import { lstat, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { formatSize, printable } from '../../text/index.js';
import { CliError, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { type Expansion, expandReference, fileJson, type Match } from '../files/index.js';
import { foldPath } from '../fold-path.js';
import { typedPath } from '../typed-path.js';
import { downloadFile } from './download-file.js';
import { eachWithProgress } from './each-with-progress.js';
import { localName, localPath } from './local-name.js';

export interface PullFlags {
  output?: string;
  force?: boolean;
  verify?: boolean;
}

/** A file, and its path below the target folder. That is undefined if it has no name that a file can have. */
interface Wanted {
  file: Match;
  path: string | undefined;
}

/** The work of `s3cli pull`. */
export async function pullFiles(context: Context, references: string[], flags: PullFlags): Promise<void> {
  const { force: overwrite, verify } = flags;
  const given = typedPath(flags.output ?? '.', context.io.home);
  if (given === '') throw usageError('The output path is empty', 'Check the shell variable that was meant to hold it');
  const target = resolve(context.io.cwd, given);
  const namesFolder =
    given.endsWith('/') || given.endsWith(sep) || (await stat(target).catch(() => undefined))?.isDirectory();
  if (!namesFolder && references.length > 1) {
    throw usageError('Several files cannot be saved to one path', 'End --output with / to name a folder', {
      Path: target,
    });
  }
  const { downloadConcurrency: width } = await context.settings();
  await context.store();
  const keepsFolders = flags.output === undefined || references.length > 1;
  let root = target;
  const found = await context.each(
    references,
    async (reference): Promise<Wanted[]> => {
      const expansion = await expandReference(context, reference);
      if (namesFolder || expansion.isPattern) return place(expansion, keepsFolders && reference.endsWith('/'));
      root = dirname(target);
      return [{ file: expansion.files[0], path: basename(target) }];
    },
    width,
  );
  const wanted = [...new Map(found.flat().map((each) => [`${each.file.object.key}\0${each.path}`, each])).values()];

  const inTurn = clashGuard();
  const lanes = { width, labelOf: ({ file, path }: Wanted) => path ?? file.object.key };
  const pulled = await eachWithProgress(context, wanted, lanes, async ({ file, path }, onProgress) => {
    const { key, size } = file.object;
    if (path === undefined) throw noName(key);
    const options = { overwrite, verify, size, recorded: file.record, onProgress };
    const saved = await inTurn(key, join(root, path), () => downloadFile(context, key, { root, path }, options));
    context.output.done(`Downloaded: ${saved.path} (${formatSize(saved.plainSize)})`);
    return { ...fileJson({ ...file, object: saved.object }), path: saved.path, verified: saved.verified };
  });
  await context.output.result(pulled, [], () => pulled.map(({ path }) => printable(path)));
}

function place({ files, isPattern }: Expansion, keepsFolder: boolean): Wanted[] {
  return files.map((file) => {
    const { relativePath, object } = file;
    if (!isPattern) return { file, path: localName(relativePath) };
    // A name that was recorded for a generated key is one name, whatever it holds.
    const isBelow = `/${object.key}`.endsWith(`/${relativePath}`);
    const path = isBelow ? localPath(relativePath) : localName(relativePath);
    const folder = keepsFolder && isBelow ? localName(object.key.slice(0, -relativePath.length - 1)) : undefined;
    return { file, path: folder && path ? `${folder}/${path}` : path };
  });
}

/**
 * Keeps one file of a run from replacing another, even with `--force`. Paths that some disk would take for the same,
 * such as `A` and `a`, take turns, and this disk is asked whether they are.
 */
function clashGuard(): <Result>(key: string, path: string, save: () => Promise<Result>) => Promise<Result> {
  const alike = new Map<string, Promise<string[]>>();
  const inodeOf = async (path: string): Promise<bigint | undefined> =>
    (await lstat(path, { bigint: true }).catch(() => undefined))?.ino;
  return (key, path, save) => {
    const folded = foldPath(path);
    const before = alike.get(folded) ?? Promise.resolve([]);
    const saving = before.then(async (written) => {
      const inode = written.length > 0 ? await inodeOf(path) : undefined;
      if (inode === undefined || !(await Promise.all(written.map(inodeOf))).includes(inode)) return save();
      throw new CliError('FileExists', 'Two of these files have the same name', {
        details: { Key: key, Path: path },
        help: 'Pull this one by itself, and name it with --output',
      });
    });
    alike.set(
      folded,
      saving.then(
        async () => [...(await before), path],
        () => before,
      ),
    );
    return saving;
  };
}

function noName(key: string): CliError {
  return new CliError('InvalidName', 'This object has no name that a file can have', {
    details: { Key: key },
    help: 'Name the file with --output',
  });
}
