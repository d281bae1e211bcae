import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, tapFile } from './project.js';

/** Attaches as a debugger would, prints the source map's URL of the place where it stops, and lets the file go on. */
const DEBUGGER = `const socket = new WebSocket(process.argv[1]), maps = {};
  const post = (method) => socket.send(JSON.stringify({ id: 1, method }));
  socket.onopen = () => ['Debugger.enable', 'Runtime.runIfWaitingForDebugger'].map(post);
  socket.onmessage = ({ data }) => {
    const { method, params } = JSON.parse(data);
    if (method === 'Debugger.scriptParsed') maps[params.scriptId] = params.sourceMapURL;
    if (method !== 'Debugger.paused') return;
    console.log(maps[params.callFrames[0].location.scriptId]);
    post('Debugger.resume');
    socket.close();
  };`;

for (const type of ['module', 'commonjs']) {
  tap.timeout(60_000).test(`--inspect-brk holds a ${type} file until a debugger comes, and stops in it`, async () => {
    const project = makeProject({
      'package.json': JSON.stringify({ type }),
      'test/a.test.ts': tapFile(`tap.test('a', () => {});`),
    });
    const { until, done } = project.start(['--inspect-brk', '--quiet']);
    const [url] = /ws:\/\/127\.0\.0\.1:\d+\/[\w-]+/.exec(await until('attach from your editor'));
    const attached = await project.start([url], {
      command: [process.execPath, '--experimental-websocket', '-e', DEBUGGER],
    }).done;
    expect(attached.stdout).toInclude('a.test.ts');
    expect((await done).lastLine).toEqual('1 passed, 0 failed, 0 skipped');
  });
}

export default tap.start();
