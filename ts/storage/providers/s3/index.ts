import type { Provider } from '../../provider.js';
import type { CustomConfig } from '../../store-config.js';
import { readS3Settings } from './s3-settings.js';

export { observeS3Requests, type S3Request } from './observe-requests.js';
export { PRESET_NAMES, type PresetName } from './presets.js';
export { parseUrl } from './s3-settings.js';

/** The SDK loads only once the settings are known to be good. */
export async function createProvider(config: CustomConfig): Promise<Provider> {
  const settings = readS3Settings(config);
  const { openS3Provider } = await import('./s3-provider.js');
  return openS3Provider(settings);
}
