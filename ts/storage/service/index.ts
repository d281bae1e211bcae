export { StorageService } from './storage-service.js';
