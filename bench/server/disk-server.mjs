// The server that disk.mjs measures. It sends its address, answers any message with its peak memory, and stops with its parent.
const start = performance.now();
const { SmartStorage } = await import('../../dist/server.js');
const server = await SmartStorage.createAndStart({
  server: { port: 0, silent: true },
  storage: { directory: process.argv[2] },
});
const startMs = performance.now() - start;
await server.createBucket('bucket');
process.on('message', () => process.send(process.resourceUsage().maxRSS * 1024));
process.on('disconnect', () => server.stop());
process.send({ url: `${(await server.getStorageDescriptor()).url}/bucket`, startMs });
