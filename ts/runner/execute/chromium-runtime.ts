import { randomUUID } from 'node:crypto';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { type BrowserBundle, bundleForBrowser } from '../compile/bundle-for-browser.js';
import type { Project } from '../compile/project.js';
import { CompileError } from '../compile/transform.js';
import type { Coverage } from '../coverage/coverage.js';
import type { BrowserHost } from './browser-host.js';
import { type PageMessage, RESUME_FUNCTION, renderPage, START_FUNCTION } from './browser-page.js';
import { type FileEnd, type FileInput, type FileSink, failFile, type PreparedFile, type Runtime } from './runtime.js';

/** A page never runs dry as a process does, so a file gets this long after loading to call `tap.start()`. */
const START_WAIT_MS = 3000;

interface OpenPage {
  page: Page;
  token: string;
  takeCoverage?(): Promise<void>;
  /** Rewrites places in the bundle as places in the sources, in text that is JSON. */
  mapStacks(json: string): string;
}

/** Runs each file in a fresh context of one headless Chromium. */
export class ChromiumRuntime implements Runtime {
  private readonly closing: Promise<void>[] = [];

  constructor(
    private readonly browser: BrowserHost,
    private readonly project: Project,
    private readonly coverage?: Coverage,
  ) {}

  prepare(input: FileInput): PreparedFile {
    const opening = this.open(input).catch((error: Error) => error);
    const discard = async (): Promise<void> => {
      const opened = await opening;
      if (opened instanceof Error) return;
      this.browser.forget(opened.token);
      // The browser may be gone already.
      await opened.page
        .context()
        .close()
        .catch(() => {});
    };
    const run = async (sink: FileSink, signal: AbortSignal): Promise<FileEnd> => {
      const opened = await opening;
      if (opened instanceof Error) {
        return failFile(sink, opened instanceof CompileError ? opened.failures : [{ message: opened.message }]);
      }
      const end = await runPage(opened, sink, signal);
      if (end.type === 'exit') await opened.takeCoverage?.();
      this.closing.push(discard());
      return end;
    };
    return { run, discard, processIds: () => this.browser.rendererIds() };
  }

  async settle(): Promise<void> {
    await Promise.all(this.closing.splice(0));
  }

  async close(): Promise<void> {
    await this.settle();
  }

  private async open({ planned: { absolutePath, init }, options, snapshots }: FileInput): Promise<OpenPage> {
    const paths = init ? [init, absolutePath] : [absolutePath];
    const [bundle, browser] = await Promise.all([bundleForBrowser(paths, this.project), this.browser.launch()]);
    const token = randomUUID();
    const html = renderPage(token, { file: absolutePath, options, snapshots });
    const url = await this.browser.serve(token, { 'index.html': html, 'bundle.js': bundle.code });
    const page = await (await browser.newContext()).newPage();
    const takeCoverage = await this.coverage?.watchPage(page, bundle, `${url}bundle.js`);
    await page.goto(`${url}index.html`, { waitUntil: 'domcontentloaded', timeout: 0 });
    return { page, token, takeCoverage, mapStacks: stackMapper(`${url}bundle.js`, bundle, this.project.cwd) };
  }
}

function stackMapper(url: string, bundle: BrowserBundle, cwd: string): OpenPage['mapStacks'] {
  const place = new RegExp(`${url.replaceAll('.', '\\.')}:(\\d+):(\\d+)`, 'g');
  let map: SourceMap | undefined;
  return (json) =>
    json.replace(place, (whole, line: string, column: string) => {
      map ??= new SourceMap(JSON.parse(bundle.map));
      const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
      if (!('originalSource' in entry)) return whole;
      // A source is a URL: relative, or absolute when it lies on another drive.
      const source = new URL(entry.originalSource, pathToFileURL(join(cwd, 'bundle.js')));
      if (source.protocol !== 'file:') return whole;
      const file = JSON.stringify(fileURLToPath(source)).slice(1, -1);
      return `${file}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
    });
}

function runPage({ page, token, mapStacks }: OpenPage, sink: FileSink, signal: AbortSignal): Promise<FileEnd> {
  return new Promise((settle) => {
    const state = { started: false, loaded: false, finished: false, ended: false };
    let startWait: NodeJS.Timeout | undefined;
    const end = (how: FileEnd): void => {
      state.ended = true;
      clearTimeout(startWait);
      signal.removeEventListener('abort', abort);
      settle(how);
    };
    const abort = (): void => end({ type: 'signal', signal: 'SIGKILL' });
    const fail = (failure: { message: string }): void => {
      if (!state.ended) sink.fail(failure);
      end({ type: 'failed' });
    };
    const call = (name: string, argument = ''): void => {
      page.evaluate(`void ${name}(${argument})`).catch((error: Error) => fail({ message: error.message }));
    };
    const onMessage = (message: PageMessage): void => {
      if (message.type === 'protocol') {
        state.started ||= /^1\.\./m.test(message.lines);
        sink.protocol(mapStacks(message.lines));
      } else if (message.type === 'failure') {
        const { type: _, ...failure } = message;
        fail(JSON.parse(mapStacks(JSON.stringify(failure))));
      } else if (message.type === 'pace') {
        sink.paused?.(message.report, (order) => call(RESUME_FUNCTION, JSON.stringify(order)));
      } else state[message.type] = true;
      if (message.type === 'loaded')
        startWait = setTimeout(() => state.started || end({ type: 'exit', code: 0 }), START_WAIT_MS);
      if (state.loaded && state.finished) end({ type: 'exit', code: 0 });
    };

    page.on('console', (message) => {
      const text = message.text();
      if (state.ended) return;
      if (text.startsWith(token)) onMessage(JSON.parse(text.slice(token.length)));
      else sink.output(/^(?:error|warning)$/.test(message.type()) ? 'stderr' : 'stdout', Buffer.from(`${text}\n`));
    });
    page.on('crash', () => fail({ message: 'The page crashed.' }));
    page.on('close', () => fail({ message: 'The page was closed.' }));
    // A new document, unlike pushState or a new hash, has left the tests behind.
    page.on('domcontentloaded', () =>
      fail({ message: `The page navigated away, to ${page.url().replace(token, '…')}.` }),
    );
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    else call(START_FUNCTION);
  });
}
