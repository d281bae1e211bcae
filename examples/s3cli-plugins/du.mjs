// A command: `s3cli du [prefix]` adds up the stored bytes of each top folder, and shows its progress.

/** @type {import('tstest-kit/s3cli').S3cliPlugin} */
export default {
  apiVersion: 1,
  name: 'du',
  commands: {
    du: {
      description: 'Show how many bytes each folder holds',
      arguments: '[prefix]',
      options: { '-d, --depth <n>': 'how many levels of folders to tell apart (default: 1)' },
      async run({ args: [prefix = ''], options }, context) {
        const depth = Number(options.depth ?? 1);
        if (!Number.isInteger(depth) || depth < 0) context.fail('The depth is not a whole number', 'Try --depth 2');
        const store = await context.store();
        const progress = context.progress('Counting', { unit: 'files' });
        const totals = new Map();
        let seen = 0;
        for await (const { key, size } of store.iterate({ prefix, signal: context.signal })) {
          if (key.startsWith('.s3cli/')) continue;
          const folder = key.split('/').slice(0, -1).slice(0, depth).join('/') || '.';
          totals.set(folder, (totals.get(folder) ?? 0) + size);
          progress.setMessage(folder);
          progress.setProgress(++seen);
        }
        progress.finish();
        const rows = [...totals].map(([folder, bytes]) => ({ folder, bytes }));
        await context.print(
          rows,
          rows.map(({ folder, bytes }) => `${String(bytes).padStart(12)}  ${folder}`),
        );
      },
    },
  },
};
