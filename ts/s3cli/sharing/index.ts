export { copyToClipboard } from './copy-to-clipboard.js';
export { planSharing, type Shared, type SharingFlags, type SharingPlan } from './plan-sharing.js';
export { type ShareOptions, shareFiles } from './share-files.js';
