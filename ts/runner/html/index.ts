export { distributionLegend, distributionPlot } from './distribution-plot.js';
export { formatTime } from './format-time.js';
export { closeLogAxis, logAxis } from './log-axis.js';
export { type Content, html, type Markup } from './markup.js';
export { renderPage } from './render-page.js';
export { roundSteps } from './round-steps.js';
export { sections } from './sections.js';
export { type Tone, toned } from './toned.js';
