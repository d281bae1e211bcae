export { checkTags, type Tag, type Tags, tagElements, tagsInDocument, tagsInElement, tagsInHeader } from './tags.js';
