import { once } from 'node:events';
import { closeSync, openSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { ClusterError, type ClusterErrorCode, codeOf, messageOf } from '../cluster-error.js';
import type { IClusterStatus } from '../status/status-shape.js';
import type { ScrubReport } from './scrub.js';

/** What another process can ask of a running node. The folder's mode keeps other users out. */
export interface Controls {
  status(): Promise<IClusterStatus>;
  joinToken(lifeMs?: number): Promise<string>;
  scrub(): Promise<ScrubReport>;
  forget(what: string): Promise<void>;
  resign(): Promise<void>;
  stop(): Promise<void>;
}

const NAMES: string[] = ['status', 'joinToken', 'scrub', 'forget', 'resign', 'stop'] satisfies (keyof Controls)[];
const MAX_REQUEST = 4096;

interface Answer {
  result?: unknown;
  error?: { code: ClusterErrorCode; problem: string; help: string };
}

/** Through the open folder, because a socket's own path may have no more than 107 bytes. */
const socketIn = (folder: number): string => `/proc/self/fd/${folder}/control`;

/** Answers on a socket in the locked folder. Gives a function that stops listening. */
export async function listenForControls(folder: number, controls: Controls): Promise<() => void> {
  rmSync(socketIn(folder), { force: true });
  const server = createServer(async (socket) => {
    socket.on('error', () => {});
    const answer = await readLine(socket, MAX_REQUEST)
      .then(async (line): Promise<Answer> => {
        const [name, ...args]: [keyof Controls, ...never[]] = JSON.parse(line);
        if (NAMES.includes(name)) return { result: await controls[name](args[0]) };
        throw new ClusterError('ClusterFailed', 'The running node is of an older version', 'Restart it');
      })
      .catch((error: unknown): Answer => {
        const { code, problem, help } =
          error instanceof ClusterError
            ? error
            : new ClusterError('ClusterFailed', messageOf(error), "See the node's log");
        return { error: { code, problem, help } };
      });
    socket.end(`${JSON.stringify(answer)}\n`);
  });
  await once(server.listen(socketIn(folder)), 'listening');
  return () => void server.close();
}

/** Rejects with `NodeStopped` where no node runs. */
export async function control<Name extends keyof Controls>(
  directory: string,
  [name, ...args]: [Name, ...Parameters<Controls[Name]>],
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<Controls[Name]>>> {
  const folder = openSync(directory, 'r');
  const socket = connect({ path: socketIn(folder), signal });
  try {
    socket.write(`${JSON.stringify([name, ...args.filter((each) => each !== undefined)])}\n`);
    const { result, error }: Answer = JSON.parse(await readLine(socket, Number.POSITIVE_INFINITY));
    if (error) throw new ClusterError(error.code, error.problem, error.help);
    return result as Awaited<ReturnType<Controls[Name]>>;
  } catch (error) {
    if (!['ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'EPIPE'].includes(String(codeOf(error)))) throw error;
    throw new ClusterError(
      'NodeStopped',
      `The node in ${directory} is not running`,
      'Start it with "s3cli cluster up"',
    );
  } finally {
    socket.destroy();
    closeSync(folder);
  }
}

function readLine(socket: Socket, limit: number): Promise<string> {
  return new Promise((done, fail) => {
    let text = '';
    socket
      .setEncoding('utf8')
      .on('data', (piece: string) => {
        text += piece;
        if (piece.endsWith('\n')) done(text);
        else if (text.length > limit) socket.destroy();
      })
      .on('error', fail)
      .on('close', () => fail(Object.assign(new Error('The other end has gone'), { code: 'ECONNRESET' })));
  });
}
