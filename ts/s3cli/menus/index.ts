export { installMenus, listMenus, removeMenus } from './install-menus.js';
export { runAction } from './run-action.js';
