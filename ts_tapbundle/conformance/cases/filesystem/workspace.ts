import type { ISmartFsProvider, IWatchEvent, IWatchOptions } from '../../../../ts/fs/index.js';
import type { Case, RawFileSystem } from '../../case.js';
import { Difference, same, show } from '../../checks.js';
import type { Sandbox } from '../../sandbox.js';

/** Files by relative path, with their text. A path that ends with a slash is an empty folder. */
export type Tree = Record<string, string>;

export interface Watching {
  /** Each as `add a/b`. */
  heard: string[];
  until(event: string): Promise<void>;
  stop(): Promise<void>;
}

/** What Node gives on Windows, where POSIX has the key. */
const ON_WINDOWS: Record<string, string[]> = { ENOTDIR: ['ENOENT', 'EINVAL'], EISDIR: ['EPERM'] };

/** A case that starts in a folder of its own, which holds `seed`. */
export function fileCase(
  about: Pick<Case, 'id' | 'rule' | 'needsOfFiles'> & { seed?: Tree },
  steps: (provider: ISmartFsProvider, folder: Workspace) => Promise<void>,
): Case {
  const { seed = {}, ...rest } = about;
  return {
    ...rest,
    async run(store, { files }) {
      const workspace = new Workspace(files, store);
      await workspace.seed(seed);
      await steps(files.provider, workspace);
    },
  };
}

/** Passes if the call fails with one of the codes, in its `code` or at the start of its message. */
export async function failsWith(what: string, call: () => Promise<unknown>, ...codes: string[]): Promise<void> {
  const expected = `the error ${codes.join(' or ')}`;
  try {
    await call();
  } catch (error) {
    const { code, message } = Object(error) as { code?: unknown; message?: unknown };
    const found = typeof code === 'string' ? code : /^E[A-Z]+\b/.exec(String(message))?.[0];
    const alsoRight = process.platform === 'win32' ? codes.flatMap((each) => ON_WINDOWS[each] ?? []) : [];
    if ([...codes, ...alsoRight].includes(found ?? '')) return;
    throw new Difference(what, expected, `the error ${show(error)}`, error);
  }
  throw new Difference(what, expected, 'success');
}

/** The folder of one case. */
export class Workspace {
  constructor(
    private readonly raw: RawFileSystem,
    private readonly sandbox: Sandbox,
  ) {}

  /** The provider's path for a relative one. */
  readonly at = (relative = ''): string =>
    this.raw.provider.joinPath(this.raw.folder, ...relative.split('/').filter(Boolean));

  relative(path: string): string {
    const { provider, folder } = this.raw;
    const full = provider.normalizePath(path);
    return full.startsWith(folder) ? full.slice(folder.length + 1).replaceAll('\\', '/') : `(outside) ${path}`;
  }

  async seed(tree: Tree): Promise<void> {
    const { provider } = this.raw;
    await provider.createDirectory(this.at(), { recursive: true });
    for (const [path, text] of Object.entries(tree)) {
      if (path.includes('/')) await provider.createDirectory(this.at(path.replace(/[^/]*$/, '')), { recursive: true });
      if (!path.endsWith('/')) await provider.writeFile(this.at(path), text);
    }
  }

  async text(path: string): Promise<string> {
    return String(await this.raw.provider.readFile(this.at(path)));
  }

  /** The folder holds exactly this, and so no temporary file either. */
  async holds(expected: Tree, when: string): Promise<void> {
    const sorted = (tree: Tree): Tree => Object.fromEntries(Object.entries(tree).sort());
    same(`the files ${when}`, sorted(await this.#read('')), sorted(expected));
  }

  async watch(path: string, options?: IWatchOptions): Promise<Watching> {
    const heard: string[] = [];
    let wake = (): void => {};
    const note = (event: IWatchEvent): void => {
      heard.push(`${event.type} ${this.relative(event.path)}`);
      wake();
    };
    const handle = await this.raw.provider.watch(this.at(path), note, options);
    this.raw.defer(() => handle.stop());
    // An event that never comes is a hang, which the session reports.
    const until = async (event: string): Promise<void> => {
      while (!heard.includes(event)) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    };
    return {
      heard,
      until: (event) => this.sandbox.awaiting(['watchEvent', event], until(event)),
      stop: () => handle.stop(),
    };
  }

  async #read(stem: string): Promise<Tree> {
    const entries = await this.raw.provider.listDirectory(this.at(stem));
    const tree: Tree = stem && entries.length === 0 ? { [stem]: '' } : {};
    for (const { name, isDirectory } of entries) {
      if (isDirectory) Object.assign(tree, await this.#read(`${stem}${name}/`));
      else tree[stem + name] = await this.text(stem + name);
    }
    return tree;
  }
}
