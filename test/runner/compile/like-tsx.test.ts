import { tap } from '../../../ts_tapbundle/index.js';
import { compareWithTsx } from './differential.js';
import { moduleShapes } from './module-shapes.js';
import { projectShapes } from './project-shapes.js';

for (const shape of [...moduleShapes, ...projectShapes]) {
  tap.test(`code observes what it does under tsx: ${shape.name}`, () => compareWithTsx(shape));
}

export default tap.start();
