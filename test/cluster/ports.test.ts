import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { quietRange } from '../../ts/cluster/node/port-range.js';
import { Ports } from '../../ts/cluster/node/ports.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

/** An address that no other test listens on. */
const ADDRESS = '127.77.0.1';
const claim = (ports, port = 0) => ports.claim(ADDRESS, port, 'the setting');

function linuxTest(name, body) {
  tap.test(name, async (tools) => {
    tools.skipIf(process.platform !== 'linux', 'A cluster runs only on Linux.');
    // The kernel gives this port to nobody else while it is held on loopback, so its mark is this test's alone.
    const held = createServer().listen(0, '127.0.0.1');
    tools.defer(() => held.close());
    await once(held, 'listening');
    const { port } = held.address();
    const node = () => {
      const ports = new Ports([port, port + 1]);
      tools.defer(() => ports.release());
      return ports;
    };
    await body({ port, node, tools });
  });
}

linuxTest('a port that nobody listens on yet is picked once, until its node ends', async ({ port, node }) => {
  const [first, second] = [node(), node()];
  expect(await claim(first)).toEqual(port);
  for (const ports of [first, second]) {
    await expect(claim(ports)).rejects.toThrow(`No free port of ${ADDRESS} was found from ${port} to ${port}`);
  }
  first.release();
  expect(await claim(second)).toEqual(port);
});

linuxTest('a given port is not picked, and may be given to a node at another address', async ({ port, node }) => {
  expect(await claim(node(), port)).toEqual(port);
  await expect(claim(node())).rejects.toThrow('No free port');
  expect(await node().claim('127.77.0.2', port, 'the setting')).toEqual(port);
});

linuxTest('a port that a program listens on is neither picked nor given', async ({ port, node }) => {
  await expect(node().claim('127.0.0.1', 0, 'the setting')).rejects.toThrow('No free port');
  await expect(node().claim('127.0.0.1', port, 'the setting')).rejects.toThrow(`Port ${port} of 127.0.0.1 is in use`);
});

linuxTest('a mark holds in other processes, and ends with a process that is killed', async ({ port, node, tools }) => {
  const module = JSON.stringify(new URL('../../ts/cluster/node/ports.ts', import.meta.url));
  const code = `await new (await import(${module})).Ports().mark(${port}); console.log(); process.stdin.resume();`;
  const args = ['--import', 'tsx', '--input-type=module', '-e', code];
  const child = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  tools.defer(() => child.kill('SIGKILL'));
  await Promise.race([once(child.stdout, 'data'), ended]);
  await expect(claim(node())).rejects.toThrow('No free port');
  child.kill('SIGKILL');
  await ended;
  expect(await claim(node())).toEqual(port);
});

tap.test('ports are picked outside those that the kernel hands out, where it leaves any', () => {
  expect(quietRange('32768\t60999\n')).toEqual([20_000, 32_768]);
  expect(quietRange('25000\t60999\n')).toEqual([20_000, 25_000]);
  expect(quietRange('16000\t65535\n')).toEqual([10_000, 16_000]);
  expect(quietRange('1024\t60999\n')).toEqual([61_000, 65_536]);
  expect(quietRange('1024\t65535\n')).toEqual([20_000, 32_768]);
  expect(quietRange('')).toEqual([20_000, 32_768]);
});

export default tap.start();
