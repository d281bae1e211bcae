import { fixture } from './fixture.js';
import { html } from './html.js';

/** Mounts markup in the browser: ``await webhelpers.fixture(webhelpers.html`<p>${text}</p>`)``. */
export const webhelpers = {
  html,
  fixture,
  /** Has no effect: the helpers are always ready. Older suites call it. */
  enable(): void {},
};
