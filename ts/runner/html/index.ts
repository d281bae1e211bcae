export { type Distribution, distributionLegend, distributionPlot } from './distribution-plot.js';
export { formatTime } from './format-time.js';
export { closeLogAxis, type LogAxis, logAxis } from './log-axis.js';
export { type Content, html, type Markup } from './markup.js';
export { type Page, renderPage } from './render-page.js';
export { roundSteps } from './round-steps.js';
export { sections } from './sections.js';
export { type Tone, toned } from './toned.js';
