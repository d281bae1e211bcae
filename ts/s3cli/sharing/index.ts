export { planSharing, type Shared, type SharingFlags, type SharingPlan } from './plan-sharing.js';
