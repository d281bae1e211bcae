import { execFileSync } from 'node:child_process';
import { networkInterfaces } from 'node:os';

const ip = (line) => execFileSync('ip', line.split(' '), { env: { PATH: `${process.env.PATH}:/usr/sbin:/sbin` } });

/** A namespace for each host, all on one bridge with this process. */
export function makeHosts(names) {
  if (Object.keys(networkInterfaces()).length > 0) {
    throw new Error('This must run in an empty network namespace. Start it with "npm run test:cluster".');
  }
  for (const line of [
    'link set lo up',
    'link add switch type bridge',
    'addr add 10.9.0.254/24 dev switch',
    'link set switch up',
  ])
    ip(line);
  return names.map((name, index) => {
    const address = `10.9.0.${index + 1}`;
    ip(`netns add ${name}`);
    ip(`link add name ${name} type veth peer name eth0 netns ${name}`);
    ip(`link set ${name} master switch up`);
    for (const line of ['link set lo up', `addr add ${address}/24 dev eth0`, 'link set eth0 up'])
      ip(`-n ${name} ${line}`);
    return {
      name,
      address,
      /** The command line that runs a program on this host. */
      inside: (...command) => ['ip', 'netns', 'exec', name, ...command],
      /** Packets vanish, and nobody is told, as when a switch or the power fails. */
      cutOff: () => ip(`link set ${name} nomaster`),
      reconnect: () => ip(`link set ${name} master switch`),
    };
  });
}
