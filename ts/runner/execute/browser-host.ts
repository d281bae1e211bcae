import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, BrowserType } from 'playwright-core';
import { findBrowser } from './find-browser.js';

/** Playwright adds the flags that keep the browser from calling home. A `--disable-features` here would replace its list. */
const BROWSER_FLAGS = ['--disable-gpu', '--disable-quic'];

/** Playwright throws on a platform that it has no download for, where an installed browser still works. */
function downloadedBrowser(chromium: BrowserType): string {
  try {
    return chromium.executablePath();
  } catch {
    return '';
  }
}

/** One headless browser and the loopback server that its pages load from. Both start on first use and can outlast a run. */
export class BrowserHost {
  private browser?: Promise<Browser>;
  private server?: Promise<Server>;
  private readonly documents = new Map<string, string>();

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  async launch(): Promise<Browser> {
    const known = this.browser;
    const running = await known?.catch(() => undefined);
    if (this.browser === known && !running?.isConnected()) this.browser = this.startBrowser();
    return this.browser as Promise<Browser>;
  }

  /** Serves files by name under `folder`, which should be unguessable, and returns the folder's URL. */
  async serve(folder: string, files: Record<string, string>): Promise<string> {
    for (const [name, text] of Object.entries(files)) this.documents.set(`/${folder}/${name}`, text);
    this.server ??= this.startServer();
    return `http://127.0.0.1:${((await this.server).address() as AddressInfo).port}/${folder}/`;
  }

  /** The processes that run pages. The browser does not say which runs which. */
  async rendererIds(): Promise<number[]> {
    try {
      const session = await (await this.browser)?.newBrowserCDPSession();
      const { processInfo = [] } = (await session?.send('SystemInfo.getProcessInfo')) ?? {};
      await session?.detach();
      return processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
    } catch {
      // The browser is gone, as its pages will report.
      return [];
    }
  }

  forget(folder: string): void {
    for (const path of this.documents.keys()) if (path.startsWith(`/${folder}/`)) this.documents.delete(path);
  }

  async close(): Promise<void> {
    await (await this.browser?.catch(() => undefined))?.close();
    const server = await this.server;
    server?.close().closeAllConnections();
  }

  private async startBrowser(): Promise<Browser> {
    const { chromium } = await import('playwright-core');
    const executablePath = findBrowser(this.env, downloadedBrowser(chromium));
    // The runner handles signals itself, to print its summary first.
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
    return chromium.launch({ executablePath, args: BROWSER_FLAGS, ...signals }).catch((error: Error) => {
      throw new Error(`The browser ${executablePath} did not start; set TSTEST_BROWSER to another. ${error.message}`);
    });
  }

  private startServer(): Promise<Server> {
    const server = createServer((request, response) => {
      const text = this.documents.get(request.url ?? '');
      const type = request.url?.endsWith('.js') ? 'text/javascript' : 'text/html';
      response.writeHead(text === undefined ? 404 : 200, { 'content-type': `${type}; charset=utf-8` }).end(text);
    });
    return new Promise((resolve, reject) => server.on('error', reject).listen(0, '127.0.0.1', () => resolve(server)));
  }
}
