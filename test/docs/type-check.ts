import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type CodeBlock, root } from './pages.js';

/** The languages that are type-checked, each with its file extension. */
export const EXTENSIONS: Record<string, string> = { ts: 'ts', typescript: 'ts', js: 'js', javascript: 'js' };

/** Added to a block that imports nothing. One that shows any import must show them all. */
const FRAGMENT_IMPORTS = `
import { PutBucketLifecycleConfigurationCommand } from '@aws-sdk/client-s3';
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { conformance } from 'tstest-kit/conformance';
import { SmartStorage } from 'tstest-kit/server';
import { initBucket, ObjectStore, openStore, registerPlugin, registerProvider, StorageService } from 'tstest-kit/storage';
import { expect, tap } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';
`;

/** The declarations of each entry of the package. After a build without them, their sources, which take longer. */
function publicEntries(): Record<string, string[]> {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const sourceOf = (types: string) => types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts');
  return Object.fromEntries(
    Object.entries<{ types?: string }>(exports).flatMap(([subpath, { types }]) =>
      types ? [[name + subpath.slice(1), [join(root, types), join(root, sourceOf(types))]]] : [],
    ),
  );
}

/**
 * Checks the blocks in one run of tsc, each as a module in a copy of `reader/test/`.
 * Gives every error, as `page:line: message` where it is in a block.
 */
export function typeCheck(blocks: CodeBlock[]): string[] {
  const project = mkdtempSync(join(tmpdir(), 'tstest-docs-'));
  try {
    cpSync(join(root, 'test/docs/reader'), project, { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(project, 'node_modules'), 'junction');
    const { compilerOptions } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8'));
    const { rootDir, outDir, declaration, ...shared } = compilerOptions;
    const own = { noEmit: true, allowJs: true, checkJs: true, moduleDetection: 'force', paths: publicEntries() };
    writeFileSync(join(project, 'package.json'), '{"type":"module"}');
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions: { ...shared, ...own } }));
    for (const [index, { code, language }] of blocks.entries()) {
      const source = /^import\s/m.test(code) ? code : code + FRAGMENT_IMPORTS;
      writeFileSync(join(project, `test/block-${index}.${EXTENSIONS[language]}`), source);
    }

    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    const run = spawnSync(process.execPath, [tsc, '--pretty', 'false'], { cwd: project, encoding: 'utf8' });
    const errors = run.stdout.split(/\r?\n(?! )/).filter(Boolean);
    if (run.status !== 0 && errors.length === 0) throw new Error(`tsc failed: ${run.error ?? run.stderr}`);
    return errors.map((error) =>
      error.replace(/^test\/block-(\d+)\.\w+\((\d+),\d+\): error/, (_, index, line) => {
        const block = blocks[Number(index)];
        return `${block.page}:${block.line + Number(line)}:`;
      }),
    );
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}
