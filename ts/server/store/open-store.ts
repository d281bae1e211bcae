import { MemoryBlobs } from './memory-blobs.js';
import { MemoryCatalog } from './memory-catalog.js';
import { Store } from './store.js';

interface StoreSettings {
  storage: { inMemory?: boolean; directory?: string; cleanSlate?: boolean };
}

/** Rejects a folder that another server has, or whose format is newer or damaged, and leaves it as it is. */
export async function openStore({ storage }: StoreSettings): Promise<Store> {
  if (storage.inMemory) return new Store(new MemoryCatalog(), new MemoryBlobs());
  const { openDiskStore } = await import('./disk/index.js');
  return openDiskStore(storage.directory ?? '.nogit/bucketsDir', storage.cleanSlate ?? false);
}
