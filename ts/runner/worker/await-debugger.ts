import { pathToFileURL } from 'node:url';
import { send } from './channel.js';
import { Frame } from './frames.js';

const USUAL_PORT = 9229;

/** Blocks until a debugger has attached, and has it stop at the first statement of `file`. */
export function awaitDebugger(file: string): void {
  const inspector = process.getBuiltinModule('node:inspector');
  for (const port of [USUAL_PORT, 0]) if (!inspector.url()) inspector.open(port, '127.0.0.1');
  send(
    Frame.warning,
    `Waiting for a debugger on ${inspector.url()}. Open chrome://inspect, or attach from your editor.`,
  );
  inspector.waitForDebugger();
  const session = new inspector.Session();
  session.connect();
  session.post('Debugger.enable');
  session.post('Debugger.setBreakpointByUrl', { url: pathToFileURL(file).href, lineNumber: 0 });
}
