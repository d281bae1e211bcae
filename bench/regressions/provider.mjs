/** The source of a provider for the bucket at `url`. With `isWasteful`, it looks each key up after it has written it. */
export function providerSource(url, isWasteful) {
  return `import { openStore } from 'tstest-kit/storage';

export async function createProvider() {
  const store = await openStore(${JSON.stringify(url)});
  return {
    capabilities: {},
    async put(key, body, options) {
      const result = await store.put(key, body, options);
      ${isWasteful ? 'await store.head(key);' : ''}
      return result;
    },
    async get(key, options) {
      const object = await store.get(key, options);
      return { info: { ...object }, body: object };
    },
    head: (key, options) => store.head(key, options),
    delete: (key, options) => store.delete(key, options),
    list: (options) => store.list(options),
    close: () => store.close(),
  };
}
`;
}
