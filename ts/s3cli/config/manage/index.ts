export { initConfig, setSetting, unsetSetting } from './change-config.js';
export { type ImportOptions, importConfig } from './import-config.js';
export { type LoginOptions, logIn } from './log-in.js';
export { getSetting, listSettings, showPath } from './show-config.js';
export { showIdentity } from './show-identity.js';
