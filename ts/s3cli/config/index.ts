export { configError } from './config-error.js';
export { FIELDS, variableOf } from './fields.js';
export { loadSettings, readConfig, type Settings } from './load-settings.js';
export { hostOf, PROVIDER_NAMES, SERVICES, type Service } from './services.js';
export { unknownName } from './unknown-name.js';
