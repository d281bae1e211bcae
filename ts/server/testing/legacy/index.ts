export { importLegacyFolder } from './import-legacy-folder.js';
