export { formatMarkdown } from './format-markdown.js';
export { formatTerminal } from './format-terminal.js';
export { formatPage } from './page/index.js';
