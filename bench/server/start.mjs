// Prints the milliseconds that a side takes to be imported and started, then those of each further server.
import { SERVERS } from './servers.mjs';

const [name, peers] = process.argv.slice(2);
const times = [];
for (let index = 0; index < 10; index++) {
  const began = performance.now();
  await SERVERS[name]({ peers });
  times.push(performance.now() - began);
}
process.stdout.write(JSON.stringify(times), () => process.exit());
