export { ProgressBoard, type ProgressOptions, type ProgressReporter } from './progress-board.js';
