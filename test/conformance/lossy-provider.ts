import type { Provider } from '../../ts/storage/index.js';
import { createProvider as createMinimal } from './minimal-provider.js';

/** Its listings leave out dot files. */
export function createProvider(): Provider {
  const sound = createMinimal();
  return {
    ...sound,
    async list(options) {
      const page = await sound.list(options);
      return { ...page, objects: page.objects.filter(({ key }) => !/\/\.\w+$/.test(key)) };
    },
  };
}
