export { configError, loadSettings, type SettingFlags, type Settings } from './config/index.js';
