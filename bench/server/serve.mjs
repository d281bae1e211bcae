// Runs one side of a comparison on a free loopback port, and prints the port: node serve.mjs SIDE PEERS [FOLDER]
import { SERVERS } from './servers.mjs';

const [name, peers, folder] = process.argv.slice(2);
console.log(await SERVERS[name]({ peers, folder }));
// Ends with the benchmark, however that ends.
process.stdin.on('end', () => process.exit()).resume();
