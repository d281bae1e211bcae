export { HOST_KEY, type HostOptions, type TestHost } from './host.js';
