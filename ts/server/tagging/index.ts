export { checkTags, type Tag, tagElements, tagsInElement, tagsInHeader } from './tags.js';
